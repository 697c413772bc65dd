// Runs the specification's examples, and records each call of the command.

import { spawnSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

import { COMMAND, folderWith, ROOT } from "../helpers.mjs";

export const CHECK = join(ROOT, "../shared/check");

/** The package's own command, unless `TREEGLOB` names one that starts faster. */
const EXECUTABLE = process.env.TREEGLOB ?? COMMAND;

const RECORDER = `#!/bin/bash
call=$(mktemp -d "$CALLS/XXXXXX")
cat > "$call/input"
cp -a . "$call/before"
printf '%s\\0' "$@" > "$call/words"
printf '%s' "$TREEGLOB_KEY" > "$call/key"
"$COMMAND" "$@" < "$call/input" | tee -p "$call/output"
status=\${PIPESTATUS[0]}
cp -a . "$call/after"
echo $status > "$call/status"
exit $status
`;

/**
 * @typedef {object} Recorded
 * @property {string[]} words the command line
 * @property {string} folder has the `input`, and the working directory `before` and `after` the call
 * @property {Buffer} output
 * @property {number} status
 * @property {string} key the key for hashes in the environment
 */

/**
 * @param {string[]} pages
 * @returns {Recorded[]}
 */
export function recordCalls(pages) {
  const calls = folderWith();
  const recorder = join(folderWith({ recorder: RECORDER }), "recorder");
  chmodSync(recorder, 0o755);
  spawnSync("python3", [CHECK, recorder, ...pages], {
    env: { ...process.env, CALLS: calls, COMMAND: EXECUTABLE },
  });
  return readdirSync(calls).map((name) => {
    const folder = join(calls, name);
    const text = (file) => readFileSync(join(folder, file), "utf8");
    return {
      words: text("words").split("\0").slice(0, -1),
      folder,
      output: readFileSync(join(folder, "output")),
      status: Number(text("status")),
      key: text("key"),
    };
  });
}
