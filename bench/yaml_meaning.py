"""Checks that YAML keeps its meaning through treeglob, as PyYAML reads it with its tags.

    python3 bench/yaml_meaning.py BINARY FOLDER...

Each document of each .yaml or .yml file below a folder is filtered, merged and copied. Documents
that PyYAML cannot read, such as Helm templates, are counted and passed over. It needs PyYAML, and
exits with 1 if any result is wrong.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import yaml

STANDARD = "tag:yaml.org,2002:"
# How many single nodes of one document are copied.
MAX_COPIES = 3


@dataclass(frozen=True)
class Node:
    """What PyYAML reads. The value of a mapping is a dict, and that of a sequence is a list."""

    tag: str
    value: Any


def meaning(node: Any) -> Node:
    loader = yaml.SafeLoader("")
    if isinstance(node, yaml.MappingNode):
        loader.flatten_mapping(node)
        return Node(node.tag, {meaning(key): meaning(value) for key, value in node.value})
    if isinstance(node, yaml.SequenceNode):
        return Node(node.tag, [meaning(element) for element in node.value])
    if node.tag == STANDARD + "str":
        return Node(node.tag, node.value)
    if node.tag.startswith(STANDARD):
        return Node(node.tag, repr(loader.construct_object(node)))
    # An application may read `!Ref "1"` and `!Ref 1` differently.
    return Node(node.tag, (node.value, node.style is None))


def read(text: str) -> Node | None:
    try:
        return meaning(yaml.compose(text, yaml.SafeLoader))
    except (yaml.YAMLError, AttributeError, TypeError, ValueError):
        return None


def has_tag(node: Node) -> bool:
    return not node.tag.startswith(STANDARD)


def descendants(node: Node, path: str = "") -> Iterator[tuple[str, Node]]:
    """Each node that string keys and indexes lead to, with its path."""
    yield path, node
    if isinstance(node.value, list):
        for index, element in enumerate(node.value):
            yield from descendants(element, f"{path}[{index}]")
    elif isinstance(node.value, dict):
        for key, value in node.value.items():
            if key.tag == STANDARD + "str":
                yield from descendants(value, f"{path}[{json.dumps(key.value)}]")


def merged(old: Node, new: Node) -> Node:
    """The rules of docs/yaml.md."""
    if isinstance(old.value, dict) and isinstance(new.value, dict):
        if new.tag == old.tag or not has_tag(new):
            members = dict(old.value)
            for key, value in new.value.items():
                members[key] = merged(members[key], value) if key in members else value
            return replace(old, value=members)
    elif isinstance(old.value, list) and old.tag == new.tag == STANDARD + "seq":
        return replace(old, value=old.value + new.value)
    return new


def retagged(text: str) -> str:
    """The same document, but each tag is another one, and each scalar value has a tag."""
    root = yaml.compose(text, yaml.SafeLoader)
    nodes = [root]
    while nodes:
        node = nodes.pop()
        if isinstance(node, yaml.ScalarNode) or not node.tag.startswith(STANDARD):
            node.tag = "!Old"
        if isinstance(node, yaml.MappingNode):
            nodes.extend(value for _, value in node.value)
        elif isinstance(node, yaml.SequenceNode):
            nodes.extend(node.value)
    return str(yaml.serialize(root))


def cases(text: str, node: Node, previous: str) -> Iterator[tuple[str, list[str], str, Node]]:
    """The name, the arguments, the standard input and the right result of each check. FILE stands
    for a file with the document."""
    yield "filter", ["filter", "*", "FILE"], "", node
    yield "convert", ["convert", "--sort-keys", "FILE"], "", node
    yield (
        "merge over other tags",
        ["merge", "--arrays", "replace", "-", "FILE"],
        retagged(text),
        node,
    )
    if (earlier := read(previous)) is not None:
        yield "merge", ["merge", "-", "FILE"], previous, merged(earlier, node)
        yield (
            "merge --comments",
            ["merge", "--comments", "-", "FILE"],
            previous,
            merged(earlier, node),
        )
    copy = ["copy", "--source", "FILE"]
    if node.value:
        yield "copy --same-path", [*copy, "--same-path", "--comments", "*"], "---\n", node
    target = Node(STANDARD + "str", "target")
    below = list(descendants(node))[1:]
    below.sort(key=lambda found: (not has_tag(found[1]), found[1].tag == STANDARD + "str"))
    for path, found in below[:MAX_COPIES]:
        result = Node(STANDARD + "map", {target: found})
        yield "copy over a tag", [*copy, "--overwrite", path, "target"], "target: !Old x\n", result


def documents(folder: Path) -> Iterator[tuple[Path, str]]:
    for path in sorted(folder.rglob("*")):
        if path.suffix in (".yaml", ".yml") and path.is_file():
            text = path.read_text(encoding="utf-8-sig", errors="replace")
            yield from ((path, part) for part in re.split(r"(?m)^---[ \t]*\n", text))


def check(binary: str, folder: Path, scratch: Path) -> Counter[str]:
    counts: Counter[str] = Counter()
    files, previous = set(), ""
    for path, text in documents(folder):
        if not re.search(r"(?m)^\s*[^#\s]", text):
            continue
        node = read(text)
        if node is None or not isinstance(node.value, dict | list):
            counts["documents passed over"] += 1
            continue
        if not text.endswith("\n") and read(text + "\n") != node:
            # Readers disagree about these, as docs/yaml.md says.
            counts["documents that end in a block scalar without a line end"] += 1
            continue
        files.add(path)
        counts["documents"] += 1
        counts["documents with tags"] += any(has_tag(found) for _, found in descendants(node))
        scratch.write_text(text, encoding="utf-8")
        for name, arguments, given, expected in cases(text, node, previous):
            command = [binary, *(str(scratch) if it == "FILE" else it for it in arguments)]
            run = subprocess.run(
                [*command, "--from", "yaml"],
                input=given,
                check=False,
                capture_output=True,
                encoding="utf-8",
            )
            counts[name] += 1
            if run.returncode != 0 or read(run.stdout) != expected:
                outcome = "refused" if run.returncode != 0 else "wrong"
                counts[outcome] += 1
                print(f"{outcome}: {path}: {' '.join(arguments)} {run.stderr}", file=sys.stderr)
        previous = text
    counts["files"] = len(files)
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description="Checks that YAML keeps its meaning.")
    parser.add_argument("binary")
    parser.add_argument("folders", nargs="+", type=Path)
    options = parser.parse_args()
    has_failed = False
    with tempfile.TemporaryDirectory() as scratch:
        for folder in options.folders:
            counts = check(options.binary, folder, Path(scratch) / "source.yaml")
            print(folder, json.dumps({"wrong": 0, "refused": 0, **counts}), flush=True)
            has_failed |= counts["wrong"] > 0 or counts["documents"] == 0
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
