"""What is measured, and how each peer is asked for the same."""

from collections.abc import Callable
from dataclasses import dataclass, field

import agree

# In an argument, this stands for the path of the input.
INPUT = "<input>"
# In `targets`, this stands for whichever peer is the fastest in the run.
FASTEST = "the fastest"


@dataclass
class Job:
    name: str
    # The name of a file in the data folder, or an absolute path.
    input: str
    # Each tool's arguments. The input follows them, unless one has INPUT. The first tool is treeglob.
    commands: dict[str, list[str]]
    # How many times as fast as a peer treeglob is meant to be.
    targets: dict[str, float]
    compared: Callable[[bytes], object] = agree.values
    # The arguments with which a tool first makes its own input from the file.
    prepared: dict[str, list[str]] = field(default_factory=dict)
    # Whether the input arrives on standard input, from cat.
    is_piped: bool = False
    # The most memory that treeglob is meant to take, in MiB.
    max_memory: float | None = 32


def jq(program: str, *flags: str) -> dict[str, list[str]]:
    return {tool: [*flags, program] for tool in ("qj", "jaq", "jq")}


def duckdb(query: str, output_format: str) -> dict[str, list[str]]:
    return {"duckdb": ["-c", f"COPY ({query}) TO '/dev/stdout' (FORMAT {output_format})"]}


FILTER = ["filter", "id, text, user.screen_name"]
JQ_FILTER = "{id, text, user: {screen_name: .user.screen_name}}"

# DuckDB would otherwise read the times as timestamps, and write them in another way.
TABLE = f"""
SELECT time, level, msg, req.method AS "req.method", req.url AS "req.url", req.token AS "req.token",
    "user".id AS "user.id", "user".ip AS "user.ip", status, ms
FROM read_json('{INPUT}', format = 'newline_delimited', columns = {{
    time: 'VARCHAR', level: 'VARCHAR', msg: 'VARCHAR',
    req: 'STRUCT(method VARCHAR, url VARCHAR, token VARCHAR)',
    "user": 'STRUCT(id BIGINT, ip VARCHAR)', status: 'BIGINT', ms: 'DOUBLE'
}})
"""
ROWS = f"SELECT * FROM read_csv('{INPUT}', types = {{time: 'VARCHAR'}})"

TREEIFY = """
import treeify from "object-treeify";
import { readFileSync } from "node:fs";
console.log(treeify(JSON.parse(readFileSync(process.argv[1], "utf8"))));
"""

JOBS = [
    Job(
        "pick",
        "tweets.json",
        {
            "treeglob": ["get", "-c", "statuses[*].user.screen_name"],
            **jq(".statuses[].user.screen_name", "-c"),
            "rq": ["$.statuses[*].user.screen_name"],
        },
        {"qj": 5, "rq": 1},
    ),
    Job(
        "search",
        "browser-compat.json",
        {
            "treeglob": ["get", "-c", "**.version_added"],
            **jq('.. | objects | select(has("version_added")) | .version_added', "-c"),
            "rq": ["$..version_added"],
        },
        {"qj": 15, "rq": 8},
        agree.values_in_any_order,
    ),
    Job(
        "numbers",
        "shapes.json",
        {
            "treeglob": ["get", "-c", "features[*].geometry.coordinates[*][0]"],
            **jq(".features[].geometry.coordinates[][0]", "-c"),
            "rq": ["$.features[*].geometry.coordinates[*][0]"],
        },
        {"qj": 15, "rq": 1},
    ),
    Job("pretty", "tweets.json", {"treeglob": ["get", "."], **jq(".")}, {FASTEST: 5}),
    Job("filter", "tweets.jsonl", {"treeglob": FILTER, **jq(JQ_FILTER, "-c")}, {FASTEST: 1.5}),
    Job(
        "redact",
        "tweets.jsonl",
        {
            "treeglob": ["remove", "**.id_str"],
            **jq('walk(if type == "object" then del(.id_str) else . end)', "-c"),
        },
        {FASTEST: 15},
    ),
    Job("gzip", "tweets.jsonl.gz", {"treeglob": FILTER, "qj": ["-c", JQ_FILTER]}, {FASTEST: 2}),
    Job(
        "select",
        "events.jsonl",
        {
            "treeglob": ["get", "-c", "select(type=PushEvent)"],
            **jq('select(.type == "PushEvent")', "-c"),
        },
        {FASTEST: 1.5},
    ),
    Job("field", "log.jsonl", {"treeglob": ["get", "user.ip"], **jq(".user.ip")}, {FASTEST: 2}),
    Job(
        "piped",
        "log.jsonl",
        {"treeglob": ["get", "user.ip"], **jq(".user.ip")},
        {FASTEST: 2},
        is_piped=True,
    ),
    Job(
        "errors",
        "log.jsonl",
        {
            "treeglob": ["get", "select(level=error).req.url"],
            **jq('select(.level == "error") | .req.url'),
        },
        {FASTEST: 2},
    ),
    Job(
        "mask",
        "log.jsonl",
        {"treeglob": ["redact", "--with", "x", "req.token"], **jq('.req.token = "x"', "-c")},
        {FASTEST: 8},
    ),
    Job(
        "table",
        "log.jsonl",
        {"treeglob": ["convert", "--to", "csv"], **duckdb(TABLE, "csv")},
        {FASTEST: 2},
        agree.rows,
    ),
    Job(
        "rows",
        "log.csv",
        {"treeglob": ["convert", "--to", "jsonl"], **duckdb(ROWS, "json")},
        {FASTEST: 2},
        agree.records_of_text,
    ),
    Job(
        "yaml",
        "github-openapi.yaml",
        {"treeglob": ["convert", "--to", "json", "-c"], "jaq": ["--from", "yaml", "-c", "."]},
        {FASTEST: 1.3},
        max_memory=None,
    ),
    Job(
        "flatten",
        "browser-compat.json",
        {"treeglob": ["flatten"], "gron": ["--no-sort"]},
        {"gron": 100},
        agree.scalars_of_lines,
    ),
    Job(
        "unflatten",
        "browser-compat.json",
        {"treeglob": ["unflatten"], "gron": ["--ungron"]},
        {"gron": 90},
        prepared={"treeglob": ["flatten"], "gron": ["--no-sort"]},
        max_memory=None,
    ),
    Job(
        "start",
        "github_events.json",
        {"treeglob": ["get", "-c", "[0].id"], **jq(".[0].id", "-c")},
        {FASTEST: 1},
    ),
    Job(
        "set",
        "tweets.jsonl",
        {"treeglob": ["set", "user.screen_name", "x"], **jq('.user.screen_name = "x"', "-c")},
        {},
    ),
    Job(
        "cast",
        "tweets.jsonl",
        {"treeglob": ["cast", "user.id", "string"], **jq(".user.id |= tostring", "-c")},
        {},
    ),
    Job(
        "draw",
        "browser-compat.json",
        {"treeglob": ["tree"], "object-treeify": ["--input-type=module", "-e", TREEIFY]},
        {"object-treeify": 15},
        agree.branches,
        max_memory=None,
    ),
    Job(
        "walk",
        "/usr",
        {
            "treeglob": ["dir", "--no-follow", "--to", "json", "--attributes", "size"],
            "tree": ["-aJs"],
        },
        {"tree": 1},
        agree.files_and_sizes,
        max_memory=None,
    ),
]
