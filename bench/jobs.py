"""What is measured, and how each peer is asked for the same."""

from collections.abc import Callable
from dataclasses import dataclass, field

import agree


@dataclass
class Job:
    name: str
    # The name of a file in the data folder, or an absolute path.
    input: str
    # Each tool's arguments, before the input. The first is treeglob's.
    commands: dict[str, list[str]]
    # How many times as fast as a peer treeglob is meant to be.
    targets: dict[str, float]
    compared: Callable[[bytes], object] = agree.values
    # The arguments with which a tool first makes its own input from the file.
    prepared: dict[str, list[str]] = field(default_factory=dict)


def jq(program: str, *flags: str) -> dict[str, list[str]]:
    return {tool: [*flags, program] for tool in ("jaq", "jq")}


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
        {"jaq": 20, "rq": 0.5},
    ),
    Job(
        "search",
        "browser-compat.json",
        {
            "treeglob": ["get", "-c", "**.version_added"],
            **jq('.. | objects | select(has("version_added")) | .version_added', "-c"),
            "rq": ["$..version_added"],
        },
        {"jaq": 40, "rq": 4},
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
        {"jaq": 10},
    ),
    Job(
        "filter",
        "tweets.jsonl",
        {
            "treeglob": ["filter", "id, text, user.screen_name"],
            **jq("{id, text, user: {screen_name: .user.screen_name}}", "-c"),
        },
        {"jaq": 12},
    ),
    Job(
        "redact",
        "tweets.jsonl",
        {
            "treeglob": ["remove", "**.id_str"],
            **jq('walk(if type == "object" then del(.id_str) else . end)', "-c"),
        },
        {"jaq": 100},
    ),
    Job("pretty", "tweets.json", {"treeglob": ["get", "."], **jq(".")}, {"jaq": 12}),
    Job(
        "flatten",
        "browser-compat.json",
        {"treeglob": ["flatten"], "gron": ["--no-sort"]},
        {"gron": 60},
        agree.scalars_of_lines,
    ),
    Job(
        "unflatten",
        "browser-compat.json",
        {"treeglob": ["unflatten"], "gron": ["--ungron"]},
        {"gron": 80},
        prepared={"treeglob": ["flatten"], "gron": ["--no-sort"]},
    ),
    Job(
        "start",
        "github_events.json",
        {"treeglob": ["get", "-c", "[0].id"], **jq(".[0].id", "-c")},
        {"jaq": 1},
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
    ),
]
