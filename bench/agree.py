"""Outputs in a form in which those of different tools can be compared."""

import csv
import io
import json
import re
from typing import Any

SPACE = re.compile(r"\s*")
ASSIGNMENT = re.compile(r'(?:[^ "]|"(?:\\.|[^"\\])*")* = (.*?);?')


def values(output: bytes) -> list[Any]:
    """Each JSON value. Numbers become floats, because jq keeps no more than that."""
    text, decoder, found = output.decode(), json.JSONDecoder(parse_int=float), []
    at = 0
    while (space := SPACE.match(text, at)) and space.end() < len(text):
        value, at = decoder.raw_decode(text, space.end())
        found.append(value)
    return found


def values_in_any_order(output: bytes) -> list[str]:
    """jq's `..` meets an object's own members before those of its earlier children."""
    return sorted(json.dumps(value) for value in values(output))


def records_of_text(output: bytes) -> list[Any]:
    """JSON Lines with numbers as text. DuckDB types whole columns, and treeglob single cells."""
    return [json.loads(line, parse_int=str, parse_float=str) for line in output.splitlines()]


def rows(output: bytes) -> list[list[str]]:
    """The cells of CSV, however they are quoted."""
    return list(csv.reader(io.StringIO(output.decode(), newline="")))


def scalars_of_lines(output: bytes) -> list[str]:
    """gron spells paths in its own way, and has lines for containers too."""
    lines = (ASSIGNMENT.fullmatch(line) for line in output.decode().split("\n"))
    leaves = (line[1] for line in lines if line and line[1] not in ("{}", "[]"))
    return values_in_any_order("\n".join(leaves).encode())


def branches(output: bytes) -> list[int]:
    """How far the lines of a drawing are indented.

    object-treeify leaves out what is in arrays, and JavaScript puts keys of digits first.
    """
    indents, element = [], None
    for line in output.decode().split("\n"):
        if mark := re.match(r"([│ ]*)[├└]─ (\[\d+\])?", line):
            indent = len(mark[1])
            if element is None or indent <= element:
                element = indent if mark[2] else None
            if element is None:
                indents.append(indent)
    return sorted(indents)


def files_and_sizes(output: bytes) -> list[tuple[str, int]]:
    """The names and sizes of the regular files in a JSON listing."""
    found, open_nodes = [], [json.loads(output.decode(errors="replace"), strict=False)]
    while open_nodes:
        node = open_nodes.pop()
        if isinstance(node, list):
            open_nodes += node
        elif "children" in node or "contents" in node:
            open_nodes += node.get("children") or node.get("contents") or []
        elif node.get("type", "file") == "file" and node.get("size"):
            found.append((node["name"], node["size"]))
    return sorted(found)
