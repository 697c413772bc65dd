// Uses of the package that must compile, and mistakes that must not. This file is never run.

import pino from "pino";
import { dir, Document, Edit, flatten, Glob, redactStream, stream, TreeglobError } from "treeglob";

const view = new Glob(["*", "!**.password"], { ignoreCase: true });
view.filterJson("{}") satisfies string;
view.filterJson(Buffer.from("{}")) satisfies Buffer;
view.scan({}, ({ key }) => key === 0)[0].path satisfies string;
flatten({}, { keep: view, transformKey: (key) => key.toUpperCase() });
dir(".", { filter: ({ type, depth }) => type === "file" && depth < 2 }).children?.[0]
  .name satisfies string | undefined;
Document.open("a.yaml").set(view, 1, { mode: "append" }) satisfies boolean;
stream.edit("a.json", null, Edit.redact(view, { matching: /\d+/ }));
pino(redactStream(view, pino.destination(1)));
pino(redactStream("**.token", process.stdout));

try {
  view.filter({});
} catch (error) {
  if (error instanceof TreeglobError) error.line satisfies number | undefined;
}

// @ts-expect-error There is no such option.
new Glob("*", { ignorecase: true });
// @ts-expect-error There is no such type.
Edit.cast("*", "float");
// @ts-expect-error This takes text.
view.filterJson({});
// @ts-expect-error The native part is not public.
void Edit.remove("a").compiled;
