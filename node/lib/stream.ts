/**
 * Commands from one file to another, which build no objects.
 *
 * JSON and JSON Lines of any size need little memory. The target is replaced atomically, and only if
 * all went well.
 */

import type { Edit } from "./edit";
import { call, usage } from "./errors";
import type { FilterOptions } from "./glob";
import { native } from "./native";
import { pathOf, writeOptions } from "./options";
import type {
  FilePath,
  FlattenOptions,
  Format,
  Patterns,
  ReadOptions,
  UnflattenOptions,
} from "./types";

export interface StreamOptions extends ReadOptions {
  /** The target's format. By default its extension names it, or else it is as with the command. */
  to?: Format;
  /** Whether JSON is on one line. */
  compact?: boolean;
  /** Whether a bad line of JSON Lines, CSV or TSV is left out with a warning. */
  skipInvalid?: boolean;
  /** How many threads may work on JSON Lines or a log. */
  threads?: number;
}

export interface QueryOptions extends StreamOptions {
  /** Whether a string that holds JSON is seen as that value. */
  embedded?: boolean;
}

/** Of `fields`, `template`, `keys` and `length`, only one may be given. */
export interface GetOptions extends QueryOptions {
  /** Whether strings are written without quotes. */
  raw?: boolean;
  /** The most results that are written. */
  max?: number;
  /** Whether all results are gathered into one array. */
  array?: boolean;
  skipNulls?: boolean;
  /** What is written for a document in which nothing is selected. */
  fallback?: unknown;
  /** Writes an object with these members of each result. Each is a `PATH` or a `NAME=PATH`. */
  fields?: string | readonly string[];
  /** Writes a line for each result, with each `{{PATH}}` filled in. */
  template?: string;
  /** Writes the keys or indexes of each result. */
  keys?: boolean;
  /** Writes how many members, elements or characters each result has. */
  length?: boolean;
}

export interface FindOptions extends QueryOptions {
  /** Whether each path is followed by its node. */
  values?: boolean;
  /** Whether a path is written as an array of its steps. */
  steps?: boolean;
  /** The most results that are written. */
  max?: number;
}

/** Writes the allowed nodes and the containers that lead to them. Returns whether there are any. */
export function filter(
  source: FilePath,
  target: FilePath,
  patterns: Patterns,
  options: QueryOptions & FilterOptions = {},
): boolean {
  return query("filter", source, target, writeOptions(options, { patterns }));
}

/** Writes each selected node, or the first `max` of them. Returns whether there are any. */
export function get(
  source: FilePath,
  target: FilePath,
  patterns: Patterns,
  options: GetOptions = {},
): boolean {
  return query("get", source, target, writeOptions(options, { patterns }));
}

/** Writes the path of each selected node. Returns whether there are any. */
export function find(
  source: FilePath,
  target: FilePath,
  patterns: Patterns,
  options: FindOptions = {},
): boolean {
  return query("find", source, target, writeOptions(options, { patterns }));
}

/** Writes a `path = value` line for each leaf, or flat objects if a format is asked for. */
export function flatten(
  source: FilePath,
  target: FilePath,
  options: QueryOptions & FlattenOptions = {},
): void {
  query("flatten", source, target, writeOptions(options));
}

/** Restores nested data from lines or flat objects. */
export function unflatten(
  source: FilePath,
  target: FilePath,
  options: QueryOptions & UnflattenOptions = {},
): void {
  query("unflatten", source, target, writeOptions(options));
}

/** Writes the data in another format. */
export function convert(
  source: FilePath,
  target: FilePath,
  options: QueryOptions & { sortKeys?: boolean } = {},
): void {
  query("convert", source, target, writeOptions(options));
}

/**
 * Makes an edit in each document or record, and returns whether anything matched.
 *
 * If `target` is `null`, the source is replaced. All other text stays as it was, unless another format
 * or `compact` is asked for.
 */
export function edit(
  source: FilePath,
  target: FilePath | null,
  edit: Edit,
  options: StreamOptions = {},
): boolean {
  // A variable that was never set must not lead to the source being overwritten.
  if (target === undefined) throw usage("the target is missing; null edits the source in place");
  const given = writeOptions(options);
  return call(() =>
    edit.compiled.applyFile(pathOf(source), target === null ? null : pathOf(target), given),
  );
}

function query(kind: string, source: FilePath, target: FilePath, options: string): boolean {
  return call(() => native.queryFile(kind, pathOf(source), pathOf(target), options));
}
