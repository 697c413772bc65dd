/** Lists of patterns, and paths. */

import { call, usage } from "./errors";
import { native, type NativeGlob } from "./native";
import { checkAnswer, checkOptions, checkText, globArguments, writeOptions } from "./options";
import type { Data, Gaps, JsonOptions, PathOptions, Patterns, SameText, Step, Text } from "./types";
import { type Container, hasTags, Wire } from "./wire";

export type NodeType =
  "null" | "bool" | "number" | "string" | "array" | "object" | "leaf" | "empty";

export interface GlobOptions extends PathOptions {
  ignoreCase?: boolean;
  /** Whether `*` matches only the members of objects, and not the elements of arrays. */
  keysOnly?: boolean;
  /** Whether a line that starts with `#` is a comment. */
  comments?: boolean;
  /** Restricts the allows to nodes of these types. */
  types?: NodeType | readonly NodeType[];
  /** Restricts the allows to scalars whose text matches this glob. */
  value?: string;
  /** `$NAME` stands for its text, which is never read as syntax, and so need not be trusted. */
  variables?: Readonly<Record<string, string>>;
}

export interface FilterOptions {
  gaps?: Gaps;
}

/** A node that `scan` has found. `value` and `parent` are parts of the input, and not copies. */
export interface Match {
  path: string;
  steps: Step[];
  /** The last step. The root has none, and no parent. */
  key: Step | undefined;
  value: Data;
  parent: Data;
}

/**
 * A compiled list of allowing and denying patterns, such as `users[*].name, !**.password`.
 *
 * In its first calls, it emits a `TreeglobWarning` for a pattern that matches nothing if the data
 * shows a likely reason. No method changes its input.
 */
export class Glob {
  /** The list as it was given. Several strings are joined by line breaks. */
  readonly patterns: string;
  readonly #options: GlobOptions;
  readonly #compiled: NativeGlob;

  /** If `patterns` is a `Glob`, the new one is like it, and there can be no options. */
  constructor(patterns: Patterns, options: GlobOptions = {}) {
    if (patterns instanceof Glob) {
      if (Object.keys(checkOptions(options)).length > 0)
        throw usage("a Glob has its options already");
      options = patterns.#options;
      patterns = patterns.patterns;
    }
    const json = writeOptions(options, { patterns });
    this.#compiled = call(() => new native.Glob(json));
    this.patterns = [patterns].flat().join("\n");
    this.#options = structuredClone(options);
    globArguments.set(this, { ...this.#options, patterns: this.patterns });
  }

  /** Returns a copy with only the allowed nodes, and the containers that lead to them. */
  filter(data: unknown, options?: FilterOptions): Data {
    return this.#rewrite(data, false, options);
  }

  /** Returns a copy without the allowed nodes. */
  remove(data: unknown, options?: FilterOptions): Data {
    return this.#rewrite(data, true, options);
  }

  /** Returns a copy of each selected node, without anything that is denied below it. */
  get(data: unknown): Data[] {
    return onData(data, (json) => this.#compiled.get(json));
  }

  /** Returns an object from the path of each selected node to what `get` gives for it. */
  find(data: unknown): Record<string, Data> {
    return onData(data, (json) => this.#compiled.find(json));
  }

  /**
   * Returns the selected nodes that pass `test`, in document order.
   *
   * They are live references, through which you can change the data. So unlike the results of
   * `get`, they still hold the denied nodes below them.
   */
  scan(data: unknown, test?: (match: Match) => unknown): Match[] {
    const found = onData<[string, Step[]][]>(data, (json) => this.#compiled.scan(json));
    const matches = found.map(([path, steps]) => {
      const key = steps.at(-1);
      const parent = key === undefined ? undefined : nodeAt(data, steps.slice(0, -1));
      return { path, steps, key, value: nodeAt(data, steps), parent };
    });
    return test ? matches.filter((match) => checkAnswer("test", test(match))) : matches;
  }

  /**
   * Filters JSON text without building objects, and returns a line for each document. Numbers keep
   * their spelling. The last line has a line end only if the text has one.
   */
  filterJson<T extends Text>(text: T, options?: FilterOptions & JsonOptions): SameText<T> {
    return this.#rewriteJson(text, false, options);
  }

  /** Like `filterJson`, but returns what `remove` leaves. */
  removeJson<T extends Text>(text: T, options?: FilterOptions & JsonOptions): SameText<T> {
    return this.#rewriteJson(text, true, options);
  }

  /** Returns the JSON text of each node that `get` would give. With `raw`, strings are bare. */
  getJson(text: Text, options: JsonOptions & { raw?: boolean } = {}): string[] {
    const json = writeOptions(options);
    return call(() => this.#compiled.getJson(checkText(text), json));
  }

  /** Returns the list without its redundant patterns. It allows the same nodes. */
  normalize(): Glob {
    const patterns = call(() => this.#compiled.normalize());
    return new Glob(patterns, this.#options);
  }

  /** Returns one list that allows just what this one or any of the others allows. */
  union(...others: Glob[]): Glob {
    const lists = others.map((other) => {
      const given = globArguments.get(other);
      if (given === undefined) throw usage("expected a Glob");
      return writeOptions(given);
    });
    const patterns = call(() => this.#compiled.union(lists));
    return new Glob(patterns, this.#options);
  }

  /** Returns whether the node at a path, as `find` spells it, is allowed. */
  allows(path: string): boolean {
    return call(() => this.#compiled.allows(path));
  }

  /** Returns the pattern that decides whether a path is allowed, if any pattern covers it. */
  decidingPattern(path: string): string | undefined {
    return call(() => this.#compiled.decidingPattern(path)) ?? undefined;
  }

  /** Returns a regular expression for the paths, as `find` spells them, that the patterns match. */
  toRegex(): RegExp {
    const source = call(() => this.#compiled.toRegex());
    return new RegExp(source, "u");
  }

  toString(): string {
    return this.patterns;
  }

  #rewrite(data: unknown, removes: boolean, options: FilterOptions = {}): Data {
    const given = writeOptions(options);
    return onData(data, (json) => {
      // Working on the text is faster, but gives no line for a document that `select` rejects.
      const line = hasTags(json) ? "" : this.#compiled.rewriteJson(json, removes, given);
      return (line as string) || this.#compiled.rewrite(json, removes, given);
    });
  }

  #rewriteJson<T extends Text>(text: T, removes: boolean, options: object = {}): SameText<T> {
    const json = writeOptions(options);
    return call(() => this.#compiled.rewriteJson(checkText(text), removes, json)) as SameText<T>;
  }
}

function onData<T>(data: unknown, work: (json: string) => string): T {
  const wire = new Wire();
  const json = wire.write(data);
  return wire.read(call(() => work(json)));
}

/** @internal */
export function nodeAt(data: unknown, steps: Step[]): unknown {
  return steps.reduce((node, step) => (node as Container)[step], data);
}

/** Escapes untrusted text so that, inside a pattern, it matches only that exact text. */
export function escape(text: string): string {
  if (typeof text !== "string") throw usage("expected a string");
  return onData(text, native.escape);
}

/** Returns the keys and indexes of a path, as `find` spells it. */
export function steps(path: string, options: PathOptions = {}): Step[] {
  const json = writeOptions(options, { path });
  return new Wire().read(call(() => native.steps(json)));
}
