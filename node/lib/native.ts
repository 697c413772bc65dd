/** Loads the native part, which is written in Rust in `../src`, and declares its types. */

import { existsSync } from "node:fs";
import { join } from "node:path";

import type { Text } from "./types";

/** JSON text, as `wire.ts` writes and reads it. */
type Json = string;

export interface NativeGlob {
  rewrite(data: Json, removes: boolean, options: Json): Json;
  get(data: Json): Json;
  find(data: Json): Json;
  scan(data: Json): Json;
  rewriteJson(text: Text, removes: boolean, options: Json): unknown;
  getJson(text: Text, options: Json): string[];
  normalize(): string;
  union(others: Json[]): string;
  allows(path: string): boolean;
  decidingPattern(path: string): string | null;
  toRegex(): string;
}

export interface NativeEdit {
  apply(data: Json, listsReplaced: boolean): Json;
  applyText(text: Text, options: Json): unknown;
  applyFile(source: string, target: string | null, options: Json): boolean;
}

export interface NativeDocument {
  format(): string;
  delimiter(): string | null;
  text(): string;
  value(): Json;
  values(): Json;
  apply(edit: NativeEdit): boolean;
  save(path: string | null): void;
}

interface Native {
  Glob: new (options: Json) => NativeGlob;
  Edit: new (kind: string, options: Json, document?: NativeDocument) => NativeEdit;
  Document: {
    parse(text: Text, options: Json): NativeDocument;
    open(path: string, options: Json): NativeDocument;
  };

  escape(text: Json): Json;
  steps(options: Json): Json;
  spellPath(steps: Json): string;

  keys(data: Json): Json;
  renameKeys(data: Json, options: Json): Json;
  flatten(data: Json, options: Json): Json;
  unflatten(flat: Json, options: Json): Json;
  leaves(data: Json, options: Json): Json;
  fromLeaves(entries: Json, options: Json): Json;
  collapse(data: Json, options: Json): Json;
  align(data: Json, reference: Json): Json;
  contains(data: Json, part: Json): boolean;
  diff(before: Json, after: Json, options: Json): Json;
  jsonPatch(before: Json, after: Json, options: Json): Json;
  check(data: Json, shape: Json, options: Json): Json;
  trim(data: Json, shape: Json): Json;
  render(template: Json, variables: Json, options: Json): Json;
  templateVariables(template: Json, options: Json): Json;
  tree(data: Json, options: Json): Json;

  flattenJson(text: Text, options: Json): unknown;
  parse(text: Text, options: Json): Json;
  stringify(data: Json, options: Json): string;
  repair(text: Text, options: Json): Json;

  queryFile(kind: string, source: string, target: string, options: Json): boolean;
  dataFiles(folder: string, options: Json): string[];
  readDir(
    path: string,
    options: Json,
    filter: ((entry: Json) => boolean) | undefined,
    isDrawing: boolean,
  ): Json;

  takeWarnings(): Json | null;
  runCommand(words: string[]): number;
}

const platform = `${process.platform}-${process.arch}`;
const file = join(__dirname, `treeglob.${platform}.node`);
if (!existsSync(file)) {
  throw new Error(`this package of treeglob was not built for ${platform}; install it from source`);
}

// eslint-disable-next-line @typescript-eslint/no-require-imports -- `import` cannot load an addon.
export const native: Native = require(file);
