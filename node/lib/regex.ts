/** Rewrites a `RegExp` in the syntax of Rust's crate `regex`, so that it matches the same text. */

import { types } from "node:util";

import { usage } from "./errors";

const SPACE = String.raw`\t-\r\p{Zs}\u2028\u2029\uFEFF`;
/** In Rust, these classes have the digits, letters and spaces of all of Unicode. */
const CLASSES: Partial<Record<string, string>> = {
  d: "[0-9]",
  D: "[^0-9]",
  w: "[0-9A-Za-z_]",
  W: "[^0-9A-Za-z_]",
  s: `[${SPACE}]`,
  S: `[^${SPACE}]`,
};
/** The escaped letters that mean the same in Rust, or that it refuses. */
const KEPT_LETTERS = "cfknrtuvx";

/** An escape, a whole class, or a dot. */
const TOKEN = /\\.|\[(?:\\.|[^\\\]])*\]|\./gs;
/** In a class: an escape, or what is an operator only in Rust. */
const CLASS_TOKEN = /\\.|--|-(?=\\[dDsSwW])|[[&~]/gs;

/** Returns the text of a `RegExp` for the native part, and anything else as it is. */
export function regexAsData(given: unknown): unknown {
  if (!types.isRegExp(given)) return given;
  if (/[vy]/.test(given.flags)) throw usage("a RegExp cannot have the flag v or y");
  const source = given.source.replace(TOKEN, (token) => {
    if (token === ".") return given.dotAll ? "(?s:.)" : String.raw`[^\n\r\u2028\u2029]`;
    if (token === "\\b" || token === "\\B") return `(?-u:${token})`;
    return token.startsWith("[") ? rewriteClass(token, given) : rewriteEscape(token, given);
  });
  // With `R`, a line also ends before a carriage return.
  const flags = (given.ignoreCase ? "i" : "") + (given.multiline ? "mR" : "");
  return flags === "" ? source : `(?${flags})${source}`;
}

function rewriteClass(text: string, regex: RegExp): string {
  if (text === "[^]") return "(?s:.)";
  if (text === "[]") return String.raw`[^\s\S]`;
  const members = text.slice(1).replace(CLASS_TOKEN, (token) => {
    if (token === "--") throw usage(String.raw`in a class of a RegExp, write -- with a \-`);
    if (token === "\\b") return "\\x08";
    return token.startsWith("\\") ? rewriteEscape(token, regex) : `\\${token}`;
  });
  return `[${members}`;
}

function rewriteEscape(escape: string, regex: RegExp): string {
  const character = escape.slice(1);
  const isKept = KEPT_LETTERS.includes(character) || (regex.unicode && /p/i.test(character));
  // JavaScript takes `\A`, `\z`, `\<` and their like for the character itself.
  const isLiteral = !isKept && /[A-Za-z<>]/.test(character);
  return CLASSES[character] ?? (isLiteral ? character : escape);
}

/** Fails for a placeholder of `String.replace` that would be written as it is. */
export function checkReplacement(replacement: unknown): void {
  if (typeof replacement === "string" && /\$[&`'<]/.test(replacement.replaceAll("$$", ""))) {
    throw usage("in a replacement, write ${0} for the match, ${name} for a group, and $$ for $");
  }
}
