// The examples in the manual.
//
// The `js` blocks of a page are one module, which runs in a copy of the samples. `// => VALUE` after
// an expression is its value, and the comment lines after a `console.log` are what that prints.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { folderWith, ROOT } from "./helpers.mjs";

/**
 * Turns the examples of a page into a module with assertions.
 * @param {string} page
 * @returns {string}
 */
function moduleOf(page) {
  const code = [...page.matchAll(/^```js\n(.*?)^```$/gms)].map(([, block]) => block).join("\n");
  const checked = code
    .replace(/^console\.log\((.*)\);\n((?:\/\/ .*\n)+)/gm, (_, expression, comment) => {
      const printed = comment.replace(/^\/\/ /gm, "").trimEnd();
      return `assert.equal(String(${expression}).trimEnd(), ${JSON.stringify(printed)});\n`;
    })
    .replace(/^(.*);\s+\/\/ => (.*)$/gm, "assert.deepEqual($1, $2);");
  assert.doesNotMatch(checked, /\/\/ =>/);
  return `import assert from "node:assert/strict";\n${checked}`;
}

for (const name of ["node.md", "migrating.md"]) {
  test(name, () => {
    const examples = moduleOf(readFileSync(join(ROOT, "docs", name), "utf8"));
    assert.ok(examples.match(/assert\.\w+\(/g).length > 20);
    const cwd = folderWith({
      "node_modules/treeglob": `->${ROOT}`,
      "node_modules/pino": `->${join(ROOT, "node_modules/pino")}`,
    });
    cpSync(join(ROOT, "samples"), cwd, { recursive: true });
    writeFileSync(join(cwd, "examples.mjs"), examples);
    const { status, stderr } = spawnSync(process.execPath, ["examples.mjs"], {
      cwd,
      encoding: "utf8",
    });
    assert.equal(stderr, "");
    assert.equal(status, 0);
  });
}
