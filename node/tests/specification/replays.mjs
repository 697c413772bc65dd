// How each command is made with the package. Each replay compares its own result.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import * as treeglob from "treeglob";
import { Document, Edit, Glob, stream } from "treeglob";

import { jsonOrString } from "./call.mjs";

const json = (data) => treeglob.stringify(data, { compact: true });

function isJson(text) {
  try {
    return JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

/**
 * Runs a function of `stream` on each input, and returns whether anything matched. Where the input
 * and the output are one JSON document, `onObjects` must give the same.
 */
function streamed(call, run, operands, onObjects) {
  const files = call.files();
  const { output, mustMatch, ...options } = call.takeRest();
  if (output && output !== "/dev/stdout") {
    run(files[0], output, ...operands, options);
    return call.sameFiles();
  }
  const results = files.map((file) => call.streamed(run, file, ...operands, options));
  call.printed(Buffer.concat(results.map(({ bytes }) => bytes)));
  const matched = results.some((result) => result.matched);
  if (mustMatch) assert.equal(matched, call.status === 0);

  const text = readFileSync(files[0], "utf8");
  const { gaps, ...others } = options;
  const isForText = Object.keys(others).some((name) => name !== "compact");
  if (onObjects && !isForText && isJson(text) && isJson(call.output)) {
    call.same(onObjects(treeglob.parse(text), { gaps }));
  }
  return matched;
}

/** Makes an edit, in place or into the output. */
function edited(call, edit) {
  if (!call.take("inPlace").inPlace) {
    return streamed(call, stream.edit, [edit], (data) => edit.apply(data));
  }
  // The command writes all files or none.
  const documents = call.files().map((file) => Document.open(file));
  for (const document of documents) document.apply(edit);
  for (const document of documents) document.save();
  call.sameFiles();
}

function find(call) {
  const glob = call.glob();
  const { recursive } = call.take("recursive");
  const files = recursive ? treeglob.dataFiles(call.file()) : call.files();
  const { count, ...options } = call.takeRest();
  const lines = files.flatMap((file) => {
    const found = String(call.streamed(stream.find, file, glob, options).bytes).match(/.+\n/g);
    return (found ?? []).map((line) => (files.length > 1 || recursive ? `${file}:${line}` : line));
  });
  call.printed(count ? `${lines.length}\n` : lines.join(""));

  const text = readFileSync(files[0], "utf8");
  if (files.length === 1 && !options.values && !options.steps && isJson(text)) {
    // An object has keys such as "7" first, so the order may differ.
    const paths = glob.scan(JSON.parse(text)).map(({ path }) => `${path}\n`);
    assert.deepEqual(paths.sort(), lines.sort());
  }
}

function set(call) {
  const glob = call.glob();
  const { valueFile, string, json, replace, also, ...flags } = call.take(
    ...["valueFile", "string", "json", "replace", "also", "append", "insert", "ifMissing"],
  );
  const text = valueFile ? readFileSync(valueFile, "utf8") : call.operands.shift();
  if (replace) return edited(call, Edit.replaceText(glob, replace, text));

  const options = call.take("existing", "render", "yaml", "embedded");
  options.mode = Object.keys(flags)[0]?.replace("ifMissing", "if-missing");
  const read = json ? (given) => treeglob.parse(given, { format: "json" }) : jsonOrString;
  // A number of JavaScript has no spelling, such as that of 3.10.
  options.yaml ??= /^\d+\.\d*0$/.test(text);
  const value = string || valueFile || options.yaml ? text : read(text);
  if (!also) return edited(call, Edit.set(glob, value, options));

  const second = read(call.operands.shift());
  const document = call.document();
  document.set(glob, value, options);
  document.set(also, second, options);
  call.printed(String(document));
}

function merge(call) {
  const { by, compact, ...options } = call.take(
    ...["by", "compact", "into", "existing", "expand", "mergePatch", "comments"],
  );
  const [elements, keys] = by?.split("=") ?? [];
  options.by = by && { [elements]: keys.split(",") };
  const first = call.document();
  const later = call.document();
  if (compact) return call.same(treeglob.merge(first.data, later.data, options));
  first.merge(later, options);
  call.printed(String(first));
}

function diff(call) {
  const { jsonPatch, ...options } = call.take("jsonPatch", "ignore", "unordered");
  const operands = [call.data(), call.data()];
  if (jsonPatch) return call.same(treeglob.jsonPatch(...operands, options));
  const lines = treeglob
    .diff(...operands, options)
    .flatMap((each) => [
      "old" in each ? `- ${each.path} = ${json(each.old)}` : "",
      "new" in each ? `+ ${each.path} = ${json(each.new)}` : "",
    ]);
  call.printed(lines.join(""));
}

function check(call) {
  const shape = call.data();
  const document = call.document();
  if (call.take("trim").trim) return call.same(treeglob.trim(document.data, shape));
  const failures = treeglob.check(document.data, document.format === "jsonl" ? [shape] : shape);
  call.printed(failures.map(({ path, message }) => `${path}: ${message}\n`).join(""));
}

function render(call) {
  const { variables, vars, varsFile } = call.take("variables", "vars", "varsFile");
  const template = call.data();
  if (variables) return call.printed(`${treeglob.templateVariables(template).join("\n")}\n`);
  const add = (all, [path, text]) => treeglob.set(all, path, text);
  const given = Object.entries(vars ?? {}).reduce(
    add,
    varsFile ? Document.open(varsFile).data : {},
  );
  call.same(treeglob.render(template, given));
}

function tree(call) {
  const options = call.take("label", "children", "separator");
  const document = call.document();
  const shape = document.format === "outline" ? "nodes" : undefined;
  call.printed(`${treeglob.tree(document.data, { shape, ...options, ...call.takeRest() })}\n`);
}

function dir(call) {
  const { path, to, ...options } = call.takeRest();
  Reflect.deleteProperty(options, "compact");
  const folder = path ?? call.operands.shift();
  if (path || to) return call.same(treeglob.dir(folder, options));
  call.printed(`${treeglob.drawDir(folder, options)}\n`);
}

function globs(call) {
  const [action, first, second] = call.operands.splice(0);
  const answers = {
    normalize: () => new Glob(first).normalize(),
    union: () => new Glob(first).union(new Glob(second)),
    allows: () => new Glob(first).decidingPattern(second) ?? "",
    regex: () => new Glob(first).toRegex().source.replaceAll("\\/", "/"),
    steps: () => JSON.stringify(treeglob.steps(first)),
  };
  assert.equal(String(answers[action]()), call.output.trimEnd());
  if (action === "allows") assert.equal(new Glob(first).allows(second), call.status === 0);
}

/** @type {Record<string, (call: import("./call.mjs").Call) => unknown>} */
export const REPLAYS = {
  get: (call) => streamed(call, stream.get, [call.glob()]),
  find,
  filter(call) {
    const glob = call.glob();
    streamed(call, stream.filter, [glob], (data, options) => glob.filter(data, options));
  },

  set,
  remove: (call) => edited(call, Edit.remove(call.glob(), call.take("gaps"))),
  redact(call) {
    const { hash, ...options } = call.take("hash", "mask", "keepLast", "matching");
    edited(call, Edit.redact(call.glob(), { ...options, hashKey: hash && call.key }));
  },
  move: (call) => edited(call, Edit.move(call.glob(), call.operands.shift())),
  copy(call) {
    const source = Document.open(call.take("source").source);
    edited(call, Edit.copy(call.glob(), call.operands.shift(), { source }));
  },
  sort: (call) => edited(call, Edit.sort(call.glob(), call.take("by", "reverse", "unique"))),
  merge,
  cast(call) {
    const options = call.take("fallback", "decimalComma", "reverse");
    edited(call, Edit.cast(call.glob(), call.operands.shift(), options));
  },

  convert: (call) => streamed(call, stream.convert, []),
  flatten(call) {
    if (!call.take("entries").entries) return streamed(call, stream.flatten, []);
    call.same(treeglob.leaves(call.data(), call.take("keep")));
  },
  unflatten: (call) => streamed(call, stream.unflatten, []),
  collapse: (call) => call.same(treeglob.collapse(call.data(), call.take("emptyStringArrays"))),
  align(call) {
    const reference = call.data();
    call.printed(json(treeglob.align(call.data(), reference)));
  },
  render,
  repair: (call) => call.same(treeglob.repair(readFileSync(call.file())).data),

  diff,
  contains(call) {
    const part = call.data();
    assert.equal(treeglob.contains(call.data(), part), call.status === 0);
  },
  check,
  tree,
  dir,
  globs,
};
