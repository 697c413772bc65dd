// The package gives what the command gives, on the specification's examples.
//
// The examples run with a stand-in for `treeglob` that records each call. Each call is then made
// again with the package, unless it is one of those that only a command can make.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";

import { TreeglobError } from "treeglob";

import { Call } from "./specification/call.mjs";
import { CHECK, recordCalls } from "./specification/recording.mjs";
import { REPLAYS } from "./specification/replays.mjs";

const PAGES = `language query edit reshape trees formats policy
  conditions config faults redact results`.split(/\s+/);

/** The calls that the package cannot make, each with the reason. */
const ONLY_FOR_THE_COMMAND = [
  [/^\./, "it names no command"],
  [/ -0 /, "a NUL after each result is for a shell"],
  [/ --report /, "the counts go to standard error"],
  [/ --var-json /, "a program puts a value of any type into the template itself"],
  [/^diff a.yaml -$/, "the files differ only in YAML tags, which objects do not have"],
];

/** Returns why the package disagrees with the command, if it does. */
function fault(recorded) {
  const call = new Call(recorded);
  try {
    REPLAYS[call.command](call);
    call.finish();
  } catch (error) {
    const isRefusal = error instanceof TreeglobError && !/no option/.test(error.message);
    return isRefusal && recorded.status === 2 ? undefined : error.message;
  }
  return recorded.status === 2 ? "only the command fails" : undefined;
}

const skip = !existsSync(CHECK) && "needs ../shared";

test("the specification's examples", { skip }, (context) => {
  context.mock.method(process, "emitWarning", () => {});
  const calls = recordCalls(PAGES);
  const faults = [];
  const compared = [];
  for (const recorded of calls) {
    const line = recorded.words.join(" ");
    const [, reason] = ONLY_FOR_THE_COMMAND.find(([form]) => form.test(line)) ?? [];
    if (reason) {
      context.diagnostic(`left out, because ${reason}: ${line}`);
      continue;
    }
    const found = fault(recorded);
    if (found) faults.push(`${line}: ${found}`);
    compared.push(recorded.words[0]);
  }
  context.diagnostic(`${compared.length} of ${calls.length} calls were compared`);
  assert.equal(faults.join("\n"), "");
  assert.deepEqual([...new Set(compared)].sort(), Object.keys(REPLAYS).sort());
  assert.ok(compared.length > 300);
});
