"""The jobs of both benchmarks, as a user would write them without treeglob, and their input."""

import argparse
import json
import os
import platform
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

# The command's benchmark makes up the input if there is none.
sys.path.append(str(Path(__file__).parents[2] / "bench"))
import inputs

REMOVE = "**.id_str"
FILTER = "id, text, user.screen_name"
GET = "**.screen_name"
TITLES = {
    "remove": f"`remove` `{REMOVE}`",
    "filter": f"`filter` `{FILTER}`",
    "get": f"`get` `{GET}`",
    "flatten": "`flatten`",
}

# One encoder for all calls is the quickest way to use `json.dumps` with options.
dumps = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def without(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: without(child) for key, child in node.items() if key != "id_str"}
    if isinstance(node, list):
        return [without(child) for child in node]
    return node


def pick(tweet: Any) -> Any:
    user = {"screen_name": tweet["user"]["screen_name"]}
    return {"id": tweet["id"], "text": tweet["text"], "user": user}


def search(node: Any, found: list[str]) -> list[str]:
    if isinstance(node, dict):
        for key, child in node.items():
            if key == "screen_name":
                found.append(dumps(child))
            search(child, found)
    elif isinstance(node, list):
        for child in node:
            search(child, found)
    return found


def leaves(node: Any, path: str, flat: dict[str, Any]) -> dict[str, Any]:
    if node and isinstance(node, dict):
        for key, child in node.items():
            leaves(child, f"{path}.{key}" if path else key, flat)
    elif node and isinstance(node, list):
        for index, child in enumerate(node):
            leaves(child, f"{path}[{index}]", flat)
    else:
        flat[path] = node
    return flat


BY_HAND: dict[str, Callable[[str], Any]] = {
    "remove": lambda text: dumps(without(json.loads(text))),
    "filter": lambda text: dumps(pick(json.loads(text))),
    "get": lambda text: search(json.loads(text), []),
    "flatten": lambda text: dumps(leaves(json.loads(text), "", {})),
}


def values(result: str | bytes | list[Any]) -> Any:
    """What a result means, however it is spelled."""
    return list(map(json.loads, result)) if isinstance(result, list) else json.loads(result)


def arguments(description: str | None, rounds: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", nargs="?", type=Path, help="a folder that has tweets.jsonl")
    parser.add_argument("--rows", type=int, help="use so many rows, repeating them if need be")
    parser.add_argument("--rounds", type=int, default=rounds, help="the best of so many counts")
    return parser


def input_rows(given: argparse.Namespace) -> list[str]:
    """The lines of the input. Prints what they are, and on which machine."""
    with tempfile.TemporaryDirectory() as scratch:
        command = Path(sys.executable).with_name("treeglob")
        tweets = inputs.find("tweets.jsonl", given.data, Path(scratch), command)
        rows = tweets.read_text("utf-8").rstrip("\n").split("\n")
    rows = [rows[index % len(rows)] for index in range(given.rows or len(rows))]
    size = sum(len(row.encode()) + 1 for row in rows) / 1e6
    print(
        f"{len(rows):,} {'real' if given.data else 'made-up'} tweets, {size:.0f} MB;",
        f"Python {platform.python_version()}; {os.cpu_count()} cores, {platform.machine()}\n",
    )
    return rows


def best_times(rounds: int, *works: Callable[[], object]) -> list[float]:
    """The shortest wall time of each. They take turns, so that a busy spell hits all alike."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - start)
    return best
