/** A stream that hides secrets in a log, for pino and other loggers. */

import { Writable } from "node:stream";

import { Edit, type RedactOptions } from "./edit";
import { usage } from "./errors";
import type { Patterns } from "./types";

/** Where the lines go: a writable stream, or one of pino's destinations. */
export interface Destination {
  write(text: string): unknown;
  flush?(done?: (error?: Error) => void): void;
  flushSync?(): void;
}

const AS_LOG = { format: "log" } as const;
const LINE_END = 0x0a;

class RedactStream extends Writable {
  readonly #edit: Edit;
  readonly #destination: Destination;
  /** The start of a line whose end has not been written yet. */
  #unfinished: Buffer[] = [];

  constructor(edit: Edit, destination: Destination) {
    super();
    this.#edit = edit;
    this.#destination = destination;
  }

  // Lines are passed on at once, even if the destination is busy. A line that waited here would be
  // lost when the process exits, which is when a log matters most.
  override _write(chunk: Buffer, _encoding: string, done: (error?: Error) => void): void {
    const end = chunk.lastIndexOf(LINE_END) + 1;
    const lines = end === 0 ? [] : [...this.#unfinished.splice(0), chunk.subarray(0, end)];
    if (end < chunk.length) this.#unfinished.push(Buffer.from(chunk.subarray(end)));
    const error = this.#passOn(lines);
    // Giving the error to `done` would destroy the stream, and all later lines would be lost.
    if (error) process.nextTick(() => this.emit("error", error));
    done();
  }

  override _final(done: (error?: Error) => void): void {
    done(this.#passOn(this.#unfinished.splice(0)));
  }

  /** pino calls this for `logger.flush`. */
  flush(done?: (error?: Error) => void): void {
    if (this.#destination.flush) this.#destination.flush(done);
    else done?.();
  }

  /** pino calls this after `logger.fatal`. */
  flushSync(): void {
    this.#destination.flushSync?.();
  }

  #passOn(parts: Buffer[]): Error | undefined {
    try {
      if (parts.length > 0) {
        // As bytes, a line could be taken for UTF-16 or for gzip.
        this.#destination.write(this.#edit.applyText(Buffer.concat(parts).toString(), AS_LOG));
      }
    } catch (error) {
      return error as Error;
    }
    return undefined;
  }
}

/**
 * Returns a stream that redacts each line, and writes it to `destination`. Ending it leaves the
 * destination open.
 *
 * ```js
 * const logger = pino(redactStream("**.{password,token}", process.stdout));
 * ```
 */
export function redactStream(
  patterns: Patterns,
  destination: Destination,
  options?: RedactOptions,
): Writable {
  if (typeof destination?.write !== "function") throw usage("the destination has no method write");
  return new RedactStream(Edit.redact(patterns, options), destination);
}
