// Builds the package into node/dist. The arguments, such as --release, are passed on to cargo.

import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL(".", import.meta.url));
const dist = join(folder, "dist");

/**
 * Runs cargo, and returns the path of the shared library that it has built.
 * @returns {string}
 */
function buildLibrary() {
  const format = "--message-format=json-render-diagnostics";
  const cargo = spawnSync("cargo", ["build", format, ...process.argv.slice(2)], {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (cargo.error) console.error("Building treeglob needs Rust, from https://rustup.rs");
  if (cargo.status !== 0) process.exit(1);
  /** @type {{target?: {name: string}, filenames?: string[]}[]} */
  const artifacts = JSON.parse(`[${cargo.stdout.trim().split("\n").join(",")}]`);
  const files = artifacts.findLast(({ target }) => target?.name === "treeglob_node")?.filenames;
  const library = files?.find((file) => /\.(so|dylib|dll)$/.test(file));
  if (library === undefined) throw new Error("cargo has built no shared library");
  return library;
}

const library = buildLibrary();
rmSync(dist, { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
execFileSync(process.execPath, [tsc, "--project", folder], { stdio: "inherit" });
chmodSync(join(dist, "command.js"), 0o755);
copyFileSync(library, join(dist, `treeglob.${process.platform}-${process.arch}.node`));
