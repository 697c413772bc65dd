/** Directories as data, as drawings, and as lists of their data files. */

import { call } from "./errors";
import { native } from "./native";
import { checkAnswer, checkOptions, pathOf, writeOptions } from "./options";
import type { Data, FilePath, Patterns, StyleOptions } from "./types";
import { Wire } from "./wire";

/** A file or a directory, with the attributes that were asked for and what a callback has added. */
export interface DirEntry {
  path: string;
  name: string;
  isSymbolicLink?: true;
  /** Only a directory that was read has them. */
  children?: DirEntry[];
  size?: number;
  type?: "file" | "directory" | "link" | "other";
  [other: string]: Data;
}

export interface DirOptions {
  /** What each entry tells besides its path and name, such as `size`, `type` or `mtime`. */
  attributes?: readonly string[];
  /** How many levels are read. */
  depth?: number;
  /** Leaves out each entry in whose path one of these regular expressions matches. */
  exclude?: string | RegExp | readonly (string | RegExp)[];
  /** Keeps only the files with these extensions. */
  extensions?: readonly string[];
  dirsOnly?: boolean;
  /** Whether `.git` and what git would ignore are left out. */
  gitignore?: boolean;
  /** Keeps what these patterns allow, with `/` between their steps. */
  glob?: Patterns;
  /** Keeps only these entries, which must exist, and what is below them. */
  only?: string | readonly string[];
  /** With `false`, links are listed but not entered. */
  followLinks?: boolean;
  /** Whether links are left out. */
  skipLinks?: boolean;
  /** Whether an entry that cannot be read gives a warning, and not an error. */
  skipUnreadable?: boolean;
  /** Says whether an entry is kept. A directory that is not kept is not read. */
  filter?: (entry: DirEntry & Required<Pick<DirEntry, "type">> & { depth: number }) => unknown;
}

export interface DirCallbacks {
  /** Is called with each entry that has no `children`, and may add properties to it. */
  onFile?: (entry: DirEntry) => void;
  /** Is called with each directory that was read, after its children. */
  onDirectory?: (entry: DirEntry) => void;
}

export interface DataFilesOptions {
  /** Globs as in a `.gitignore` file, which choose other files, or with `!` leave some out. */
  globs?: string | readonly string[];
  /**
   * Whether `.env` and `*.log` files are chosen wherever they are, with a warning if other files are
   * left out.
   */
  redacting?: boolean;
}

/**
 * Returns the paths of the data files below a folder, without hidden ones and those that git ignores.
 * Links are not followed.
 */
export function dataFiles(folder: FilePath, options: DataFilesOptions = {}): string[] {
  const given = writeOptions(options);
  return call(() => native.dataFiles(pathOf(folder), given));
}

/** Returns a directory as nested objects, with siblings sorted by name. */
export function dir(path: FilePath = ".", options: DirOptions & DirCallbacks = {}): DirEntry {
  const { onFile, onDirectory, ...rest } = checkOptions(options);
  const root = walk<DirEntry>(path, rest, false);
  const visit = (entry: DirEntry) => {
    entry.children?.forEach(visit);
    (entry.children ? onDirectory : onFile)?.(entry);
  };
  visit(root);
  return root;
}

/** Returns a drawing of a directory, without a line end after its last line. */
export function drawDir(path: FilePath = ".", options: DirOptions & StyleOptions = {}): string {
  return walk(path, checkOptions(options), true);
}

function walk<T>(path: FilePath, { filter, ...options }: DirOptions, isDrawing: boolean): T {
  const wire = new Wire();
  // What the filter throws is kept here, because it would not pass through Rust unchanged.
  const thrown: unknown[] = [];
  const test = (entry: string) => {
    try {
      return thrown.length === 0 && checkAnswer("filter", filter?.(wire.read(entry)));
    } catch (error) {
      thrown.push(error);
      return false;
    }
  };
  const given = writeOptions(options);
  const json = call(() => native.readDir(pathOf(path), given, filter && test, isDrawing));
  if (thrown.length > 0) throw thrown[0];
  return wire.read(json);
}
