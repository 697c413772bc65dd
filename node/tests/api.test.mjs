// Options, errors, warnings, documents, files and the command.

import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

import * as treeglob from "treeglob";
import { dir, Document, drawDir, Edit, Glob, redact, stream, tree } from "treeglob";

import { COMMAND, folderWith, warningsOf } from "./helpers.mjs";

const EVENTS = '{"id": 1.50, "user": {"ip": "a"}}\n{"id": 2}\n';

test("an option that would be overlooked is refused", () => {
  const glob = new Glob("*");
  assert.throws(() => new Glob("*", { ignorecase: true }), /did you mean "ignoreCase"/);
  assert.throws(() => new Glob("*", { ignoreCase: "yes" }), /ignoreCase: expected a bool/);
  assert.throws(() => new Glob("*", new Map([["ignoreCase", true]])), /must be an object/);
  assert.throws(() => new Glob("*", { patterns: "a" }), /no option "patterns"/);
  assert.throws(() => glob.filter({}, { gap: "null" }), /no option "gap"/);
  assert.throws(() => glob.filterJson("{}", { raw: true }), /no option "raw"/);
  assert.throws(() => treeglob.flatten({}, { maxDepth: 1 }), /no option "maxDepth"/);
  assert.throws(() => treeglob.merge({}, {}, { a: 1 }), /no option "a"/);
  assert.throws(() => redact({}, "a", { mask: "X", keepLast: 1 }), /only one/);
  assert.throws(() => redact({}, "a", { matching: /a/, replace: () => 1 }), /cannot be combined/);
  assert.deepEqual(new Glob("A", { ignoreCase: undefined, types: null }).filter({ A: 1 }), {
    A: 1,
  });
});

test("a Glob keeps its options where it is an argument", () => {
  const options = { delimiter: "/", ignoreCase: true, variables: { key: "*" } };
  const glob = new Glob("A/$key", options);
  options.variables.key = "b";
  assert.deepEqual(treeglob.set({ a: { "*": 1, b: 1 } }, glob, 2), { a: { "*": 2, b: 1 } });
  assert.deepEqual(glob.find({ a: { "*": 1 } }), { 'a["*"]': 1 });
  assert.ok(glob.normalize().allows('a["*"]'));
});

test("errors have a class and a place, and quote no value", () => {
  assert.throws(() => new Glob("a["), treeglob.PatternError);
  assert.throws(
    () => new Glob("*").filterJson('{"a": 1,\n "b": secret}'),
    (error) => {
      assert.deepEqual([error.name, error.line, error.column], ["ParseError", 2, 7]);
      return error instanceof treeglob.TreeglobError && !error.stack.includes("secret");
    },
  );
  assert.throws(() => treeglob.parse("[NaN]", { format: "json" }), /allowNan: true/);
  const file = join(folderWith(), "none.json");
  assert.throws(() => Document.open(file), { kind: "io", code: "ENOENT", file });
});

test("a typo gives one warning, wherever the patterns are used", (context) => {
  const folder = folderWith({ "a.json": '{"password": 1}' });
  const uses = [
    (typo) => new Glob(`*, !${typo}`).filter({ password: 1 }),
    (typo) => new Glob(typo).removeJson('{"password": 1}'),
    (typo) => redact({ password: 1 }, typo),
    (typo) => Edit.redact(typo).applyText('{"password": 1}'),
    (typo) => Document.parse("password: 1").remove(typo),
    (typo) => treeglob.flatten({ password: 1 }, { keep: typo }),
    (typo) => treeglob.flatten({ password: 1n }, { keep: typo }),
    (typo) => stream.filter(join(folder, "a.json"), join(folder, "b.json"), typo),
  ];
  uses.forEach((use, index) => {
    const typo = "password".slice(0, index) + "x" + "password".slice(index + 1);
    const warnings = warningsOf(context, () => [use(typo), use(typo)]);
    assert.equal(warnings.length, 1, use.toString());
    assert.match(warnings[0], /did you mean "password"/);
  });
});

test("scan gives live references, and get gives copies without what is denied", () => {
  const data = { users: [{ id: 1, pin: 2 }] };
  const glob = new Glob("., users[*], !**.pin");
  const [root, user] = glob.scan(data);
  assert.deepEqual(root, { path: ".", steps: [], key: undefined, value: data, parent: undefined });
  assert.deepEqual([user.path, user.steps, user.key], ["users[0]", ["users", 0], 0]);
  assert.equal(user.value, data.users[0]);
  assert.equal(user.parent, data.users);
  assert.deepEqual(glob.get(data)[1], { id: 1 });
});

test("a replacement takes whole nodes, and the mask takes parts of strings", () => {
  const data = { token: { a: 1 }, url: "/?token=t", body: '{"token":1}' };
  assert.deepEqual(
    redact(data, "**.token", { mask: "X", replace: (value, steps) => [value.a, steps] }),
    {
      token: [1, ["token"]],
      url: "/?token=X",
      body: '{"token":"X"}',
    },
  );
  assert.equal(redact("secret", ".", { replace: (value) => value.length }), 6);
});

test("regular expressions keep their flags, and a key may be text or bytes", () => {
  assert.deepEqual(redact(["a/B c"], "*", { matching: /A\/b/gi, mask: "X" }), ["X c"]);
  const hashed = (hashKey) => redact(["a"], "*", { hashKey })[0];
  assert.equal(hashed("kä"), hashed(Buffer.from("kä")));
  assert.notEqual(hashed("kä"), hashed("other"));
});

test("an edit brings its own leaves to each use", () => {
  const [brought, own] = [new Date(0), new Date(1)];
  const edit = Edit.set("new", [brought, 5n]);
  assert.deepEqual(edit.apply({ own }), { own, new: [brought, 5n] });
  assert.equal(edit.applyText("", { format: "toml" }), "new = [1970-01-01T00:00:00.000Z, 5]\n");
});

test("sorting, templates as values, and replacing text", () => {
  const rows = [{ n: 1n }, { n: 2 }, { n: 1 }];
  assert.deepEqual(treeglob.sort(rows, ".", { by: "n", reverse: true, unique: true }), [
    { n: 2 },
    { n: 1n },
  ]);
  assert.deepEqual(treeglob.set(rows[0], "s", "{{n}}!", { render: true }), { n: 1n, s: "1!" });
  assert.deepEqual(treeglob.replaceText(["A@b"], "*", /a@(.*)/i, "${1}"), ["b"]);
  assert.deepEqual(treeglob.merge({ a: 1 }, { a: 2, b: 2 }, { existing: true }), { a: 2 });
  assert.deepEqual(treeglob.diff([1, 2], [2, 1], { unordered: true }), []);
  const document = Document.parse("b: x # bee\na: 2\n");
  assert.ok(document.sort(".") && document.replaceText("b", "x", "z"));
  assert.equal(String(document), "a: 2\nb: z # bee\n");
});

test("a document is saved with its layout, unless the file has changed", () => {
  const path = join(folderWith({ "a.yaml": "a: 1 # one\n" }), "a.yaml");
  const document = Document.open(pathToFileURL(path));
  assert.throws(() => document.set("a.b", 1), { path: "a" });
  assert.equal(document.set("a", 2), true);
  document.save();
  assert.equal(readFileSync(path, "utf8"), "a: 2 # one\n");
  assert.deepEqual(
    [document.format, document.data, document.documents],
    ["yaml", { a: 2 }, [{ a: 2 }]],
  );
  writeFileSync(path, "other: 1\n");
  assert.throws(() => document.save(), { kind: "conflict" });
  assert.equal(readFileSync(path, "utf8"), "other: 1\n");
});

test("each command goes from file to file", () => {
  const folder = folderWith({ "in.jsonl.gz": gzipSync(EVENTS) });
  const cases = [
    ["a.csv", (...files) => stream.filter(...files, "id"), "id\n1.50\n2\n"],
    ["b", (...files) => stream.get(...files, "**.ip", { raw: true }), "a\n"],
    ["b.csv", (...files) => stream.get(...files, "user", { fields: "at=ip" }), "at\na\n"],
    ["c", stream.flatten, '[0].id = 1.50\n[0].user.ip = "a"\n[1].id = 2\n'],
    ["d", stream.unflatten, '{"id":1.50,"user":{"ip":"a"}}\n{"id":2}\n'],
    ["e", (...files) => stream.convert(...files, { to: "tsv" }), "id\tuser.ip\n1.50\ta\n2\t\n"],
    ["f", (...files) => stream.edit(...files, Edit.set("**.ip", "b")), EVENTS.replace("a", "b")],
  ];
  for (const [name, run, text] of cases) {
    run(join(folder, "in.jsonl.gz"), join(folder, name));
    assert.equal(readFileSync(join(folder, name), "utf8"), text);
  }
  const edited = join(folder, "f");
  assert.throws(() => stream.edit(edited, undefined, Edit.remove("id")), /target is missing/);
  assert.equal(stream.edit(edited, null, Edit.set("**.ip", "a")), true);
  assert.equal(readFileSync(edited, "utf8"), EVENTS);
});

test("a directory that the filter rejects is not read, and the filter may use the package", () => {
  const folder = folderWith({ "a/b/c": "", "a/up": "->..", d: "" });
  const seen = [];
  const filter = ({ name, type, depth }) =>
    seen.push([name, type, depth]) && new Glob("a, up").allows(name);
  assert.match(drawDir(folder, { filter, circular: "∞" }), /\n└─ a\n {3}└─ up: ∞$/);
  assert.deepEqual(seen.sort(), [
    ["a", "directory", 1],
    ["b", "directory", 2],
    ["d", "file", 1],
    ["up", "directory", 2],
  ]);
  assert.deepEqual(
    dir(folder, { only: "/a/", skipLinks: true, depth: 2 }).children[0].children.length,
    1,
  );
});

test("tree sorts keys that JavaScript would put first", () => {
  const sort = (a, b) => b.localeCompare(a);
  assert.equal(
    tree({ 1: undefined, a: [2, 1] }, { sort }),
    "├─ a\n│  ├─ [0]: 2\n│  └─ [1]: 1\n└─ 1",
  );
  assert.equal(tree({ 1: 0, a: 0 }, { sort, label: (key) => `<${key}>` }), "├─ <a>\n└─ <1>");
  assert.throws(() => tree([], { sort, shape: "nodes" }), /only in the shape/);
});

test("the package has the command", () => {
  const run = (...words) =>
    spawnSync(process.execPath, [COMMAND, ...words], { input: EVENTS, encoding: "utf8" });
  assert.equal(run("get", "id").stdout, "1.50\n2\n");
  assert.deepEqual(
    [run("get", "id").status, run("get", "none").status, run("id").status],
    [0, 1, 2],
  );
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url)));
  assert.equal(run("--version").stdout, `treeglob ${version}\n`);
});

test("a signal ends the command, and leaves no temporary file", async () => {
  const folder = folderWith();
  const words = ["filter", "--from", "jsonl", "-o", join(folder, "out.jsonl"), "id"];
  const command = spawn(process.execPath, [COMMAND, ...words]);
  command.stdin.write(EVENTS);
  while (readdirSync(folder).length === 0 && command.exitCode === null) {
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  command.kill("SIGTERM");
  assert.deepEqual(await once(command, "exit"), [null, "SIGTERM"]);
  assert.deepEqual(readdirSync(folder), []);
});

test("the patterns of a document have its delimiter, and another one is refused", () => {
  const text = '{"a":{"b":1}}';
  const slash = { delimiter: "/" };
  const document = Document.parse(text, slash);
  document.set("a/b", 2);
  assert.equal(String(document), '{"a":{"b":2}}');
  assert.equal(Edit.set("a/b", 2, slash).applyText(text, slash), String(document));
  const edit = Edit.redact("a/b");
  const path = join(folderWith({ "a.json": text }), "a.json");
  assert.throws(() => edit.applyText(text, slash), /delimiter/);
  assert.throws(() => document.apply(edit), /delimiter/);
  assert.throws(() => stream.edit(path, null, edit, slash), /delimiter/);
});

test("a RegExp matches what it matches in JavaScript", () => {
  const text = "卡号4111111111111111 pin 12\r\n٣é a_b-c [&~] <A> x/y\ufeff\x85\b.\u2028";
  const sources = String.raw`\b\d{16}\b \d+$ ^. \d \D+ \w+ \W \s \S+ .+ \Bb [\w-.]+ [+-\d] [^\d\s]+
    [[&&~~] [\b] [^] a[]|b \<\A\> x\/y \. \u00e9 \p{2}|a`.split(/\s+/);
  const all = sources.flatMap((it) => ["g", "gm", "gs", "gi"].map((flags) => RegExp(it, flags)));
  for (const regex of [...all, /\p{L}+/gu]) {
    assert.equal(treeglob.replaceText(text, ".", regex, "#"), text.replace(regex, "#"), `${regex}`);
  }
  assert.equal(redact("号1234", ".", { matching: /\b\d{4}\b/, mask: "X" }), "号X");
  assert.equal(treeglob.replaceText("aa", ".", /a/, "$$&${0}"), "$&a$&a");
  assert.throws(() => treeglob.replaceText("a", ".", /a/, "<$&>"), /for the match/);
  assert.throws(() => treeglob.replaceText("a", ".", /a/y, ""), /flag/);
});

test("an argument that would be misread is refused", () => {
  const never = async () => false;
  assert.throws(() => treeglob.merge({}, {}, {}, { a: 1 }), /one later value/);
  assert.throws(() => new Glob("*").scan([1], never), /async/);
  assert.throws(() => dir(folderWith({ a: "" }), { filter: never }), /async/);
  const place = { name: "ParseError", line: 2, column: 2 };
  assert.throws(() => new Glob("*").filterJson('[\n"\ud800"]'), place);
  assert.throws(() => Document.parse('[\n"\ud800"]'), place);
  assert.throws(() => Edit.redact("a").applyText("\n😀\udc00\ufffd"), place);
  assert.equal(new Glob("*").filterJson('["\ufffd😀"]'), '["\ufffd😀"]');
  assert.throws(() => treeglob.jsonPatch([], [], { unordered: true }), treeglob.UsageError);
  assert.throws(() => Document.open(7), treeglob.UsageError);
});

test("a Glob can be made from a Glob", () => {
  const glob = new Glob("a/b", { delimiter: "/" });
  assert.deepEqual(new Glob(glob).get({ a: { b: 1 } }), [1]);
  assert.throws(() => new Glob(glob, { ignoreCase: true }), /options/);
});

test("each call on a text has its own options", () => {
  const edit = Edit.set("a", "1");
  assert.equal(edit.applyText("a = 0\n", { format: "toml" }), 'a = "1"\n');
  assert.equal(edit.applyText("a = 0\n", { format: "ini" }), "a = 1\n");
  const latin1 = { format: "ini", encoding: "latin1" };
  assert.equal(edit.applyText(Buffer.from("a=\xe9\n", "latin1"), latin1).toString(), "a=1\n");
  assert.throws(() => edit.applyText("a=0\n", latin1), /not for a string/);
  assert.throws(() => edit.applyText("{}", { 'x":true,"slurp': true }), /no option "x/);
});

test("a YAML value keeps its spelling, and a template has the variables of its Glob", () => {
  const document = Document.parse("mode: 1\n", { format: "yaml" });
  document.set("mode", "!Mode 0600", { yaml: true });
  assert.equal(String(document), "mode: !Mode 0600\n");
  const glob = new Glob("label", { variables: { unit: "kg" } });
  assert.equal(treeglob.set({ n: 2 }, glob, "{{n}} {{$unit}}", { render: true }).label, "2 kg");
});

test("the data files of a folder", () => {
  const folder = folderWith({ "b/c.yaml": "", "a.json": "", "notes.txt": "", ".d.json": "" });
  assert.deepEqual(treeglob.dataFiles(folder), [join(folder, "a.json"), join(folder, "b/c.yaml")]);
  assert.deepEqual(treeglob.dataFiles(folder, { globs: "*.txt" }), [join(folder, "notes.txt")]);
  assert.throws(() => treeglob.dataFiles(join(folder, "none")), { code: "ENOENT" });
});

test("nodes from a Document bring their tags and spellings", () => {
  const yaml = (text) => Document.parse(text, { format: "yaml" });
  const later = yaml("# why\nvpc: !Ref Net\nmode: 0644\n");
  const document = yaml("a: 1\n");
  document.copy("vpc", null, { source: later, comments: true });
  document.merge(later);
  assert.equal(String(document), "a: 1\n# why\nvpc: !Ref Net\nmode: 0644\n");
  assert.throws(() => document.merge({}, { comments: true }), /only a Document/);
});
