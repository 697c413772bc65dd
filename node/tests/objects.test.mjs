// What JavaScript's objects become on the way in and out.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createRequire } from "node:module";
import { test } from "node:test";
import { inspect } from "node:util";
import { runInNewContext } from "node:vm";
import { Worker } from "node:worker_threads";

import * as treeglob from "treeglob";
import { cast, flatten, Glob, merge, ObjectError, redact, set, tree, unflatten } from "treeglob";

import { folderWith, randomObjects, ROOT } from "./helpers.mjs";

const same = (data) => new Glob(".").filter(data);

const ON_OBJECTS = [
  same,
  (data) => new Glob("x").remove(data),
  (data) => new Glob("**.x").get(data),
  (data) => new Glob("**.x").find(data),
  (data) => new Glob("**.x").scan(data),
  (data) => set(data, "x", 1),
  (data) => redact(data, "**.x"),
  (data) => treeglob.align(data, data),
  (data) => treeglob.contains(data, data),
  (data) => treeglob.diff(data, {}),
  (data) => treeglob.check(data, "any"),
  (data) => treeglob.render(data, {}),
  (data) => flatten(data, { transformKey: String }),
  unflatten,
  treeglob.leaves,
  treeglob.collapse,
  treeglob.stringify,
];

test("import and require give the same names", () => {
  const required = createRequire(import.meta.url)("treeglob");
  assert.ok(Object.keys(required).length > 30);
  for (const [name, exported] of Object.entries(required)) assert.equal(treeglob[name], exported);
});

test("a leaf comes back as the same value", () => {
  const numbers = [-0, NaN, Infinity, -Infinity, 2 ** 60, 1e21, 5e-324, 5n, -(10n ** 40n)];
  const strings = ["", "\0", "\0o0", "\0i1", "\\u0000", "\ud800 alone", "\ufdd0", "é😀"];
  const objects = [new Date(0), new Date(0), new Date(NaN), Buffer.from("a"), new Uint8Array(0)];
  const leaves = [...numbers, ...strings, ...objects, undefined, null, false];
  const results = [
    same(leaves),
    Object.values(same({ ...leaves })),
    Object.values(flatten(leaves)),
    redact({ leaves, x: 1 }, "x").leaves,
    cast({ leaves, x: 1 }, "x", "string").leaves,
    merge(
      [],
      leaves.filter((leaf) => leaf !== undefined),
    ).toSpliced(-2, 0, undefined),
  ];
  for (const result of results) {
    assert.equal(result.length, leaves.length);
    assert.equal(inspect(result), inspect(leaves));
  }
});

test("patterns and edits see a BigInt by its digits, and a Date as text", () => {
  const rows = [{ n: 2n ** 70n, at: new Date("2024-05-01") }, { n: 2n ** 70n + 1n }];
  assert.deepEqual(new Glob(`[n=${2n ** 70n + 1n}]`).get(rows), rows.slice(1));
  assert.deepEqual(new Glob('[at>="2024-01"]').get(rows), rows.slice(0, 1));
  assert.deepEqual(cast([5n, 6n], "[0]", "string"), ["5", 6n]);
  assert.deepEqual(redact([12345678n], "*", { keepLast: 2 }), ["****78"]);
  assert.deepEqual(treeglob.render(["{{n}}", "{{n}}!"], { n: 5n }), [5n, "5!"]);
  assert.equal(
    treeglob.stringify([5n, new Date(0), undefined], { compact: true }),
    '[5,"1970-01-01T00:00:00.000Z",null]\n',
  );
});

test("a large integer keeps its digits", () => {
  assert.deepEqual(treeglob.parse("[9007199254740991, 9007199254740993, 5E0]"), [
    2 ** 53 - 1,
    2n ** 53n + 1n,
    5,
  ]);
  assert.deepEqual(cast(["9007199254740993"], "*", "integer"), [2n ** 53n + 1n]);
});

test("undefined is edited as null is", () => {
  const data = { a: undefined };
  const date = new Date(0);
  assert.deepEqual(new Glob("*", { types: "null" }).get(data), [undefined]);
  for (const value of [false, NaN, "\0", date, { b: [date] }]) {
    assert.deepEqual(set(data, "a", value), { a: value });
    assert.deepEqual(merge(data, { a: value }), { a: value });
  }
  assert.deepEqual(set(data, "a.b", date), { a: { b: date } });
  assert.deepEqual(
    set(data, "a", date, { mode: "append" }),
    set({ a: null }, "a", date, { mode: "append" }),
  );
  assert.deepEqual(treeglob.move(data, "a", "b"), { b: undefined });
  assert.deepEqual(treeglob.replaceText(data, "a", "n", "x"), data);
  assert.deepEqual(treeglob.sort([1, undefined], "."), [undefined, 1]);
  assert.deepEqual(cast(data, ".", "entries"), [["a", undefined]]);
  assert.equal(same(undefined), undefined);
});

test("a Date is masked and hashed as its text", () => {
  const date = new Date(0);
  for (const options of [{ hashKey: "k" }, { keepLast: 4 }, { matching: "1970" }]) {
    assert.deepEqual(redact([date], "*", options), redact([date.toISOString()], "*", options));
  }
});

test("different buffers differ, and undefined is not a string", () => {
  assert.equal(treeglob.diff([Buffer.from("a")], [Buffer.from("b")]).length, 1);
  assert.equal(treeglob.check({ a: undefined }, { a: "string" }).length, 1);
  assert.throws(() => set({}, "a", undefined), /value: it is missing/);
});

test("an object that could hide something is refused by its path", () => {
  class Login {
    password = "secret";
  }
  const aliens = [
    new Login(),
    new Map([["password", "secret"]]),
    new Set(["secret"]),
    new Error("secret"),
    new String("secret"),
    new Uint16Array(1),
    Object.create({ password: "secret" }),
    Object.assign(new Date(), { password: "secret" }),
    { toJSON: () => "secret" }.toJSON,
    Symbol("secret"),
    /secret/,
  ];
  for (const alien of aliens) {
    for (const call of ON_OBJECTS) {
      assert.throws(
        () => call({ users: [0, alien] }),
        (error) =>
          error instanceof ObjectError &&
          error.path === "users[1]" &&
          !error.message.includes("secret"),
      );
    }
  }
});

test("what is not an own enumerable key never comes through", () => {
  const odd = Object.defineProperties(
    { a: 1, [Symbol("s")]: "secret" },
    {
      hidden: { value: "secret" },
      toJSON: { value: () => "secret" },
    },
  );
  const list = Object.assign([odd], { extra: "secret", toJSON: () => "secret" });
  assert.deepEqual(same(list), [{ a: 1 }]);
});

test("plain objects of any origin are data", () => {
  const bare = Object.assign(Object.create(null), { password: 1, a: 1 });
  const foreign = runInNewContext("({ password: 1, a: [1] })");
  const proxy = new Proxy({ password: 1, a: Object.freeze([NaN]) }, {});
  const result = new Glob("**.password").remove([bare, foreign, proxy]);
  assert.deepEqual(result, [{ a: 1 }, { a: [1] }, { a: [NaN] }]);
});

test("a getter that changes its answer carries no denied value through", () => {
  let reads = 0;
  const shifty = {
    get a() {
      return reads++ === 0 ? 1 : { password: "secret" };
    },
  };
  assert.doesNotMatch(JSON.stringify(new Glob("*, !**.password").filter(shifty)), /secret/);
});

test("__proto__ and constructor are ordinary keys", () => {
  const text = '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}';
  const paths = { "__proto__.polluted": 1, "constructor.prototype.polluted": 1 };
  const results = [
    same(JSON.parse(text)),
    unflatten(paths),
    merge({}, JSON.parse(text)),
    merge({}, paths, { expand: true }),
    set({}, Object.keys(paths), 1),
    treeglob.parse(text),
    treeglob.fromLeaves(treeglob.leaves(JSON.parse(text))),
    redact(JSON.parse(text), "__proto__", { replace: () => ({ polluted: 1 }) }),
    unflatten(
      { "a.polluted": 1, "constructor.prototype.polluted": 1 },
      { transformKey: (key) => (key === "a" ? "__proto__" : key) },
    ),
  ];
  for (const result of results) {
    assert.equal(JSON.stringify(result), text);
    assert.equal(Object.getPrototypeOf(result), Object.prototype);
  }
  const date = new Date();
  assert.deepEqual(Object.entries(same({ ["__proto__"]: date })), [["__proto__", date]]);
  assert.deepEqual(new Glob("__proto__, constructor").scan({}), []);
  assert.equal({}.polluted, undefined);
});

test("a cycle is an error that names the path, and tree marks it", () => {
  const data = { a: { b: [1] } };
  data.a.b.push(data.a);
  for (const call of ON_OBJECTS) {
    assert.throws(() => call(data), {
      name: "ObjectError",
      message: "a.b[1]: circular reference to a",
    });
  }
  assert.match(tree(data), /\[1\]: <circular reference to a>$/);
  assert.match(
    tree(data, { circular: "∞", label: (key, value) => (key === 1 ? value : key) }),
    /└─ ∞$/,
  );
  const nested = ["a"];
  nested.push(nested);
  assert.equal(tree(nested, { shape: "nested" }), "a\n└─ <circular reference to the root>");
  const shared = { x: [] };
  assert.deepEqual(same([shared, shared]), [shared, shared]);
});

function nest(levels) {
  let data = 1n;
  for (let level = 0; level < levels; level++) data = { a: data };
  return data;
}

test("a thousand levels work, and more are an error", () => {
  const tooDeep = nest(200_000);
  for (const call of [...ON_OBJECTS, tree]) {
    call(nest(1000));
    assert.throws(
      () => call(tooDeep),
      (error) => error.kind === "limit" && error.message.length < 300,
    );
  }
  assert.throws(() => new Glob("*").filterJson("[".repeat(200_000)), { kind: "limit" });
});

test("a huge sparse array is refused before it fills the memory", () => {
  assert.throws(() => same({ a: new Array(2 ** 32 - 1) }), { kind: "limit", path: "a" });
  assert.deepEqual(same(new Array(2)), [undefined, undefined]);
});

test("deep text works in a worker with a small stack", async () => {
  const work = `
    const { Glob, Edit } = require(${JSON.stringify(ROOT)});
    const text = '{"a":'.repeat(1000) + "1" + "}".repeat(1000);
    const isKept = new Glob("*, !**.x").filterJson(text) === text;
    require("node:worker_threads").parentPort.postMessage(isKept && Edit.set("**.x", 1).applyText(text) === text);`;
  const worker = new Worker(work, { eval: true, resourceLimits: { stackSizeMb: 0.5 } });
  assert.deepEqual(await once(worker, "message"), [true]);
});

test("what a closure or a getter throws reaches the caller as it is", () => {
  const folder = folderWith({ "a/b": "" });
  for (const thrown of [new RangeError("mine"), "text", undefined]) {
    const fail = () => {
      throw thrown;
    };
    const calls = [
      () => new Glob("*").scan([1], fail),
      () => flatten({ a: 1 }, { transformKey: fail }),
      () => unflatten({ a: 1 }, { transformKey: fail }),
      () => redact({ a: 1 }, "a", { replace: fail }),
      () => tree({ a: 1 }, { label: fail }),
      () => tree({ a: 1, b: 2 }, { sort: fail }),
      () => treeglob.dir(folder, { filter: fail }),
      () => treeglob.dir(folder, { onFile: fail }),
      () => same(Object.defineProperty({}, "a", { get: fail, enumerable: true })),
    ];
    for (const call of calls) assert.throws(call, (error) => error === thrown);
  }
});

test("arguments of the wrong type are errors, and never a crash", (context) => {
  context.mock.method(process, "emitWarning", () => {});
  const detached = new Uint8Array(8);
  structuredClone(detached.buffer, { transfer: [detached.buffer] });
  const odd = [
    undefined,
    null,
    -1,
    "\0",
    {},
    [[]],
    () => 1,
    detached,
    new Uint8Array(new SharedArrayBuffer(2)),
  ];
  const glob = new Glob("*");
  const document = treeglob.Document.parse("{}");
  const methods = (object) =>
    Object.entries(Object.getOwnPropertyDescriptors(Object.getPrototypeOf(object)))
      .filter(([name, { value }]) => value && name !== "save")
      .map(([, { value }]) => value.bind(object));
  const functions = Object.values(treeglob).filter((each) => typeof each === "function");
  const safe = functions.filter((each) => !/dir|files/i.test(each.name));
  let errors = 0;
  for (const call of [...safe, ...methods(glob), ...methods(document)]) {
    for (const [first, second] of odd.flatMap((first) => odd.map((second) => [first, second]))) {
      try {
        call(first, second);
      } catch (error) {
        assert.ok(error instanceof Error);
        errors++;
      }
    }
  }
  assert.ok(errors > 1000);
});

test("a document that select rejects is emptied", () => {
  const glob = new Glob("select(a=1)");
  assert.deepEqual([glob.filter({ a: 2 }), glob.filter([]), glob.filter(5)], [{}, [], null]);
  assert.deepEqual([glob.remove({ a: 1 }), glob.remove({ a: 1n })], [{}, {}]);
});

test("objects and text agree on random data", (context) => {
  context.mock.method(process, "emitWarning", () => {});
  const keys = ["a", "b", "id", "0", "x.y", "", "é\n", "__proto__"];
  const scalars = [null, true, 1, 0.1, 'q"\\', "😀", "\0s"];
  const globs = ["*, !**.a", "**.id", "*[-1], b", "**[a=1]", "."].map((list) => new Glob(list));
  for (const data of randomObjects(300, { keys, scalars })) {
    const text = JSON.stringify(data);
    assert.deepEqual(flatten(data), JSON.parse(treeglob.flattenJson(text)));
    assert.deepEqual(unflatten(flatten(data)), data);
    for (const glob of globs) {
      assert.deepEqual(glob.filter(data), JSON.parse(glob.filterJson(text)));
      assert.deepEqual(glob.remove(data), JSON.parse(glob.removeJson(Buffer.from(text))));
      assert.deepEqual(
        glob.get(data),
        glob.getJson(text).map((each) => JSON.parse(each)),
      );
    }
    assert.equal(JSON.stringify(data), text);
  }
});

test("what was added to a Date or a Buffer never comes through", () => {
  class Bytes extends Uint8Array {
    password = "secret";
  }
  class Stamp extends Date {
    toJSON() {
      return "secret";
    }
  }
  const data = [
    Object.assign(Buffer.from("a"), { password: "secret" }),
    new Bytes(1),
    new Stamp(0),
  ];
  const clean = [Buffer.from("a"), new Uint8Array(1), new Date(0)];
  assert.deepEqual(new Glob("*, !**.password").filter(data), clean);
  assert.deepEqual(redact(data, "**.password"), clean);
});

test("a regular expression does not rewrite the Base64 of a Buffer", () => {
  const data = { body: Buffer.from("hello world"), text: "-" };
  const refused = { name: "ObjectError", path: "body" };
  assert.throws(() => redact(data, "**", { matching: /[A-Z]\d/ }), refused);
  assert.throws(() => treeglob.replaceText(data, "**", "a", "b"), refused);
  assert.deepEqual(treeglob.replaceText(data, "**", "-", "+"), { ...data, text: "+" });
});

test("a cast makes no BigInt of an exponent, and keeps the other leaves", () => {
  const others = { big: 5n, date: new Date(0), none: undefined };
  assert.deepEqual(cast({ k: "5E0" }, "k", "number"), { k: 5 });
  assert.deepEqual(cast({ ...others, k: "5E0" }, "k", "number"), { ...others, k: 5 });
  assert.deepEqual(cast({ ...others, k: 1n }, "k", "bool"), { ...others, k: true });
  const pairs = [1n, 1, 3].map((key) => [key, 5n]);
  assert.equal(cast(pairs.with(1, [1, 0]), ".", "object", { overwrite: true })[3], 5n);
  assert.deepEqual(cast(["x"], "*", "number", { fallback: 7n }), [7n]);
});

test("set can change the type and keep the text", () => {
  assert.deepEqual(set([Buffer.from("hi")], "*", "aGk="), ["aGk="]);
  assert.deepEqual(set(["aGk="], "*", Buffer.from("hi")), [Buffer.from("hi")]);
});

test("a number that is read from a string is no BigInt", (context) => {
  context.mock.method(process, "emitWarning", () => {});
  for (const other of [null, 5n, new Date(0), undefined]) {
    const data = { other, s: '{"n": [5E0]}' };
    const results = [
      treeglob.move(data, "s.n", "n", { embedded: true }),
      treeglob.copy(data, "s.n", "n", { embedded: true }),
      set(data, "n", "[5E0]", { yaml: true }),
    ];
    for (const result of results) assert.deepEqual([result.other, result.n], [other, [5]]);
  }
});
