/** Reshaping, comparing and checking data, and filling templates. */

import { call } from "./errors";
import { native } from "./native";
import { writeOptions } from "./options";
import type { Data, PathOptions, Patterns } from "./types";
import { Wire } from "./wire";

/** A node that was added, removed or changed. */
export interface Difference {
  kind: "added" | "removed" | "changed";
  /** Its place in the old value, or in the new one if it was added. */
  path: string;
  old?: Data;
  new?: Data;
}

export interface DiffOptions extends PathOptions {
  /** The nodes that are not compared. */
  ignore?: Patterns;
}

/** One operation of a JSON Patch. */
export interface PatchOperation {
  op: "add" | "remove" | "replace";
  path: string;
  value?: Data;
}

/** A place at which data does not have its shape. */
export interface Failure {
  path: string;
  message: string;
}

/** Where data is judged, a member that is `undefined` counts as missing. */
const JUDGED = { undefinedAs: "absent" } as const;

/** Returns a copy in which the objects in each array are merged into one. */
export function collapse(data: unknown, options: { emptyStringArrays?: boolean } = {}): Data {
  const wire = new Wire();
  const json = wire.write(data);
  return wire.read(call(() => native.collapse(json, writeOptions(options))));
}

/** Returns a copy whose keys are in the order of `reference`, at every depth. Other keys follow. */
export function align(data: unknown, reference: unknown): Data {
  const wire = new Wire();
  const operands = [wire.write(data), wire.write(reference)] as const;
  return wire.read(call(() => native.align(...operands)));
}

/** Returns whether all of `part` is in the data. Arrays must have the same length. */
export function contains(data: unknown, part: unknown): boolean {
  const operands = both(new Wire(), data, part);
  return call(() => native.contains(...operands));
}

/**
 * Returns the differences between two values. The order of keys does not count, and with `unordered`
 * nor does that of elements.
 */
export function diff(
  before: unknown,
  after: unknown,
  options: DiffOptions & { unordered?: boolean } = {},
): Difference[] {
  const wire = new Wire();
  const operands = both(wire, before, after);
  return wire.read(call(() => native.diff(...operands, writeOptions(options))));
}

/** Returns the JSON Patch (RFC 6902) that turns one value into another. */
export function jsonPatch(
  before: unknown,
  after: unknown,
  options: DiffOptions = {},
): PatchOperation[] {
  const wire = new Wire();
  const operands = both(wire, before, after);
  return wire.read(call(() => native.jsonPatch(...operands, writeOptions(options))));
}

/**
 * Returns each place at which the data does not have the shape.
 *
 * In a shape, a string names types joined by `|`: null, bool, number, integer, string, array, object,
 * leaf or any. `[S]` is an array of S. An object lists keys, which are optional if they end in `?`.
 */
export function check(data: unknown, shape: unknown, options: PathOptions = {}): Failure[] {
  const wire = new Wire();
  const operands = both(wire, data, shape);
  return wire.read(call(() => native.check(...operands, writeOptions(options))));
}

/** Returns a copy with only the keys that the shape declares. Data that fails `check` is an error. */
export function trim(data: unknown, shape: unknown): Data {
  const wire = new Wire();
  const operands = both(wire, data, shape);
  return wire.read(call(() => native.trim(...operands)));
}

/** Returns a copy of a template in which each `{{path}}` is filled from `variables`. */
export function render(template: unknown, variables: unknown, options: PathOptions = {}): Data {
  const wire = new Wire();
  const operands = [wire.write(template), wire.write(variables, JUDGED)] as const;
  return wire.read(call(() => native.render(...operands, writeOptions(options))));
}

/** Returns the names of the variables in a template, each once. */
export function templateVariables(template: unknown, options: PathOptions = {}): string[] {
  const wire = new Wire();
  const json = wire.write(template);
  return wire.read(call(() => native.templateVariables(json, writeOptions(options))));
}

function both(wire: Wire, first: unknown, second: unknown): [string, string] {
  return [wire.write(first, JUDGED), wire.write(second, JUDGED)];
}
