/** Pick, redact, flatten, edit, merge and draw nested data with one glob language. */

export { dataFiles, dir, drawDir } from "./dir";
export { Document } from "./document";
export { cast, copy, Edit, merge, move, redact, remove, replaceText, set, sort } from "./edit";
export { ObjectError, ParseError, PatternError, TreeglobError, UsageError } from "./errors";
export { flatten, flattenJson, fromLeaves, leaves, unflatten } from "./flat";
export { parse, repair, stringify } from "./formats";
export { escape, Glob, steps } from "./glob";
export { redactStream } from "./redact-stream";
export { align, check, collapse, contains, diff, jsonPatch } from "./reshape";
export { render, templateVariables, trim } from "./reshape";
export * as stream from "./stream";
export { tree } from "./tree";

export type { DataFilesOptions, DirCallbacks, DirEntry, DirOptions } from "./dir";
export type { CastOptions, CastType, CopyOptions, EditOptions, MergeOptions } from "./edit";
export type { MoveOptions, RedactOptions, RemoveOptions, SetOptions, SortOptions } from "./edit";
export type { ErrorKind } from "./errors";
export type { KeyOptions } from "./flat";
export type { Fix, Repaired, WriteOptions } from "./formats";
export type { FilterOptions, GlobOptions, Match, NodeType } from "./glob";
export type { Destination } from "./redact-stream";
export type { Difference, DiffOptions, Failure, PatchOperation } from "./reshape";
export type { TreeOptions } from "./tree";
export type * from "./types";
