/**
 * Converts between objects and the JSON text that the native part takes and gives. `../src/wire.rs`
 * describes the tagged strings that stand for what JSON cannot hold.
 *
 * Results are built by `JSON.parse`, for which `__proto__` is an ordinary key. So no operation can
 * change a prototype.
 */

import { types } from "node:util";

import { ObjectError, TreeglobError } from "./errors";
import { native } from "./native";
import type { Step } from "./types";

/** The same limit as the library has for text. */
const MAX_DEPTH = 1000;
/** A sparse array, or objects that share their children, can stand for more than fits in memory. */
const MAX_NODES = 50_000_000;
const TAG = "\0";

export type Container = Record<Step, unknown>;

interface WriteOptions {
  /** What `undefined` becomes: itself, `null`, or nothing as in `JSON.stringify`. */
  undefinedAs?: "leaf" | "null" | "absent";
  /** Returns what stands in the place of a circular reference. Without it, that is an error. */
  markCycle?: (node: object, target: string) => unknown;
}

/** The conversions of one call, which share the leaves that JSON cannot hold. */
export class Wire {
  /** The steps to each `Buffer` that has been written. */
  readonly bufferSteps: Step[][] = [];
  readonly #leaves: unknown[];

  constructor(earlier?: Wire) {
    this.#leaves = earlier ? [...earlier.#leaves] : [];
  }

  write(data: unknown, options: WriteOptions = {}): string {
    return JSON.stringify(this.prepare(data, options) ?? null);
  }

  /** Checks the data, and returns it in a form that `JSON.stringify` writes without loss. */
  prepare(data: unknown, options: WriteOptions): unknown {
    return new Preparation(this.#leaves, this.bufferSteps, options).node(data);
  }

  read<T>(json: string): T {
    const value: unknown = JSON.parse(json);
    return (hasTags(json) ? this.#revive(value) : value) as T;
  }

  #revive(node: unknown): unknown {
    if (typeof node === "string") return node.startsWith(TAG) ? this.#untag(node) : node;
    if (typeof node === "object" && node !== null) {
      const container = node as Container;
      for (const key of Object.keys(container)) container[key] = this.#revive(container[key]);
    }
    return node;
  }

  #untag(text: string): unknown {
    const rest = text.slice(2);
    switch (text[1]) {
      case "i":
        return BigInt(rest);
      case "f":
        return Number(rest);
      case "u":
        return undefined;
      case "o":
        return this.#leaves[Number(rest)];
      default:
        return rest;
    }
  }
}

/** Whether JSON may have tagged strings. If not, the functions on JSON text can work on it. */
export function hasTags(json: string): boolean {
  return json.includes("\\u0000");
}

/** Whether an object is an array or a plain object, from this realm or another. */
export function isContainer(node: unknown): node is Container {
  if (typeof node !== "object" || node === null) return false;
  if (Array.isArray(node)) return true;
  const prototype: unknown = Object.getPrototypeOf(node);
  return (
    prototype === Object.prototype ||
    prototype === null ||
    Object.getPrototypeOf(prototype) === null
  );
}

export function spellPath(steps: Step[]): string {
  return native.spellPath(JSON.stringify(steps));
}

/** One walk over some data. A container is copied only if something in it must be replaced. */
class Preparation {
  readonly #leaves: unknown[];
  readonly #bufferSteps: Step[][];
  readonly #options: WriteOptions;
  readonly #ancestors: object[] = [];
  /** The step into each of the ancestors. */
  readonly #steps: Step[] = [];
  #nodes = 0;

  constructor(leaves: unknown[], bufferSteps: Step[][], options: WriteOptions) {
    this.#bufferSteps = bufferSteps;
    this.#leaves = leaves;
    this.#options = options;
  }

  node(node: unknown): unknown {
    switch (typeof node) {
      case "string":
        return node.charCodeAt(0) === 0 ? `${TAG}s${node}` : node;
      case "number":
        if (Object.is(node, -0)) return `${TAG}f-0`;
        return Number.isFinite(node) ? node : `${TAG}f${node}`;
      case "boolean":
        return node;
      case "bigint":
        return `${TAG}i${node}`;
      case "undefined":
        if (this.#options.undefinedAs === "absent") return undefined;
        return this.#options.undefinedAs === "null" ? null : `${TAG}u`;
      default:
        if (node === null) return node;
        return isContainer(node) ? this.#container(node) : this.#otherObject(node);
    }
  }

  /**
   * Any object but a `Date` or a `Buffer` is refused, because it might hold what a list denies. Those
   * two come back as copies, which have none of the properties and methods that were added to them.
   */
  #otherObject(node: unknown): string {
    if (types.isDate(node) && Object.keys(node).length === 0) {
      const copy = new Date(Date.prototype.getTime.call(node));
      return this.#leaf(copy, copy.toJSON() ?? "Invalid Date");
    }
    if (types.isUint8Array(node)) {
      const copy = new Uint8Array(node);
      const buffer = Buffer.from(copy.buffer);
      this.#bufferSteps.push(this.#steps.slice(0, this.#ancestors.length));
      return this.#leaf(Buffer.isBuffer(node) ? buffer : copy, buffer.toString("base64"));
    }
    const type = typeof node === "object" ? Object.getPrototypeOf(node).constructor?.name : "";
    const reason = `a value of type ${type || typeof node} is not data; convert it first`;
    throw new ObjectError({ kind: "type", reason, path: this.#path() });
  }

  #leaf(node: unknown, text: string): string {
    return `${TAG}o${this.#leaves.push(node) - 1}:${text}`;
  }

  #container(node: Container): unknown {
    const earlier = this.#ancestors.indexOf(node);
    if (earlier >= 0) return this.#cycle(node, earlier);
    if (this.#ancestors.length === MAX_DEPTH) {
      throw this.#limit(`nested too deep: the limit is ${MAX_DEPTH} levels`);
    }
    this.#ancestors.push(node);
    const prepared = Array.isArray(node) ? this.#array(node) : this.#object(node);
    this.#ancestors.pop();
    return prepared;
  }

  #array(node: unknown[]): unknown[] {
    const { length } = node;
    this.#count(length);
    const depth = this.#ancestors.length - 1;
    // `JSON.stringify` would call a `toJSON`, so a container that has one is always copied.
    let copy = "toJSON" in node ? Array.from(node) : undefined;
    for (let index = 0; index < length; index++) {
      this.#steps[depth] = index;
      const child = node[index];
      const prepared = this.node(child);
      if (prepared !== child) (copy ??= Array.from(node))[index] = prepared;
    }
    return copy ?? node;
  }

  #object(node: Container): Container {
    const keys = Object.keys(node);
    this.#count(keys.length);
    const depth = this.#ancestors.length - 1;
    let copy = "toJSON" in node ? { ...node } : undefined;
    for (const key of keys) {
      this.#steps[depth] = key;
      const child = node[key];
      const prepared = this.node(child);
      if (prepared !== child) (copy ??= { ...node })[key] = prepared;
    }
    return copy ?? node;
  }

  #cycle(node: object, depth: number): unknown {
    const target = depth === 0 ? "the root" : spellPath(this.#steps.slice(0, depth));
    if (this.#options.markCycle) return this.#options.markCycle(node, target);
    const reason = `circular reference to ${target}`;
    throw new ObjectError({ kind: "type", reason, path: this.#path() });
  }

  #count(children: number): void {
    this.#nodes += children;
    if (this.#nodes > MAX_NODES) {
      const path = spellPath(this.#steps.slice(0, this.#ancestors.length - 1));
      throw this.#limit(`too many nodes: the limit is ${MAX_NODES}`, path);
    }
  }

  #limit(reason: string, path = this.#path()): TreeglobError {
    return new TreeglobError({ kind: "limit", reason, path });
  }

  #path(): string {
    return spellPath(this.#steps.slice(0, this.#ancestors.length));
  }
}
