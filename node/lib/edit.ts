/** Edits, and the functions that make one edit in a copy of some data. */

import { call, ObjectError, usage } from "./errors";
import { nodeAt } from "./glob";
import { native, type NativeDocument, type NativeEdit } from "./native";
import { checkNoMore, checkOptions, checkText, nativeDocuments } from "./options";
import { patternsAsData, writeOptions } from "./options";
import { checkReplacement } from "./regex";
import type { Data, Gaps, PathOptions, Patterns, ReadOptions, SameText, Step, Text } from "./types";
import { type Container, spellPath, Wire } from "./wire";

export interface EditOptions extends PathOptions {
  /** Whether a string that holds JSON is seen as that value. */
  embedded?: boolean;
}

export interface SetOptions extends EditOptions {
  /** `append` adds to the end of each selected array, and `insert` before each selected element. */
  mode?: "replace" | "if-missing" | "append" | "insert";
  /** Whether missing paths stay missing. */
  existing?: boolean;
  /**
   * Whether the value is a template, which is filled from the container of each node, and from the
   * `variables` of a `Glob`.
   */
  render?: boolean;
  /** Whether the value is the text of a YAML value, which YAML gets as it is spelled, with its tags. */
  yaml?: boolean;
}

export interface SortOptions extends EditOptions {
  /** The paths at which elements are compared. Without any, whole elements are. */
  by?: string | readonly string[];
  reverse?: boolean;
  /** Whether only the first of equal elements is kept. */
  unique?: boolean;
}

export interface RemoveOptions extends EditOptions {
  gaps?: Gaps;
}

export interface MoveOptions extends EditOptions {
  /** Whether a node at the new path is replaced. Otherwise it is an error. */
  overwrite?: boolean;
}

export interface CopyOptions extends MoveOptions {
  /**
   * The data in which the nodes are selected. If `to` is `null`, they keep their paths. From a
   * `Document`, YAML nodes bring their tags and spellings.
   */
  source?: unknown;
  /** Whether the nodes from a `Document` in YAML bring their comments. */
  comments?: boolean;
}

type Keys = string | readonly string[];

export interface MergeOptions extends EditOptions {
  arrays?: "concat" | "replace" | "union" | "index";
  /** Patterns of array elements, each with the keys at which two must be equal to be merged. */
  by?: Readonly<Record<string, Keys>> | readonly (readonly [Patterns, Keys])[];
  /** The nodes to merge into, instead of the root. */
  into?: Patterns;
  /** Whether a key that the earlier value lacks is left out. */
  existing?: boolean;
  /** Whether the earlier of two values wins. */
  keepFirst?: boolean;
  /** Whether the top-level keys of the later value are paths. */
  expand?: boolean;
  /** Whether the later value is a JSON Merge Patch (RFC 7386). */
  mergePatch?: boolean;
  /** Whether the nodes from a `Document` in YAML bring their comments. */
  comments?: boolean;
}

export type CastType = "number" | "integer" | "string" | "bool" | "array" | "object" | "entries";

export interface CastOptions extends EditOptions {
  /** What a node becomes that cannot be converted. Without it, that is an error. */
  fallback?: unknown;
  /** To a number: whether `,` is the decimal mark, and `.` groups digits. */
  decimalComma?: boolean;
  /** To a number: whether it may be infinite or `NaN`. */
  nonFinite?: boolean;
  /** To an array: whether an object with the keys 0 to n−1 gives its values. */
  indexKeys?: boolean;
  /** To an object: whether each element becomes its own key. */
  mirror?: boolean;
  /** To an object: whether the last of a repeated key wins. */
  overwrite?: boolean;
  /** To entries: whether an array of pairs is taken as it is. */
  detectPairs?: boolean;
  /** To entries: whether the last comes first. */
  reverse?: boolean;
}

export interface RedactOptions extends EditOptions {
  /** The text in the place of each value. The default is `[REDACTED]`. */
  mask?: string;
  /** Puts stars there, and this many of the last characters. */
  keepLast?: number;
  /** Puts a hash under this secret key there, so that equal values stay equal. */
  hashKey?: string | Uint8Array;
  /** Hides only the matches of this expression in strings. */
  matching?: string | RegExp;
  /** Hides only what `set` would replace. */
  exact?: boolean;
}

/** A compiled edit, which can be applied to data, to text, to a `Document` and to files. */
export class Edit {
  /** @internal */
  readonly compiled: NativeEdit;
  /** Has the leaves of the values that the edit brings. */
  readonly #wire = new Wire();
  /** Whether it changes the matches of a regular expression, and nothing else. */
  readonly #changesMatches: boolean;

  private constructor(
    kind: string,
    options: object,
    operands: Record<string, unknown>,
    document?: NativeDocument,
  ) {
    const json = writeOptions(options, operands, this.#wire);
    this.compiled = call(() => new native.Edit(kind, json, document));
    this.#changesMatches = kind === "replace_text" || Boolean((options as RedactOptions).matching);
  }

  /** Gives the selected nodes a value, and creates the paths that are missing. */
  static set(patterns: Patterns, value: unknown, options: SetOptions = {}): Edit {
    return new Edit("set", options, { patterns, value });
  }

  /** Takes the allowed nodes out. */
  static remove(patterns: Patterns, options: RemoveOptions = {}): Edit {
    return new Edit("remove", options, { patterns });
  }

  /** Moves the selected nodes to the path `to`, whose wildcards stand for what they matched. */
  static move(patterns: Patterns, to: string, options: MoveOptions = {}): Edit {
    return new Edit("move", options, { patterns, to });
  }

  /** Like `move`, but the nodes also stay where they are. */
  static copy(patterns: Patterns, to: string | null, options: CopyOptions = {}): Edit {
    const { source, ...rest } = checkOptions(options);
    const document = nativeDocuments.get(source as object);
    return new Edit("copy", document ? rest : options, { patterns, to }, document);
  }

  /**
   * Merges a value in. Objects merge at every depth, and otherwise the later value wins. If it is a
   * `Document`, YAML nodes bring their tags and spellings.
   */
  static merge(later: unknown, options: MergeOptions = {}, ...more: never[]): Edit {
    checkNoMore(more);
    const { by, ...rest } = checkOptions(options);
    const document = nativeDocuments.get(later as object);
    const values = document ? undefined : later === undefined ? [] : [later];
    return new Edit("merge", rest, { later: values, by: by && rules(by) }, document);
  }

  /** Converts the selected nodes to a type. */
  static cast(patterns: Patterns, to: CastType, options: CastOptions = {}): Edit {
    return new Edit("cast", options, { patterns, to });
  }

  /**
   * Hides the selected nodes, and errs on the side of hiding: it ignores letter case, looks into
   * strings that hold JSON, and finds `KEY=value` in text.
   */
  static redact(patterns: Patterns, options: RedactOptions = {}): Edit {
    return new Edit("redact", options, { patterns });
  }

  /**
   * Replaces each match of `regex` in the selected strings, with or without the flag `g`. `${1}`
   * stands for a group, and `${0}` for the whole match.
   */
  static replaceText(
    patterns: Patterns,
    regex: string | RegExp,
    replacement: string,
    options: EditOptions = {},
  ): Edit {
    checkReplacement(replacement);
    return new Edit("replace_text", options, { patterns, regex, replacement });
  }

  /** Sorts the keys of the selected objects, and the elements of the selected arrays. */
  static sort(patterns: Patterns, options: SortOptions = {}): Edit {
    return new Edit("sort", options, { patterns });
  }

  /** Returns a copy of the data with the edit made. */
  apply(data: unknown): Data {
    return this.applyListing(data, false)[0];
  }

  /**
   * Returns the text with the edit made, and all else as it was. A redaction takes text of no other
   * format for a log.
   */
  applyText<T extends Text>(text: T, options: ReadOptions = {}): SameText<T> {
    const json = writeOptions(options);
    return call(() => this.compiled.applyText(checkText(text), json)) as SameText<T>;
  }

  /**
   * Like `apply`, and with `listsReplaced` also returns the steps to each node that was replaced.
   * @internal
   */
  applyListing(data: unknown, listsReplaced: boolean): [Data, Step[][]] {
    const wire = new Wire(this.#wire);
    const json = wire.write(data);
    const result = wire.read<[Data, Step[][]]>(
      call(() => this.compiled.apply(json, listsReplaced)),
    );
    const isRewritten = (steps: Step[]) => typeof nodeAt(result[0], steps) === "string";
    const rewritten = this.#changesMatches && wire.bufferSteps.find(isRewritten);
    if (rewritten) {
      const reason = "the regular expression matches in the Base64 of a Buffer; decode or deny it";
      throw new ObjectError({ kind: "type", reason, path: spellPath(rewritten) });
    }
    return result;
  }
}

/** Returns the option `by` of a merge as pairs of patterns and keys. */
function rules(by: NonNullable<MergeOptions["by"]>): unknown[] {
  const pairs = Array.isArray(by) ? by : Object.entries(checkOptions(by));
  return pairs.map(([elements, keys]) => [patternsAsData(elements), keys]);
}

/** Returns a copy in which the selected nodes have a value. See {@link Edit.set}. */
export function set(data: unknown, patterns: Patterns, value: unknown, options?: SetOptions): Data {
  return Edit.set(patterns, value, options).apply(data);
}

/** Returns a copy without the allowed nodes. See {@link Edit.remove}. */
export function remove(data: unknown, patterns: Patterns, options?: RemoveOptions): Data {
  return Edit.remove(patterns, options).apply(data);
}

/** Returns a copy in which the selected nodes are at `to`. See {@link Edit.move}. */
export function move(data: unknown, patterns: Patterns, to: string, options?: MoveOptions): Data {
  return Edit.move(patterns, to, options).apply(data);
}

/** Returns a copy in which the selected nodes are also at `to`. See {@link Edit.copy}. */
export function copy(
  data: unknown,
  patterns: Patterns,
  to: string | null,
  options?: CopyOptions,
): Data {
  return Edit.copy(patterns, to, options).apply(data);
}

/** Returns a copy of `first` with `later` merged into it. See {@link Edit.merge}. */
export function merge(
  first: unknown,
  later: unknown,
  options?: MergeOptions,
  ...more: never[]
): Data {
  checkNoMore(more);
  return Edit.merge(later, options).apply(first);
}

/** Returns a copy in which the selected nodes have the type `to`. See {@link Edit.cast}. */
export function cast(data: unknown, patterns: Patterns, to: CastType, options?: CastOptions): Data {
  return Edit.cast(patterns, to, options).apply(data);
}

/**
 * Returns a copy in which the selected nodes are hidden. See {@link Edit.redact}.
 *
 * `replace` returns what takes the place of a whole node. What is found inside a string still gets
 * the mask.
 */
export function redact(
  data: unknown,
  patterns: Patterns,
  options: RedactOptions & { replace?: (value: Data, steps: Step[]) => unknown } = {},
): Data {
  const { replace, ...rest } = checkOptions(options);
  if (replace && rest.matching !== undefined) {
    throw usage("replace is for whole nodes, so it cannot be combined with matching");
  }
  const [redacted, replaced] = Edit.redact(patterns, rest).applyListing(data, Boolean(replace));
  // The root gets a parent, so that it can be replaced like any other node.
  const holder = [redacted];
  for (const steps of replaced) {
    const above = [0, ...steps];
    const key = above.pop() as Step;
    (nodeAt(holder, above) as Container)[key] = replace?.(nodeAt(data, steps), steps);
  }
  return holder[0];
}

/** Returns a copy with the matches in its selected strings replaced. See {@link Edit.replaceText}. */
export function replaceText(
  data: unknown,
  patterns: Patterns,
  regex: string | RegExp,
  replacement: string,
  options?: EditOptions,
): Data {
  return Edit.replaceText(patterns, regex, replacement, options).apply(data);
}

/** Returns a copy in which the selected containers are sorted. See {@link Edit.sort}. */
export function sort(data: unknown, patterns: Patterns, options?: SortOptions): Data {
  return Edit.sort(patterns, options).apply(data);
}
