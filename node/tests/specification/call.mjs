// A recorded call of the command, with its flags as the options of the package.

import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";

import { dataFiles, Document, Glob, parse } from "treeglob";

const SWITCHES = `allow-nan append array comments compact:c count decimal-comma dirs-only embedded
  empty-string-arrays entries existing expand hash ids if-missing ignore-case in-place:i insert json
  json-patch keep-empty keys keys-only length merge-patch must-match no-header no-quotes optional
  overwrite quiet:q raw:r recursive:R render reverse single-root skip-invalid slurp:s sort steps
  string trim unique unordered values variables yaml`;
const VALUES = `also arrays attributes by children comment default delimiter depth else empty encoding
  exclude:e fields from gaps glob:g ignore into keep keep-last label matching max only output:o
  path:p pattern-file:f replace roots separator shape source style template to type value value-file
  var vars with`;

const flags = (list, type) =>
  list.split(/\s+/).map((flag) => {
    const [name, short] = flag.split(":");
    return [name, { type, multiple: name === "var", ...(short && { short }) }];
  });
const FLAGS = Object.fromEntries([...flags(SWITCHES, "boolean"), ...flags(VALUES, "string")]);

const READING = `format slurp allowNan encoding comment empty noHeader noQuotes label children ids
  keepEmpty singleRoot`.split(/\s+/);

const list = (text) => text.split(",");
const pairs = (texts) => Object.fromEntries(texts.map((text) => text.split(/=(.*)/s, 2)));

/** The flags whose option has another name, or a value that is not their text. */
const CONVERSIONS = {
  attributes: ["attributes", list],
  default: ["fallback", jsonOrString],
  depth: ["depth", Number],
  else: ["fallback", jsonOrString],
  from: ["format", String],
  keepLast: ["keepLast", Number],
  max: ["max", Number],
  optional: ["skipNulls", Boolean],
  type: ["types", list],
  var: ["vars", pairs],
  vars: ["varsFile", String],
  with: ["mask", String],
};

export function jsonOrString(text) {
  try {
    return parse(text, { format: "json" });
  } catch {
    return text;
  }
}

function option([flag, value]) {
  const camel = flag.replace(/-(.)/g, (_, initial) => initial.toUpperCase());
  const [name, convert] = CONVERSIONS[camel] ?? [camel, (same) => same];
  return [name, convert(value)];
}

/** The text of each file below a folder. */
function contents(folder) {
  const isFile = (name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile();
  const names = readdirSync(folder, { recursive: true }).filter(isFile).sort();
  return names.map((name) => [name, readFileSync(join(folder, name), "latin1")]);
}

/** Options and operands are taken out as they are used, so that none is overlooked. */
export class Call {
  #recorded;
  #options;
  #reading;

  /** @param {import("./recording.mjs").Recorded} recorded */
  constructor(recorded) {
    const [command, ...args] = recorded.words;
    const { values, positionals } = parseArgs({ args, options: FLAGS, allowPositionals: true });
    this.#recorded = recorded;
    this.#options = Object.fromEntries(Object.entries(values).map(option));
    this.command = command;
    this.operands = positionals;
    this.output = recorded.output.toString();
    this.status = recorded.status;
    this.key = recorded.key;
    process.chdir(join(recorded.folder, "before"));
  }

  /** Returns those of these options that were given. */
  take(...names) {
    const given = names.filter((name) => Object.hasOwn(this.#options, name));
    const taken = Object.fromEntries(given.map((name) => [name, this.#options[name]]));
    for (const name of given) Reflect.deleteProperty(this.#options, name);
    return taken;
  }

  takeRest() {
    return this.take(...Object.keys(this.#options));
  }

  /** Fails if a replay has left something out. The layout of objects does not count. */
  finish() {
    this.take("compact", "quiet");
    assert.deepEqual([this.#options, this.operands], [{}, []]);
  }

  /** Takes the patterns, from the next operand or from a file. */
  glob() {
    const { patternFile, vars, ...options } = this.take(
      ...["patternFile", "vars", "ignoreCase", "keysOnly", "types", "value"],
    );
    const patterns = patternFile ? readFileSync(patternFile, "utf8") : this.operands.shift();
    const { delimiter } = this.#options;
    return new Glob(patterns, { ...options, delimiter, variables: vars, comments: !!patternFile });
  }

  /** Takes the next operand, and returns its path. Standard input is a file too. */
  file() {
    const name = this.operands.shift() ?? "-";
    return name === "-" ? join(this.#recorded.folder, "input") : name;
  }

  /** Takes all further operands. */
  files() {
    const { recursive, glob } = this.take("recursive", "glob");
    const named = Array.from({ length: Math.max(this.operands.length, 1) }, () => this.file());
    return recursive ? named.flatMap((folder) => dataFiles(folder, { globs: glob })) : named;
  }

  /** Takes the next operand, and reads it. */
  document() {
    this.#reading ??= this.take(...READING);
    return Document.open(this.file(), this.#reading);
  }

  data() {
    return this.document().data;
  }

  /** Returns what a function of `stream` returns and writes for one file. */
  streamed(run, file, ...rest) {
    const target = join(this.#recorded.folder, "written");
    const matched = run(file, target, ...rest);
    return { matched, bytes: readFileSync(target) };
  }

  /** Compares bytes or a text with what the command has printed. */
  printed(text) {
    if (this.status === 2) return;
    assert.equal(Buffer.from(text).toString("latin1"), this.#recorded.output.toString("latin1"));
  }

  /** Compares data with what the command has printed. */
  same(data, format) {
    if (this.status !== 2) assert.deepEqual(data, parse(this.output, { format }));
  }

  /** Compares the files with those that the command has left. */
  sameFiles() {
    assert.deepEqual(contents("."), contents(join(this.#recorded.folder, "after")));
  }
}
