/** Converts the options and the other arguments of a call for the native part. */

import { fileURLToPath } from "node:url";
import { types } from "node:util";

import { usage } from "./errors";
import type { NativeDocument } from "./native";
import { regexAsData } from "./regex";
import type { FilePath, Text } from "./types";
import { isContainer, Wire } from "./wire";

/** The arguments that each `Glob` was made from. They stand for it where it is an option. */
export const globArguments = new WeakMap<object, object>();

/** The native part of each `Document`, for the edits that take nodes from one. */
export const nativeDocuments = new WeakMap<object, NativeDocument>();

/** The options that the package's own functions pass on beside those of the user. */
type Operands = Record<string, unknown>;

const WORD = /^\w+$/;

/**
 * Writes options as JSON. The native part knows their defaults, and refuses those that it does not
 * know. `wire` is needed if they hold data that is to come back.
 */
export function writeOptions(options: object, operands?: Operands, wire?: Wire): string {
  checkOptions(options);
  return (operands ? undefined : writeSimple(options)) ?? writeAny(options, operands, wire);
}

/** Writes options that are only flags and plain words, as most are, without the cost of a `Wire`. */
function writeSimple(options: object): string | undefined {
  let members = "";
  for (const name of Object.keys(options)) {
    const given = (options as Operands)[name];
    const isWord = typeof given === "string" && WORD.test(given);
    if (!WORD.test(name) || !(isWord || typeof given === "boolean")) return undefined;
    members += `${members && ","}"${name}":${isWord ? `"${given}"` : given}`;
  }
  return `{${members}}`;
}

function writeAny(options: object, operands: Operands = {}, wire = new Wire()): string {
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

/** Fails if a merge is given more arguments, as `Object.assign` could be. They would be lost. */
export function checkNoMore(more: unknown[]): void {
  if (more.length > 0) throw usage("merge takes one later value; merge the others in turn");
}

/** Returns what the caller's test has answered. A promise would always count as true. */
export function checkAnswer(name: string, answer: unknown): boolean {
  if (typeof (answer as Partial<PromiseLike<unknown>> | undefined)?.then === "function") {
    throw usage(`${name} must not be async: its answer is needed now`);
  }
  return Boolean(answer);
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

/** Returns the text, or fails if it is neither a string nor bytes. */
export function checkText(text: Text): Text {
  if (typeof text === "string") return text;
  if (!types.isUint8Array(text)) throw usage("expected a string or a Buffer");
  // Another thread could change shared memory while it is being read.
  return types.isSharedArrayBuffer(text.buffer) ? Buffer.from(text) : text;
}

export function pathOf(path: FilePath): string {
  if (typeof path !== "string" && !(path instanceof URL)) throw usage("expected a path or a URL");
  return path instanceof URL ? fileURLToPath(path) : path;
}
