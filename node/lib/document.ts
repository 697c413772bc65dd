/** A text that keeps its layout when it is edited. */

import { Edit } from "./edit";
import type { CastOptions, CastType, CopyOptions, EditOptions, MergeOptions } from "./edit";
import type { MoveOptions, RedactOptions, RemoveOptions, SetOptions, SortOptions } from "./edit";
import { call } from "./errors";
import { native, type NativeDocument } from "./native";
import {
  checkNoMore,
  checkOptions,
  checkText,
  nativeDocuments,
  pathOf,
  writeOptions,
} from "./options";
import type { Data, FilePath, Format, Patterns, ReadOptions, Text } from "./types";
import { Wire } from "./wire";

/**
 * Text in some format, which each edit changes as little as it can.
 *
 * Each edit takes the arguments of the method of {@link Edit} with its name, and returns whether
 * anything matched. One that fails leaves the document as it was. The patterns have the document's
 * `delimiter`.
 */
export class Document {
  readonly #text: NativeDocument;

  private constructor(read: () => NativeDocument) {
    this.#text = call(read);
    nativeDocuments.set(this, this.#text);
  }

  /** Reads a text. Without a `format`, it is detected. */
  static parse(text: Text, options: ReadOptions = {}): Document {
    const json = writeOptions(options);
    return new Document(() => native.Document.parse(checkText(text), json));
  }

  /** Reads a file. Its extension names the format, or else its content does. */
  static open(path: FilePath, options: ReadOptions = {}): Document {
    const json = writeOptions(options);
    return new Document(() => native.Document.open(pathOf(path), json));
  }

  /**
   * Writes the text atomically to `path`, or else to the file that was opened. It keeps its format
   * and its encoding. It is an error if another program has changed the opened file, or if that file
   * would lose broken JSON of a log.
   */
  save(path?: FilePath): void {
    call(() => this.#text.save(path === undefined ? null : pathOf(path)));
  }

  get format(): Format {
    return this.#text.format() as Format;
  }

  /** What `parse` gives for the text. It is a copy, so changing it changes no text. */
  get data(): Data {
    return new Wire().read(call(() => this.#text.value()));
  }

  /** A copy of each document or record, for a text that may have several or none. */
  get documents(): Data[] {
    return new Wire().read(call(() => this.#text.values()));
  }

  /** Makes an edit in each document or record. */
  apply(edit: Edit): boolean {
    return call(() => this.#text.apply(edit.compiled));
  }

  set(patterns: Patterns, value: unknown, options?: SetOptions): boolean {
    return this.apply(Edit.set(patterns, value, this.#withDelimiter(options)));
  }

  remove(patterns: Patterns, options?: RemoveOptions): boolean {
    return this.apply(Edit.remove(patterns, this.#withDelimiter(options)));
  }

  move(patterns: Patterns, to: string, options?: MoveOptions): boolean {
    return this.apply(Edit.move(patterns, to, this.#withDelimiter(options)));
  }

  copy(patterns: Patterns, to: string | null, options?: CopyOptions): boolean {
    return this.apply(Edit.copy(patterns, to, this.#withDelimiter(options)));
  }

  merge(later: unknown, options?: MergeOptions, ...more: never[]): boolean {
    checkNoMore(more);
    return this.apply(Edit.merge(later, this.#withDelimiter(options)));
  }

  cast(patterns: Patterns, to: CastType, options?: CastOptions): boolean {
    return this.apply(Edit.cast(patterns, to, this.#withDelimiter(options)));
  }

  redact(patterns: Patterns, options?: RedactOptions): boolean {
    return this.apply(Edit.redact(patterns, this.#withDelimiter(options)));
  }

  replaceText(
    patterns: Patterns,
    regex: string | RegExp,
    replacement: string,
    options?: EditOptions,
  ): boolean {
    return this.apply(Edit.replaceText(patterns, regex, replacement, this.#withDelimiter(options)));
  }

  sort(patterns: Patterns, options?: SortOptions): boolean {
    return this.apply(Edit.sort(patterns, this.#withDelimiter(options)));
  }

  /** Returns the text as it is now. */
  toString(): string {
    return call(() => this.#text.text());
  }

  #withDelimiter<T extends EditOptions>(options: T = {} as T): T {
    return { delimiter: this.#text.delimiter() ?? undefined, ...checkOptions(options) };
  }
}
