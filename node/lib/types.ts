/** The types that several functions share. Options are named after those of the command. */

import type { Glob } from "./glob";

/** The type of a result that depends on the patterns, as that of `JSON.parse` depends on the text. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Data = any;

/** A key or an index. */
export type Step = string | number;
/** A compiled list, or the text of one. Several strings make one list. */
export type Patterns = Glob | string | readonly string[];
export type FilePath = string | URL;
export type Text = string | Uint8Array;
/** A string for a string, and a `Buffer` of UTF-8 for bytes. */
export type SameText<T extends Text> = T extends string ? string : Buffer;

/** Whether later elements move up where one is dropped or missing, or `null` fills the gap. */
export type Gaps = "close" | "null";
/** Whether an index is written as `a[0]` or as `a.0`, or arrays are leaves. */
export type Arrays = "brackets" | "dots" | "keep";

export type Format =
  | "json"
  | "jsonc"
  | "jsonl"
  | "yaml"
  | "toml"
  | "csv"
  | "tsv"
  | "lines"
  | "outline"
  | "log"
  | "env"
  | "properties"
  | "ini"
  | "frontmatter"
  | "xml"
  | "table";

export interface PathOptions {
  /** The text between the steps of a path. The default is a dot. */
  delimiter?: string;
}

export interface JsonOptions {
  /** Whether JSON may have `NaN`, `Infinity` and `-Infinity`. */
  allowNan?: boolean;
}

/** The options that apply to both reading and writing. */
export interface FormatOptions extends PathOptions, JsonOptions {
  /** Without one, the format is detected when reading, and is JSON when writing. */
  format?: Format;
  /** CSV and TSV: the character between cells. */
  separator?: string;
  /** CSV, TSV and properties: whether a header or a key is one key, and not a path. */
  flat?: boolean;
  /** CSV and TSV: whether a cell that looks like a formula is taken as it is. */
  rawCells?: boolean;
  /** CSV and TSV: whether each row is an array. */
  noHeader?: boolean;
  /** CSV and TSV: whether quotes are plain characters. */
  noQuotes?: boolean;
  /** Outlines: the key of a node's label. The default is `text`. */
  label?: string;
  /** Outlines: the key of a node's children. The default is `children`. */
  children?: string;
  /** Outlines: whether an empty line is a node. */
  keepEmpty?: boolean;
}

export interface ReadOptions extends FormatOptions {
  /** The encoding of bytes, such as `shift_jis`. UTF-8, UTF-16 and UTF-32 are detected. */
  encoding?: string;
  /** Whether all documents or records are read as one array. */
  slurp?: boolean;
  /** CSV, TSV, env, properties, INI and XML: whether every value is a string. */
  strings?: boolean;
  /** CSV and TSV: what an empty cell becomes. */
  empty?: "null" | "string" | "omit";
  /** CSV and TSV: the character that starts a comment line. */
  comment?: string;
  /** Outlines: whether each node gets an `id` and a `parentId`. */
  ids?: boolean;
  /** Outlines: whether the one top-level node is read, and not an array. */
  singleRoot?: boolean;
  /** XML: the elements that are always read as an array. */
  lists?: Patterns;
}

export interface FlattenOptions extends PathOptions {
  arrays?: Arrays;
  /** The most steps that a path has. */
  depth?: number;
  /** The nodes that are leaves, whatever they hold. */
  keep?: Patterns;
}

export interface UnflattenOptions extends PathOptions {
  /** Which spelling is an index. By default both are. */
  arrays?: Arrays;
  /** What becomes of missing indexes. The default is `null`. */
  gaps?: Gaps;
  /** Whether the later of two values for one path wins. Otherwise that is an error. */
  overwrite?: boolean;
  /** Whether the keys inside the values are paths too. */
  nested?: boolean;
}

export interface StyleOptions {
  /** Whether the top-level nodes have branch marks. */
  roots?: "branch" | "bare";
  style?: "unicode" | "ascii" | "plain";
  /** Marks of your own: a branch, a last branch, a pipe and a space. */
  chars?: readonly [string, string, string, string];
  /** The text between a key and its value. */
  separator?: string;
  /** The text that marks a cycle. */
  circular?: string;
}
