// The package gives what the packages that it replaces give, where they mean the same.

import assert from "node:assert/strict";
import { test } from "node:test";

import directoryTree from "directory-tree";
import fastRedact from "fast-redact";
import * as flat from "flat";
import { Notation } from "notation";
import objectScan from "object-scan";
import treeify from "object-treeify";
import { dir, flatten, Glob, move, redact, set, tree, unflatten } from "treeglob";

import { folderWith, randomObjects } from "./helpers.mjs";

// Random data often has a key that is like a missing one.
process.removeAllListeners("warning");

const upper = (key) => key.toUpperCase();

test("flat", () => {
  const scalars = [1, "x", null, undefined, new Date(0), Buffer.from("a")];
  for (const data of randomObjects(300, { scalars })) {
    const flattened = flat.flatten(data);
    const dots = { arrays: "dots" };
    assert.deepEqual(Object.entries(flatten(data, dots)), Object.entries(flattened));
    assert.deepEqual(flatten(data, { arrays: "keep" }), flat.flatten(data, { safe: true }));
    assert.deepEqual(
      flatten(data, { ...dots, delimiter: "/" }),
      flat.flatten(data, { delimiter: "/" }),
    );
    assert.deepEqual(
      flatten(data, { ...dots, transformKey: upper }),
      flat.flatten(data, { transformKey: upper }),
    );
    assert.deepEqual(unflatten(flattened), flat.unflatten(flattened));
    assert.deepEqual(
      unflatten(flattened, { arrays: "brackets" }),
      flat.unflatten(flattened, { object: true }),
    );
    assert.deepEqual(
      unflatten(flattened, { transformKey: upper }),
      flat.unflatten(flattened, { transformKey: upper }),
    );

    const shallow = flat.flatten(data, { maxDepth: 2 });
    assert.deepEqual(flatten(data, { ...dots, depth: 2 }), shallow);
    assert.deepEqual(
      unflatten({ "x.y": shallow }, { nested: true }),
      flat.unflatten({ "x.y": shallow }),
    );
  }
});

test("notation", () => {
  const lists = [["*", "!a"], ["a", "b.id"], ["*", "!a.b", "!name"], ["a", "!a.*.id"], ["*.id"]];
  // notation fails where a pattern goes on below a scalar, so all leaves are at the same depth.
  // It also drops some empty containers, so there are none.
  const level = (child) => ({ a: child(), b: child(), id: child(), name: child() });
  for (const leaf of randomObjects(30, { empty: false })) {
    const data = level(() => level(() => level(() => structuredClone(leaf))));
    const theirs = () => Notation.create(structuredClone(data));
    for (const list of lists)
      assert.deepEqual(new Glob(list).filter(data), theirs().filter(list).value);
    assert.deepEqual(set(data, "a.x.y", leaf), theirs().set("a.x.y", leaf).value);
    assert.deepEqual(move(data, "a.b", "b.c"), theirs().rename("a.b", "b.c").value);
    assert.deepEqual(new Glob("a.b").remove(data), theirs().remove("a.b").value);
  }
});

test("object-scan", () => {
  const needles = ["*", "a.*", "**", "**.id", "*[*]", "**[0].{a,b}", "?.n*", "**[*].*"];
  let matches = 0;
  for (const needle of needles) {
    const glob = new Glob(needle, { keysOnly: true });
    const scan = objectScan([needle], {
      rtn: ["key", "value", "parent"],
      reverse: false,
      breakFn: () => false,
    });
    for (const data of randomObjects(200)) {
      const ours = glob.scan(data).map(({ steps, value, parent }) => [steps, value, parent]);
      const byPath = ([a], [b]) => String(a).localeCompare(String(b));
      assert.deepEqual(ours.sort(byPath), scan(data).sort(byPath), needle);
      matches += ours.length;
    }
  }
  assert.ok(matches > 1000);
});

test("object-treeify", () => {
  const sort = (a, b) => b.localeCompare(a);
  const chars = ["+ ", "\\ ", "| ", "  "];
  const [keyNeighbour, keyNoNeighbour, spacerNeighbour, spacerNoNeighbour] = chars;
  const marks = { keyNeighbour, keyNoNeighbour, spacerNeighbour, spacerNoNeighbour };
  for (const data of randomObjects(200, { arrays: false, empty: false })) {
    assert.equal(tree(data), treeify(data));
    assert.equal(
      tree(data, { sort, chars, separator: "=" }),
      treeify(data, { sortFn: sort, separator: "=", ...marks }),
    );
  }
});

test("directory-tree", () => {
  const files = { "a/b.md": "tea", "a/c/d.TXT": "", "e.txt": "green", link: "->e.txt" };
  const folder = folderWith(files);
  const attributes = ["size", "type", "extension"];
  const pairs = [
    [{}, {}],
    [{ attributes }, { attributes }],
    [{ depth: 1 }, { depth: 1 }],
    [{ exclude: /\.MD$/i }, { exclude: /\.MD$/i }],
    [{ extensions: ["txt"] }, { extensions: /\.txt$/ }],
    [{ skipLinks: true }, { followSymlinks: false }],
  ];
  for (const [ours, theirs] of pairs)
    assert.deepEqual(dir(folder, ours), directoryTree(folder, theirs));

  const count = (entry) => (entry.count = entry.children?.length ?? 0);
  assert.deepEqual(
    dir(folder, { onFile: count, onDirectory: count }),
    directoryTree(folder, {}, count, count),
  );
});

test("fast-redact", () => {
  const theirs = fastRedact({ paths: ["a.id", "b.*"] });
  for (const inner of randomObjects(100, { scalars: [1, "x"] })) {
    const data = { a: inner, b: structuredClone(inner), name: 1 };
    assert.equal(JSON.stringify(redact(data, "a.id, b.*")), theirs(data));
  }
});
