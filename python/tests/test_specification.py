"""Objects and JSON text give what the command gives, on the specification's examples.

The examples run with a stand-in for `treeglob` that records each call. Each call that Python has
a function for is then made again, with the command and with the package.
"""

import argparse
import collections
import functools
import json
import os
import subprocess
import sys
import warnings
from decimal import Decimal
from pathlib import Path

import pytest

import treeglob

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
PAGES = ["language", "query", "reshape", "trees", "formats"]
RECORD_FORMATS = ("jsonl", "csv", "tsv")

pytestmark = pytest.mark.skipif(not (SHARED / "spec").is_dir(), reason="needs ../shared")

RECORDER = """#!/bin/bash
call=$(mktemp -d "$CALLS/XXXXXX")
cat > "$call/input"
mkdir "$call/files"
find . -maxdepth 1 -type f -exec cp {} "$call/files" ";" 2> /dev/null
printf '%s\\0' "$@" > "$call/arguments"
exec "$COMMAND" "$@" < "$call/input"
"""

LOOKS = ("-c", "-r", "--count", "--steps", "--values")
GLOB = ("delimiter", "ignore_case", "keys_only", "types", "value")
READ = ("slurp", "empty", "label", "ids", "keep_empty", "single_root")
DRAW = ("shape", "label", "children", "roots", "style", "separator", "sort", "depth")


@pytest.fixture(scope="module")
def command():
    if named := os.environ.get("TREEGLOB"):
        return Path(named).resolve()
    build = ["cargo", "build", "--quiet", "--package", "treeglob-cli", "--message-format", "json"]
    built = subprocess.run(build, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout
    return next(filter(None, (json.loads(line).get("executable") for line in built.splitlines())))


def parser():
    """The command's options that Python has too, or that only change how output looks."""
    known = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    known.add_argument("operands", nargs="*")
    flags = """ignore-case keys-only slurp overwrite keep-first expand merge-patch sort ids
        keep-empty single-root empty-string-arrays"""
    for flag in flags.split():
        known.add_argument(f"--{flag}", action="store_true", default=None)
    values = """delimiter value gaps arrays keep ignore shape label children roots style separator
        empty from to"""
    for option in values.split():
        known.add_argument(f"--{option}")
    known.add_argument("--depth", type=int)
    known.add_argument("--type", dest="types", type=lambda names: names.split(","))
    known.add_argument("--by", type=lambda pair: dict([pair.rsplit("=", 1)]))
    for look in LOOKS:
        known.add_argument(look, action="store_true")
    return known


def exact(text):
    """JSON in a form that is equal only if key order, types and numbers are."""
    return json.loads(text, object_pairs_hook=tuple, parse_float=lambda text: (Decimal(text),))


def spelled(data):
    return exact(treeglob.dumps(data))


class Call:
    """One recorded call. A method named after a command returns pairs that must be equal."""

    def __init__(self, folder, command):
        self.folder, self.command = folder, command
        self.name, *self.arguments = (folder / "arguments").read_text().split("\0")[:-1]
        self.given, self.unknown = parser().parse_known_intermixed_args(self.arguments)

    def options(self, *names):
        return {name: it for name in names if (it := getattr(self.given, name)) is not None}

    def run(self, *output):
        """The command's outcome, with these options for the output in place of the call's."""
        arguments = [each for each in self.arguments if each not in LOOKS]
        if "--to" in arguments and "--to" in output:
            del arguments[arguments.index("--to") : arguments.index("--to") + 2]
        return subprocess.run(
            [self.command, self.name, *arguments, *output],
            cwd=self.folder / "files",
            input=(self.folder / "input").read_bytes(),
            capture_output=True,
        )

    def printed(self, *output):
        return self.run(*output).stdout.decode()

    @functools.cached_property
    def lines(self):
        return list(map(exact, self.printed("-c", "--to", "json").splitlines()))

    def source(self, index):
        name = [*self.given.operands, "-", "-"][index]
        path = self.folder / ("input" if name == "-" else f"files/{name}")
        extension = name.removesuffix(".gz").partition(".")[2] or None
        # The command takes comments in a .json file.
        is_lenient = name.endswith(".json") and b"//" in path.read_bytes()
        format = getattr(self.given, "from") or ("jsonc" if is_lenient else extension)
        return path.read_bytes(), format

    def data(self, index, **options):
        options = {**self.options(*READ), **options}
        return treeglob.loads(*self.source(index), parse_float=Decimal, **options)

    def each(self, index):
        """Each document or record, and whether they are records."""
        if self.given.slurp:
            return [self.data(index)], False
        return self.data(index, slurp=True), self.source(index)[1] in RECORD_FORMATS

    def text(self, index):
        """The input if it is JSON, else the same documents as JSON."""
        text, format = self.source(index)
        is_json = format in ("json", "jsonl", None) and not self.given.slurp
        if is_json and text.lstrip().startswith((b"{", b'["', b"[{", b"[0", b"\xef", b"\xff")):
            return text
        return "".join(map(treeglob.dumps, self.each(index)[0]))

    def glob(self):
        return treeglob.Glob(self.given.operands[0], **self.options(*GLOB))

    def rewritten(self, index, on_objects, on_text=None, **options):
        documents, are_records = self.each(index)
        results = [[spelled(on_objects(each, **options)) for each in documents]]
        if on_text:
            results.append(list(map(exact, on_text(self.text(index), **options).splitlines())))
        want = self.lines
        return [([each] if are_records else each, want) for each in results]

    def filter(self):
        return self.rewritten(
            1, self.glob().filter, self.glob().filter_json, **self.options("gaps")
        )

    def remove(self):
        return self.rewritten(
            1, self.glob().remove, self.glob().remove_json, **self.options("gaps")
        )

    def get(self):
        objects = [spelled(node) for each in self.each(1)[0] for node in self.glob().get(each)]
        texts = list(map(exact, self.glob().get_json(self.text(1))))
        return [(objects, self.lines), (texts, self.lines)]

    def find(self):
        documents, are_records = self.each(1)
        if are_records or len(self.given.operands) > 2:
            return []
        found = [item for each in documents for item in self.glob().find(each).items()]
        if self.given.count:
            return [(len(found), len(self.printed().splitlines()))]
        want = [line.rpartition(" = ") for line in self.printed("--values").splitlines()]
        return [([(p, spelled(node)) for p, node in found], [(p, exact(v)) for p, _, v in want])]

    def flatten(self):
        options = self.options("arrays", "depth", "keep", "delimiter")
        return self.rewritten(0, treeglob.flatten, treeglob.flatten_json, **options)

    def unflatten(self):
        text, options = self.source(0)[0], self.options("arrays", "gaps", "overwrite")
        if text.startswith(b"{"):
            return self.rewritten(0, treeglob.unflatten, **options)
        lines = [line.partition(" = ") for line in text.decode().splitlines() if " = " in line]
        flat = {path: json.loads(leaf, parse_float=Decimal) for path, _, leaf in lines}
        return [([spelled(treeglob.unflatten(flat, **options))], self.lines)] if flat else []

    def merge(self):
        options = self.options("arrays", "by", "keep_first", "expand", "merge_patch")
        merged = treeglob.merge(*map(self.data, range(len(self.given.operands))), **options)
        return [([spelled(merged)], self.lines)]

    def collapse(self):
        return self.rewritten(0, treeglob.collapse, **self.options("empty_string_arrays"))

    def align(self):
        return self.rewritten(1, treeglob.align, reference=self.data(0))

    def contains(self):
        return [(treeglob.contains(self.data(1), self.data(0)), self.run().returncode == 0)]

    def diff(self):
        old, new, options = self.data(0), self.data(1), self.options("ignore")
        lines = [
            f"{sign} {each.path} = {treeglob.dumps(node, compact=True)}"
            for each in treeglob.diff(old, new, **options)
            for sign, node, absent in [("-", each.old, "added"), ("+", each.new, "removed")]
            if each.kind != absent
        ]
        patch = spelled(treeglob.json_patch(old, new, **options))
        return [("".join(lines), self.printed()), (patch, exact(self.printed("--json-patch")))]

    def repair(self):
        repaired = treeglob.repair(self.source(0)[0], parse_float=Decimal)
        return [
            ([spelled(repaired.data)], self.lines),
            ([exact(repaired.json)], self.lines),
            (len(repaired.fixes), len(self.run().stderr.splitlines())),
        ]

    def tree(self):
        shape = {"shape": "nodes"} if self.source(0)[1] == "outline" else {}
        return [
            (treeglob.tree(self.data(0), **shape, **self.options(*DRAW)) + "\n", self.printed())
        ]

    def convert(self):
        text = treeglob.dumps(self.data(0), self.given.to, **self.options("keep_empty"))
        return [(text, self.printed())]


def outcome(call):
    """Compare one call, and say in which way, or return None if Python has no such call."""
    if call.unknown or not hasattr(Call, call.name) or "missing.json" in call.arguments:
        return None
    with warnings.catch_warnings(record=True):
        if call.run().returncode == 2:
            with pytest.raises(treeglob.Error):
                getattr(call, call.name)()
            return "refused"
        pairs = getattr(call, call.name)()
    for ours, theirs in pairs:
        assert ours == theirs
    return call.name if pairs else None


def test_python_gives_what_the_command_gives(command, tmp_path):
    recorder, calls = tmp_path / "recorder", tmp_path / "calls"
    recorder.write_text(RECORDER)
    recorder.chmod(0o755)
    calls.mkdir()
    environment = {**os.environ, "CALLS": str(calls), "COMMAND": str(command)}
    subprocess.run([sys.executable, SHARED / "check", recorder, *PAGES], env=environment)

    counts, faults = collections.Counter(), []
    for folder in calls.iterdir():
        call = Call(folder, command)
        try:
            counts[outcome(call)] += 1
        except (Exception, pytest.fail.Exception) as fault:
            faults.append(f"{call.name} {call.arguments}: {fault!r}")
    print(counts)
    assert not faults, "\n".join(faults)
    commands = """filter remove get find flatten unflatten merge collapse align contains diff repair
        tree convert refused"""
    assert set(commands.split()) <= set(counts)
    assert counts[None] < counts.total() / 5
