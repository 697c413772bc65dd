/** Drawing data as a tree. */

import { call, usage } from "./errors";
import { keysOf } from "./flat";
import { native } from "./native";
import { checkOptions, writeOptions } from "./options";
import type { Data, Step, StyleOptions } from "./types";
import { type Container, isContainer, Wire } from "./wire";

type Label = (key: Step, value: Data) => string;
type Compare = (a: string, b: string) => number;

export interface TreeOptions extends StyleOptions {
  /** What the nodes are: keys and indexes, strings in nested arrays, or objects with children. */
  shape?: "data" | "nested" | "nodes";
  /** In the shape `nodes`, the key of a label. In `data`, a function that returns the label. */
  label?: string | Label;
  /** In the shape `nodes`, the key of a node's children. */
  children?: string;
  /** Whether siblings are sorted. In the shape `data`, it may be a function that compares keys. */
  sort?: boolean | Compare;
  /** How many levels are drawn. */
  depth?: number;
}

interface LabelledNode {
  text: string;
  children: LabelledNode[];
}

/** Returns a drawing, without a line end after its last line. A cycle is marked, and not followed. */
export function tree(data: unknown, options: TreeOptions = {}): string {
  const { label, sort, circular, shape = "data" } = checkOptions(options);
  const compare = typeof sort === "function" ? sort : undefined;
  if (shape !== "data" && (compare || typeof label === "function")) {
    throw usage('label and sort can be functions only in the shape "data"');
  }
  const markCycle = (node: object, target: string) => {
    const mark = circular ?? `<circular reference to ${target}>`;
    return shape !== "data" && Array.isArray(node) ? [mark] : mark;
  };
  const wire = new Wire();
  const prepared = wire.prepare(data, { undefinedAs: "null", markCycle });
  const rest = { ...options, sort: compare ? false : sort };
  if (typeof label === "function") {
    const nodes = labelledNodes(data, prepared, label, sort === true ? byCodeUnits : compare);
    return draw(wire.write(nodes), { ...rest, shape: "nodes", label: "text", sort: false });
  }
  const json = JSON.stringify(prepared);
  return draw(json, rest, compare && keysOf(json).sort(compare));
}

function draw(json: string, options: TreeOptions, order?: string[]): string {
  const given = writeOptions(options, { order });
  return new Wire().read(call(() => native.tree(json, given)));
}

/** `prepared` is the data with its cycles marked, and shows which containers can be entered. */
function labelledNodes(
  data: unknown,
  prepared: unknown,
  label: Label,
  compare?: Compare,
): LabelledNode[] {
  if (!isContainer(prepared)) return [];
  const keys = Object.keys(prepared);
  const steps = Array.isArray(prepared) ? keys.map(Number) : compare ? keys.sort(compare) : keys;
  return steps.map((step) => {
    const child = (data as Container)[step];
    const isCycle = isContainer(child) && !isContainer(prepared[step]);
    const text = String(label(step, isCycle ? prepared[step] : child));
    return { text, children: labelledNodes(child, prepared[step], label, compare) };
  });
}

function byCodeUnits(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}
