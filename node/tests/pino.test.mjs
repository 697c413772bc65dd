// The stream for loggers, with a real pino.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { test } from "node:test";

import pino from "pino";
import { redactStream } from "treeglob";

import { folderWith, ROOT } from "./helpers.mjs";

const SECRETS = "**.{password,token}";

test("secrets are hidden in objects, bindings, messages and errors", async () => {
  const file = join(folderWith(), "log");
  const destination = pino.destination({ dest: file, sync: true });
  const logger = pino(
    { base: null, timestamp: false },
    redactStream(SECRETS, destination, { mask: "X" }),
  );
  class Login {
    password = "secret";
  }
  logger
    .child({ token: "secret" })
    .info({ user: [new Login()], n: 10n ** 20n }, "GET /?token=%s", "secret");
  logger.error(new Error("password=secret"));
  await new Promise((resolve) => logger.flush(resolve));

  const [first, second] = readFileSync(file, "utf8").split("\n");
  assert.equal(
    first,
    '{"level":30,"token":"X","user":[{"password":"X"}],"n":100000000000000000000,"msg":"GET /?token=X"}',
  );
  assert.match(second, /"stack":"Error: password=X/);
  assert.doesNotMatch(second, /secret/);
});

test("no line is lost when the process exits at once", () => {
  const program = `
    const pino = require("pino");
    const logger = pino(require("treeglob").redactStream("${SECRETS}", pino.destination(1)));
    for (let n = 0; n < 500; n++) logger.info({ token: "secret" });
    logger.fatal("last");
    process.exit(1);`;
  const { stdout } = spawnSync(process.execPath, ["-e", program], { cwd: ROOT, encoding: "utf8" });
  assert.equal(stdout.match(/REDACTED/g).length, 500);
  assert.match(stdout, /"last"}\n$/);
});

test("a line may arrive in pieces, and the last needs no line end", async () => {
  const text = '{"é":{"token":"secret"}}\nplain password=secret';
  for (const size of [1, 7, 100]) {
    const bytes = Buffer.from(text);
    const pieces = [];
    for (let at = 0; at < bytes.length; at += size) pieces.push(bytes.subarray(at, at + size));
    let written = "";
    await pipeline(
      Readable.from(pieces),
      redactStream(SECRETS, { write: (line) => (written += line) }),
    );
    assert.equal(written, text.replaceAll("secret", "[REDACTED]"));
  }
});

test("no start of a line makes the rest of it pass unread", () => {
  for (const start of ["a\0b\0", "\xff\xfe", "\x1f\x8b"]) {
    let written = "";
    const stream = redactStream(SECRETS, { write: (line) => (written += line) });
    stream.write(Buffer.from(`${start} token=secret\n`, "latin1"));
    assert.match(written, / token=\[REDACTED\]\n$/);
  }
});

test("a destination that throws gives an error, and still gets later lines", async () => {
  const lines = [];
  const failure = new Error("full");
  const stream = redactStream(SECRETS, {
    write(line) {
      if (line === "a\n") throw failure;
      lines.push(line);
    },
  });
  stream.write("a\n");
  assert.deepEqual(await once(stream, "error"), [failure]);
  stream.write("b\n");
  assert.deepEqual(lines, ["b\n"]);
});
