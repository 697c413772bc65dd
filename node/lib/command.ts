#!/usr/bin/env node
/** The command `treeglob`. */

import { native } from "./native";

// Node's own handlers would end the process before the command has deleted its temporary files.
// Removing the last listener of a signal takes them away.
for (const signal of ["SIGINT", "SIGTERM"]) {
  const listener = () => {};
  process.on(signal, listener).off(signal, listener);
}

process.exitCode = native.runCommand(process.argv.slice(2));
