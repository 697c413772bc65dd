/** The errors and the warnings. They name a place, and never quote a value, which may be secret. */

import { getSystemErrorName } from "node:util";

import { native } from "./native";

/** The broad cause of an error. */
export type ErrorKind =
  "io" | "syntax" | "pattern" | "limit" | "missing" | "conflict" | "type" | "unsupported" | "usage";

interface Details {
  kind: ErrorKind;
  reason: string;
  hint?: string;
  file?: string;
  line?: number;
  column?: number;
  path?: string;
  errno?: number;
}

/** A path of a thousand steps would bury the message. */
const SHOWN_PATH = 200;
/** What starts the message of an error from the library. JSON with its details follows. */
const PREFIX = "treeglob:";
/** How many different warnings are remembered, so that they are not repeated. */
const MAX_REMEMBERED = 1000;

/** What went wrong, and where. A property that does not apply is `undefined`. */
export class TreeglobError extends Error {
  override name = "TreeglobError";
  readonly kind: ErrorKind;
  /** The message without the place and the hint. */
  readonly reason: string;
  readonly file?: string;
  /** Lines and columns count from 1. */
  readonly line?: number;
  readonly column?: number;
  /** The path of the node concerned. */
  readonly path?: string;
  /** The name of a system error, such as `ENOENT`. */
  readonly code?: string;

  /** @internal */
  constructor(details: Details) {
    super(describe(details));
    this.kind = details.kind;
    this.reason = details.reason;
    this.file = details.file;
    this.line = details.line;
    this.column = details.column;
    this.path = details.path;
    // On Windows, Rust and Node number these errors differently.
    if (details.errno && process.platform !== "win32") {
      this.code = getSystemErrorName(-details.errno);
    }
  }
}

/** A pattern or a path is not valid. */
export class PatternError extends TreeglobError {
  override name = "PatternError";
}

/** A text is not valid in its format. */
export class ParseError extends TreeglobError {
  override name = "ParseError";
}

/** An object is not data: it has a type that patterns cannot look into, or it contains itself. */
export class ObjectError extends TreeglobError {
  override name = "ObjectError";
}

/** An argument is not valid, or a function has no such option. */
export class UsageError extends TreeglobError {
  override name = "UsageError";
}

function describe({ file, line, column, path, reason, hint }: Details): string {
  const parts = [];
  if (file !== undefined) parts.push(file);
  if (line !== undefined) parts.push(`line ${line}, column ${column}`);
  if (path !== undefined && path !== ".") {
    parts.push(path.length > SHOWN_PATH ? `${path.slice(0, SHOWN_PATH)}…` : path);
  }
  return [...parts, reason].join(": ") + (hint === undefined ? "" : `\nhint: ${hint}`);
}

/** Makes an error about how a function was called. */
export function usage(reason: string): UsageError {
  return new UsageError({ kind: "usage", reason });
}

/** Calls into the native part, emits its warnings, and gives its errors their classes. */
export function call<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error && error.message.startsWith(PREFIX))) throw error;
    const details: Details = JSON.parse(error.message.slice(PREFIX.length));
    if (details.kind === "pattern") throw new PatternError(details);
    if (details.kind === "syntax") throw new ParseError(details);
    if (details.kind === "usage") throw new UsageError(details);
    throw new TreeglobError(details);
  } finally {
    const warnings = native.takeWarnings();
    if (warnings !== null) JSON.parse(warnings).forEach(warn);
  }
}

const emitted = new Set<string>();

function warn(details: Details): void {
  const message = describe(details);
  if (emitted.has(message)) return;
  if (emitted.size === MAX_REMEMBERED) emitted.clear();
  emitted.add(message);
  process.emitWarning(message, "TreeglobWarning");
}
