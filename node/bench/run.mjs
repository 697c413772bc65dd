// Times treeglob beside the packages that it replaces, on the tweets in a folder. It prints the
// table of docs/node.md.
//
//   node node/bench/run.mjs DATA_FOLDER [--rows N] [--rounds N] [--cpu]
//
// --cpu counts processor time instead of wall time, which is steadier on a busy machine.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";

import fastRedact from "fast-redact";
import * as flat from "flat";
import { Notation } from "notation";
import objectScan from "object-scan";
import { Edit, flatten, Glob, unflatten } from "treeglob";

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    rows: { type: "string", default: "2000" },
    rounds: { type: "string", default: "9" },
    cpu: { type: "boolean", default: false },
  },
});
if (positionals.length !== 1) throw new Error("name the folder that has tweets.jsonl");

const all = readFileSync(join(positionals[0], "tweets.jsonl"), "utf8").trimEnd().split("\n");
// A slice of a large string is slower to read than a string of its own, for both sides.
const lines = all.slice(0, Number(options.rows)).map((line) => Buffer.from(line));
const strings = lines.map(String);
const whole = Buffer.from(strings.join("\n"));
const tweets = strings.map((line) => JSON.parse(line));

/** @returns {number} milliseconds */
function now() {
  const { user, system } = process.cpuUsage();
  return options.cpu ? (user + system) / 1000 : performance.now();
}

/**
 * @typedef {{inputs: unknown[], work: (input: import("treeglob").Data) => unknown}} Side
 */

/**
 * Prints a row of the table. The sides take turns, so that a busy spell hits both alike.
 * @param {string} job
 * @param {string} peer
 * @param {Side} theirs
 * @param {Side} ours
 * @param {(results: import("treeglob").Data[]) => unknown} meaning what must be equal
 */
function compare(job, peer, theirs, ours, meaning = (results) => results) {
  assert.deepEqual(
    meaning(ours.inputs.map((it) => ours.work(it))),
    meaning(theirs.inputs.map((it) => theirs.work(it))),
    job,
  );
  const best = [Infinity, Infinity];
  for (let round = 0; round < Number(options.rounds); round++) {
    [theirs, ours].forEach(({ inputs, work }, side) => {
      const start = now();
      for (const input of inputs) work(input);
      best[side] = Math.min(best[side], now() - start);
    });
  }
  const times = best.map((time) => `${((time * 1000) / lines.length).toFixed(1)} µs`).join(" | ");
  console.log(`| ${job} | ${peer} | ${times} | ${(best[0] / best[1]).toFixed(2)} |`);
}

/** @param {(string | Buffer)[]} texts */
const parsed = (texts) =>
  texts
    .join("\n")
    .split("\n")
    .map((line) => JSON.parse(line));
/** @param {Side["work"]} work */
const onTweets = (work) => ({ inputs: tweets, work });

const size = (whole.length / lines.length / 1000).toFixed(1);
const machine = `Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0].model}`;
console.log(
  `${lines.length} tweets of ${size} kB, the best of ${options.rounds} rounds; ${machine}\n`,
);
console.log("| time for each tweet | compared with | its time | treeglob | times as fast |");
console.log("| --- | --- | --- | --- | --- |");

const SECRETS = ["id_str", "user.name", "user.location", "entities.user_mentions[*].name"];
const censor = fastRedact({ paths: SECRETS });
const strip = fastRedact({ paths: SECRETS, censor: undefined, remove: true });
const secrets = new Glob(SECRETS);
const exact = Edit.redact(secrets, { exact: true });
const lenient = Edit.redact(secrets);

/** @type {[string, (string | Buffer)[]][]} */
const forms = [
  ["each string", strings],
  ["each Buffer", lines],
  ["one Buffer", [whole]],
];
for (const [form, inputs] of forms) {
  /** @param {(data: unknown) => string} redact */
  const roundTrip = (redact) => ({
    inputs: form === "each string" ? strings : lines,
    work: (/** @type {string | Buffer} */ text) => {
      const json = redact(JSON.parse(text.toString()));
      return typeof text === "string" ? json : Buffer.from(json);
    },
  });
  const peer = "fast-redact with JSON";
  compare(
    `\`removeJson\`, ${form}`,
    peer,
    roundTrip(strip),
    { inputs, work: (text) => secrets.removeJson(text) },
    parsed,
  );
  for (const [name, edit] of Object.entries({ "exact `redact`": exact, "`redact`": lenient })) {
    compare(
      `${name}, ${form}`,
      peer,
      roundTrip(censor),
      { inputs, work: (text) => edit.applyText(text) },
      parsed,
    );
  }
}

for (const list of [
  ["*", "!id_str", "!user.id_str"],
  ["id", "text", "user.screen_name"],
]) {
  const glob = new Glob(list);
  const theirs = onTweets((tweet) => Notation.create(tweet).filter(list).value);
  compare(
    `\`filter\` \`${list.join(", ")}\``,
    "notation",
    theirs,
    onTweets((tweet) => glob.filter(tweet)),
  );
}

const dots = /** @type {const} */ ({ arrays: "dots" });
compare(
  "`flatten`",
  "flat",
  onTweets(flat.flatten),
  onTweets((tweet) => flatten(tweet, dots)),
);
const flattened = tweets.map((tweet) => flat.flatten(tweet));
compare(
  "`unflatten`",
  "flat",
  { inputs: flattened, work: flat.unflatten },
  { inputs: flattened, work: unflatten },
);

for (const pattern of ["**.screen_name", "user.screen_name"]) {
  const glob = new Glob(pattern);
  const theirs = onTweets(objectScan([pattern], { rtn: "value", reverse: false }));
  const ours = onTweets((tweet) => glob.scan(tweet).map(({ value }) => value));
  compare(`\`scan\` \`${pattern}\``, "object-scan", theirs, ours);
}
