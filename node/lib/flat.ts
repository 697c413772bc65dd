/** Flattening and unflattening. */

import { call, usage } from "./errors";
import { native } from "./native";
import { checkText, checkOptions, writeOptions } from "./options";
import type {
  Data,
  FlattenOptions,
  JsonOptions,
  SameText,
  Step,
  Text,
  UnflattenOptions,
} from "./types";
import { hasTags, Wire } from "./wire";

export interface KeyOptions {
  /**
   * Gives a key its new name. It is called once for each different key. Two keys of one object must
   * not get the same name.
   */
  transformKey?: (key: string) => string;
}

/** Returns an object from the path of each leaf to the leaf. */
export function flatten(
  data: unknown,
  options: FlattenOptions & KeyOptions = {},
): Record<string, Data> {
  const { transformKey, ...rest } = checkOptions(options);
  const wire = new Wire();
  const json = wire.write(data);
  if (!transformKey && !hasTags(json)) return JSON.parse(flattenJson(json, rest));
  const given = writeOptions(rest, { names: transformKey && newNames(json, transformKey) });
  return wire.read(call(() => native.flatten(json, given)));
}

/** Flattens JSON text, and returns text of the same type with a flat object for each document. */
export function flattenJson<T extends Text>(
  text: T,
  options: FlattenOptions & JsonOptions = {},
): SameText<T> {
  const given = writeOptions(options);
  return call(() => native.flattenJson(checkText(text), given)) as SameText<T>;
}

/** Builds nested data from an object whose keys are paths. This is the inverse of `flatten`. */
export function unflatten(flat: object, options: UnflattenOptions & KeyOptions = {}): Data {
  const { transformKey, ...rest } = checkOptions(options);
  const wire = new Wire();
  const json = wire.write(flat);
  const result = wire.read(call(() => native.unflatten(json, writeOptions(rest))));
  if (!transformKey) return result;
  const nested = wire.write(result);
  const given = writeOptions({ names: newNames(nested, transformKey) });
  return wire.read(call(() => native.renameKeys(nested, given)));
}

/** Returns each leaf with the steps that lead to it. */
export function leaves(data: unknown, options: FlattenOptions = {}): [Step[], Data][] {
  const wire = new Wire();
  const json = wire.write(data);
  return wire.read(call(() => native.leaves(json, writeOptions(options))));
}

/** Builds nested data from leaves and their steps. This is the inverse of `leaves`. */
export function fromLeaves(
  entries: readonly (readonly [readonly Step[], unknown])[],
  options: Pick<UnflattenOptions, "gaps" | "overwrite"> = {},
): Data {
  const wire = new Wire();
  const json = wire.write(entries);
  return wire.read(call(() => native.fromLeaves(json, writeOptions(options))));
}

/** @internal */
export function keysOf(json: string): string[] {
  return new Wire().read(call(() => native.keys(json)));
}

function newNames(json: string, transformKey: (key: string) => string): string[] {
  return keysOf(json).map((key) => {
    const name = transformKey(key);
    if (typeof name !== "string") throw usage("transformKey must return a string");
    return name;
  });
}
