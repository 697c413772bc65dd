// Strings on their way to UTF-8 and back.

import assert from "node:assert/strict";
import { test } from "node:test";

import { Edit, Glob } from "treeglob";

const all = new Glob(".");

test("every character comes back, and means what it means in a Buffer", () => {
  const codes = Array.from({ length: 0x110000 }, (_, code) => code);
  const characters = codes.filter((code) => code < 0xd800 || code > 0xdfff);
  const text = JSON.stringify(characters.map((code) => String.fromCodePoint(code)).join(""));
  assert.ok(all.filterJson(text) === text);
  const hash = Edit.redact(".", { hashKey: "k", exact: true });
  const json = { format: "json" };
  assert.equal(hash.applyText(text, json), String(hash.applyText(Buffer.from(text), json)));
});

test("a character may be at any distance from both ends, and from the next", () => {
  for (const character of ["\x7f", "\x80", "é", "\u0100", "\u0141", "\u8000", "語", "😀"]) {
    for (let before = 0; before < 70; before++) {
      for (const after of [0, 1, 30, 31, 32, 33, 70]) {
        const text = `"${"a".repeat(before)}${character}${"b".repeat(after)}${character}"`;
        assert.equal(all.filterJson(text), text);
      }
    }
  }
});

test("a lone surrogate is refused at its place", () => {
  for (const lone of ["\ud800", "\udfff", "\udc00\ud800", "\ud800\ud800\udc00"]) {
    for (const after of ["", "a", "a".repeat(40)]) {
      const text = `\n"😀${"a".repeat(40)}${lone}${after}`;
      assert.throws(() => all.filterJson(text), { name: "ParseError", line: 2, column: 43 });
    }
  }
});

test("an edit that has been used often redacts a text as a new one does", () => {
  const lines = [
    '{"pw": "secret", "a": {"PW": [1, 2]}, "n": 1.50}',
    '{"msg": "pw=secret", "body": "{\\"pw\\": \\"é\\"}"} ',
    '{"pw": 1} {"pw": 2}',
    '{"pw": NaN}',
    '{"pw": "cut',
    '\uFEFF{"pw": 1}',
    '[{"pw": 1}]',
    "pw=secret",
    "",
  ];
  const outcome = (edit, text, format) => {
    try {
      return edit.applyText(text, { format });
    } catch (error) {
      return error.message;
    }
  };
  for (const options of [{}, { exact: true }, { keepLast: 1 }, { matching: "e" }]) {
    const used = Edit.redact("**.pw", options);
    for (let call = 0; call < 40; call++) used.applyText(lines[0]);
    for (const format of [undefined, "json", "jsonl", "log"]) {
      for (const text of lines.flatMap((first) => lines.map((next) => `${first}\n${next}`))) {
        const fresh = Edit.redact("**.pw", options);
        assert.equal(outcome(used, text, format), outcome(fresh, text, format), text);
      }
    }
  }
});
