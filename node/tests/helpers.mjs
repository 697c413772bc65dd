// What several test files need.

import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "node/dist/command.js");

const scratch = mkdtempSync(join(tmpdir(), "treeglob-"));
after(() => rmSync(scratch, { recursive: true }));

/**
 * Makes a folder with these files. A text that starts with `->` makes a link.
 * @param {Record<string, string | Buffer>} files
 * @returns {string}
 */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, "folder-"));
  for (const [name, text] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    if (typeof text === "string" && text.startsWith("->")) symlinkSync(text.slice(2), path);
    else writeFileSync(path, text);
  }
  return folder;
}

/**
 * Returns the messages of the warnings that `work` emits.
 * @param {import("node:test").TestContext} context
 * @param {() => unknown} work
 * @returns {string[]}
 */
export function warningsOf(context, work) {
  const { mock } = context.mock.method(process, "emitWarning", () => {});
  work();
  const messages = mock.calls.map((call) => String(call.arguments[0]));
  mock.restore();
  return messages;
}

/**
 * Returns random objects that are the same in every run.
 * @param {number} count
 * @param {{keys?: string[], scalars?: unknown[], arrays?: boolean, empty?: boolean}} options
 * @returns {object[]}
 */
export function randomObjects(count, options = {}) {
  const { keys = ["a", "b", "id", "name"], scalars = [1, 2.5, "x", "é", true, null] } = options;
  const { arrays = true, empty = true } = options;
  let state = 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const children = (depth) => Array.from({ length: below(4) + (empty ? 0 : 1) }, () => node(depth));
  const object = (depth) =>
    Object.fromEntries(children(depth).map((child) => [keys[below(keys.length)], child]));
  const node = (depth) => {
    const kind = depth === 0 ? 0 : below(4);
    if (kind === 0) return scalars[below(scalars.length)];
    return kind === 1 && arrays ? children(depth - 1) : object(depth - 1);
  };
  return Array.from({ length: count }, () => object(3));
}
