/** Converts the options and the other arguments of a call for the native part. */

import { fileURLToPath } from "node:url";
import { types } from "node:util";

import { usage } from "./errors";
import type { FilePath, Text } from "./types";
import { isContainer, Wire } from "./wire";

/** The arguments that each `Glob` was made from. They stand for it where it is an option. */
export const globArguments = new WeakMap<object, object>();

/** The options that the package's own functions pass on beside those of the user. */
type Operands = Record<string, unknown>;

/**
 * Writes options as JSON. The native part knows their defaults, and refuses those that it does not
 * know. `wire` is needed if they hold data that is to come back.
 */
export function writeOptions(options: object, operands: Operands = {}, wire = new Wire()): string {
  checkOptions(options);
  const taken = Object.keys(operands).find((name) => Object.hasOwn(options, name));
  if (taken !== undefined) throw usage(`there is no option "${taken}"`);
  const given = Object.entries({ ...options, ...operands });
  const converted = given.map(([name, value]) => [name, asData(name, value)]);
  return wire.write(Object.fromEntries(converted), { undefinedAs: "absent" });
}

/** Fails unless the options are a plain object. Those of any other object would be overlooked. */
export function checkOptions<T>(options: T): T {
  if (!isContainer(options) || Array.isArray(options)) throw usage("the options must be an object");
  return options;
}

function asData(name: string, given: unknown): unknown {
  if (given === undefined || given === null) return given;
  switch (name) {
    case "patterns":
    case "keep":
    case "into":
    case "ignore":
    case "glob":
    case "lists":
      return patternsAsData(given);
    case "exclude":
      return [given].flat().map(regexAsData);
    case "matching":
    case "regex":
      return regexAsData(given);
    case "hashKey":
      return types.isUint8Array(given) ? [...given] : given;
    default:
      return given;
  }
}

export function patternsAsData(given: object): unknown {
  return globArguments.get(given) ?? given;
}

function regexAsData(given: unknown): unknown {
  if (!types.isRegExp(given)) return given;
  const flags = given.flags.replace(/[^ims]/g, "");
  return flags === "" ? given.source : `(?${flags})${given.source}`;
}

/** Returns the text, or fails if it is neither a string nor bytes. */
export function checkText(text: Text): Text {
  if (typeof text === "string") return text;
  if (!types.isUint8Array(text)) throw usage("expected a string or a Buffer");
  // Another thread could change shared memory while it is being read.
  return types.isSharedArrayBuffer(text.buffer) ? Buffer.from(text) : text;
}

export function pathOf(path: FilePath): string {
  return path instanceof URL ? fileURLToPath(path) : path;
}
