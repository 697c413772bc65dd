/** Reading, writing and repairing text. */

import { call } from "./errors";
import { native } from "./native";
import { checkText, writeOptions } from "./options";
import type { Data, FormatOptions, ReadOptions, Text } from "./types";
import { Wire } from "./wire";

export interface WriteOptions extends FormatOptions {
  /** Whether JSON is on one line. */
  compact?: boolean;
  sortKeys?: boolean;
}

/** One thing that `repair` changed or left out, with its place in the text. */
export interface Fix {
  kind: string;
  message: string;
  line: number;
  column: number;
}

/** What `repair` made of a text. If that held several documents, `data` is an array of them. */
export interface Repaired {
  data: Data;
  json: string;
  fixes: Fix[];
}

/**
 * Returns the document of a text, or an array of its records. An integer that is too large for a
 * number becomes a `BigInt`. Bytes may be compressed, or in UTF-16.
 */
export function parse(text: Text, options: ReadOptions = {}): Data {
  const given = writeOptions(options);
  return new Wire().read(call(() => native.parse(checkText(text), given)));
}

/** Writes data as the text of a file, with a line end after its last line. */
export function stringify(data: unknown, options: WriteOptions = {}): string {
  const json = new Wire().write(data, { undefinedAs: "absent" });
  return call(() => native.stringify(json, writeOptions(options)));
}

/** Turns text that a language model or a person meant as JSON into JSON, and lists each fix. */
export function repair(
  text: Text,
  options: Pick<ReadOptions, "allowNan" | "encoding"> = {},
): Repaired {
  const given = writeOptions(options);
  return new Wire().read(call(() => native.repair(checkText(text), given)));
}
