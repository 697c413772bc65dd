// The package gives what the command gives, on the specification's examples.
//
// The examples run with a stand-in for `treeglob` that records each call. Each call that the package
// has a function for is then made again, with the command and with the package.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parseArgs } from "node:util";

import * as treeglob from "treeglob";
import { Document, Edit, Glob, stream } from "treeglob";

import { COMMAND, folderWith, ROOT } from "./helpers.mjs";

const CHECK = join(ROOT, "../shared/check");
const PAGES = ["language", "query", "edit", "reshape", "trees", "formats", "policy", "redact"];

/** The package's own command, unless `TREEGLOB` names one that starts faster. */
const EXECUTABLE = process.env.TREEGLOB ?? COMMAND;

// It keeps each call's arguments, input, files, output and exit status.
const RECORDER = `#!/bin/bash
call=$(mktemp -d "$CALLS/XXXXXX")
cat > "$call/input"
mkdir "$call/files"
find . -maxdepth 1 -type f -exec cp -t "$call/files" {} + 2> /dev/null
printf '%s\\0' "$@" > "$call/arguments"
"$COMMAND" "$@" < "$call/input" > "$call/output"
status=$?
echo $status > "$call/status"
cat "$call/output"
exit $status
`;

const FLAGS = `ignore-case keys-only slurp overwrite keep-first expand merge-patch sort ids keep-empty
  single-root empty-string-arrays existing append insert if-missing decimal-comma index-keys mirror
  reverse detect-pairs sort-keys exact`;
const VALUES = `delimiter value gaps arrays keep ignore shape label children roots style separator empty
  from to depth type by with keep-last matching else vars source`;
const OPTIONS = {
  ...Object.fromEntries(FLAGS.split(/\s+/).map((name) => [name, { type: "boolean" }])),
  ...Object.fromEntries(VALUES.split(/\s+/).map((name) => [name, { type: "string" }])),
  compact: { type: "boolean", short: "c" },
  raw: { type: "boolean", short: "r" },
};

const READ = ["format", "slurp", "empty", "label", "children", "ids", "keepEmpty", "singleRoot"];
const GLOB = ["delimiter", "ignoreCase", "keysOnly", "types", "value"];

function jsonOrString(text) {
  try {
    return treeglob.parse(text, { format: "json" });
  } catch {
    return text;
  }
}

/** One recorded call. Its options are taken out as they are used, so that none is overlooked. */
class Call {
  constructor(folder, words) {
    const { values, positionals } = parseArgs({
      args: words,
      options: OPTIONS,
      allowPositionals: true,
    });
    const {
      from,
      type,
      depth,
      by,
      with: mask,
      else: fallback,
      "keep-last": keepLast,
      ...rest
    } = values;
    const camel = ([name, value]) => [
      name.replace(/-(.)/g, (_, initial) => initial.toUpperCase()),
      value,
    ];
    const mode = ["append", "insert", "if-missing"].find((name) => rest[name]);
    Reflect.deleteProperty(rest, mode);
    const renamed = {
      format: from,
      types: type?.split(","),
      depth: depth && Number(depth),
      keepLast: keepLast && Number(keepLast),
      by: by && [by.split(/=(?=[^=]*$)/)],
      fallback: fallback && jsonOrString(fallback),
      mask,
      mode,
    };
    const given = Object.entries({ ...rest, ...renamed }).filter(
      ([, value]) => value !== undefined,
    );
    this.options = Object.fromEntries(given.map(camel));
    this.operands = positionals;
    this.folder = folder;
    this.output = readFileSync(join(folder, "output"), "utf8");
    this.status = Number(readFileSync(join(folder, "status"), "utf8"));
  }

  take(...names) {
    const taken = Object.fromEntries(names.map((name) => [name, this.options[name]]));
    for (const name of names) Reflect.deleteProperty(this.options, name);
    return taken;
  }

  file(index) {
    const name = this.operands[index] ?? "-";
    return join(this.folder, name === "-" ? "input" : `files/${name}`);
  }

  data(index) {
    this.reading ??= this.take(...READ);
    return treeglob.parse(readFileSync(this.file(index)), {
      ...this.reading,
      format: this.format(index),
    });
  }

  format(index) {
    const extension = /\.(\w+)(\.gz)?$/.exec(this.operands[index] ?? "")?.[1];
    return this.reading.format ?? extension;
  }

  glob() {
    return new Glob(this.operands[0], {
      ...this.take(...GLOB.slice(1)),
      delimiter: this.options.delimiter,
    });
  }

  /** Runs a function of `stream`, and compares the bytes. */
  streamed(index, run, ...operands) {
    const target = join(this.folder, "ours");
    run(this.file(index), target, ...operands, this.options);
    assert.equal(readFileSync(target, "utf8"), this.output);
  }

  /** Compares a result of a function on objects with what the command has printed. */
  same(result) {
    assert.deepEqual(
      result,
      treeglob.parse(this.output, { format: this.options.to ?? this.format(0) }),
    );
  }

  /** Makes an edit in the text, and if that is one JSON document, in its objects too. */
  edited(index, edit) {
    this.streamed(index, stream.edit, edit);
    this.onObjects(index, (data) => edit.apply(data));
  }

  onObjects(index, work) {
    const text = readFileSync(this.file(index), "utf8");
    const isForText = (name) => name !== "compact" && name !== "gaps";
    if (Object.keys(this.options).some(isForText) || !isJson(text) || !isJson(this.output)) return;
    const result = work(treeglob.parse(text), { gaps: this.options.gaps });
    assert.deepEqual(result, treeglob.parse(this.output));
  }
}

function isJson(text) {
  try {
    return JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

/** For each command, the most operands that can be replayed, and how. */
const REPLAYS = {
  filter: [
    2,
    (call, glob = call.glob()) => {
      call.streamed(1, stream.filter, glob);
      call.onObjects(1, (data, options) => glob.filter(data, options));
    },
  ],
  get: [2, (call) => call.streamed(1, stream.get, call.glob())],
  find: [
    2,
    (call, glob = call.glob()) => {
      const data = call.data(1);
      const printed = call.output.split("\n").slice(0, -1);
      if (["jsonl", "csv"].includes(call.format(1)) && !call.reading.slurp) {
        assert.equal(data.flatMap((record) => glob.scan(record)).length, printed.length);
      } else {
        // An object has keys such as "7" first, so the order may differ.
        assert.deepEqual(
          glob
            .scan(data)
            .map(({ path }) => path)
            .sort(),
          printed.sort(),
        );
      }
    },
  ],
  flatten: [1, (call) => call.streamed(0, stream.flatten)],
  unflatten: [1, (call) => call.streamed(0, stream.unflatten)],
  convert: [1, (call) => call.streamed(0, stream.convert)],
  remove: [2, (call) => call.edited(1, Edit.remove(call.glob(), call.take("gaps")))],
  set: [
    3,
    (call) => {
      call.edited(
        2,
        Edit.set(call.glob(), jsonOrString(call.operands[1]), call.take("mode", "existing")),
      );
    },
  ],
  move: [
    3,
    (call) => call.edited(2, Edit.move(call.glob(), call.operands[1], call.take("overwrite"))),
  ],
  copy: [
    3,
    (call) => {
      const { source, overwrite } = call.take("source", "overwrite");
      const data = source && Document.open(join(call.folder, "files", source)).data;
      call.edited(2, Edit.copy(call.glob(), call.operands[1], { source: data, overwrite }));
    },
  ],
  cast: [
    3,
    (call) => {
      const options = call.take(
        "fallback",
        "decimalComma",
        "indexKeys",
        "mirror",
        "reverse",
        "detectPairs",
        "overwrite",
      );
      call.edited(2, Edit.cast(call.glob(), call.operands[1], options));
    },
  ],
  redact: [
    2,
    (call) =>
      call.edited(1, Edit.redact(call.glob(), call.take("mask", "keepLast", "matching", "exact"))),
  ],
  merge: [
    2,
    (call) => {
      const options = call.take("arrays", "by", "keepFirst", "expand", "mergePatch");
      call.same(treeglob.merge(call.data(0), call.data(1), options));
    },
  ],
  collapse: [
    1,
    (call) => call.same(treeglob.collapse(call.data(0), call.take("emptyStringArrays"))),
  ],
  align: [
    2,
    (call) => {
      assert.equal(
        JSON.stringify(treeglob.align(call.data(1), call.data(0))),
        JSON.stringify(JSON.parse(call.output)),
      );
    },
  ],
  contains: [
    2,
    (call) => assert.equal(treeglob.contains(call.data(1), call.data(0)), call.status === 0),
  ],
  diff: [
    2,
    (call) => {
      const line = (sign, path, node) =>
        `${sign} ${path} = ${treeglob.stringify(node, { compact: true })}`;
      const lines = treeglob
        .diff(call.data(0), call.data(1), call.take("ignore"))
        .flatMap((each) => [
          "old" in each ? line("-", each.path, each.old) : "",
          "new" in each ? line("+", each.path, each.new) : "",
        ]);
      assert.equal(lines.join(""), call.output);
    },
  ],
  check: [
    2,
    (call) => {
      const lines = treeglob
        .check(call.data(1), call.data(0))
        .map(({ path, message }) => `${path}: ${message}\n`);
      assert.equal(lines.join(""), call.output);
    },
  ],
  render: [
    1,
    (call) => {
      const variables = call.options.vars
        ? Document.open(join(call.folder, "files", call.options.vars)).data
        : {};
      call.same(treeglob.render(call.data(0), variables));
    },
  ],
  repair: [
    1,
    (call) =>
      assert.deepEqual(
        treeglob.repair(readFileSync(call.file(0))).data,
        treeglob.parse(call.output),
      ),
  ],
  tree: [
    1,
    (call) => {
      const { label, children } = call.options;
      const data = call.data(0);
      const shape = call.format(0) === "outline" ? "nodes" : undefined;
      assert.equal(
        `${treeglob.tree(data, { shape, label, children, ...call.options })}\n`,
        call.output,
      );
    },
  ],
  globs: [
    3,
    ({ operands: [action, first, second], output }) => {
      const answers = {
        normalize: () => new Glob(first).normalize(),
        union: () => new Glob(first).union(new Glob(second)),
        allows: () => new Glob(first).decidingPattern(second) ?? "",
        regex: () => new Glob(first).toRegex().source.replaceAll("\\/", "/"),
        steps: () => JSON.stringify(treeglob.steps(first)),
      };
      assert.equal(String(answers[action]()), output.trimEnd());
    },
  ],
};

test(
  "the specification's examples",
  { skip: !existsSync(CHECK) && "needs ../shared" },
  (context) => {
    context.mock.method(process, "emitWarning", () => {});
    const calls = folderWith();
    const recorder = join(folderWith({ recorder: RECORDER }), "recorder");
    chmodSync(recorder, 0o755);
    spawnSync("python3", [CHECK, recorder, ...PAGES], {
      env: { ...process.env, CALLS: calls, COMMAND: EXECUTABLE },
    });

    const [agreed, faults] = [[], []];
    for (const folder of readdirSync(calls).map((name) => join(calls, name))) {
      const [name, ...words] = readFileSync(join(folder, "arguments"), "utf8")
        .split("\0")
        .slice(0, -1);
      const [most, replay] = REPLAYS[name] ?? [-1];
      let call;
      try {
        call = new Call(folder, words);
      } catch (error) {
        if (error.code?.startsWith("ERR_PARSE_ARGS")) continue;
        throw error;
      }
      if (call.operands.length > most) continue;
      try {
        if (call.status === 2) assert.throws(() => replay(call), treeglob.TreeglobError);
        else replay(call);
        agreed.push(name);
      } catch (fault) {
        faults.push(`${name} ${words.join(" ")}: ${fault.message}`);
      }
    }
    context.diagnostic(`${agreed.length} of ${readdirSync(calls).length} calls were compared`);
    assert.equal(faults.join("\n"), "");
    assert.deepEqual([...new Set(agreed)].sort(), Object.keys(REPLAYS).sort());
    assert.ok(agreed.length > readdirSync(calls).length / 2);
  },
);
