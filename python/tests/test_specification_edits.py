"""Edits, checks, templates and lists give what the command gives, on the specification's examples.

The calls are recorded as in `test_specification.py`.
"""

import argparse
import collections
import json
import os
import subprocess
import sys
import warnings

import pytest

import treeglob
from test_specification import RECORDER, SHARED, command  # noqa: F401 (it is a fixture)
from treeglob import Document, Glob

pytestmark = pytest.mark.skipif(not (SHARED / "spec").is_dir(), reason="needs ../shared")

FLAGS = """existing overwrite decimal-comma non-finite index-keys mirror detect-pairs reverse
    keep-first expand merge-patch"""
# How many operands come before the file.
OPERANDS = {"set": 2, "move": 2, "copy": 2, "cast": 2, "remove": 1, "redact": 1, "merge": 0}


def parse(arguments):
    known = argparse.ArgumentParser(
        add_help=False, allow_abbrev=False, argument_default=argparse.SUPPRESS
    )
    known.add_argument("operands", nargs="*", default=[])
    for flag in FLAGS.split():
        known.add_argument(f"--{flag}", action="store_true")
    for mode in ("append", "insert", "if-missing"):
        known.add_argument(f"--{mode}", dest="mode", action="store_const", const=mode)
    for option in ("gaps", "arrays", "matching", "vars", "source"):
        known.add_argument(f"--{option}")
    known.add_argument("--with", dest="mask")
    known.add_argument("--keep-last", type=int)
    known.add_argument("--else", dest="fallback", type=json_or_string)
    known.add_argument("--from", dest="format")
    given, unknown = known.parse_known_intermixed_args(arguments)
    return None if unknown else vars(given)


def json_or_string(text):
    try:
        return json.loads(text)
    except ValueError:
        return text


def replay(folder, name, operands, format=None, **options):
    """Return a function of the command's output, and the value that it must have."""

    def document(index):
        file = [*operands, "-", "-"][index]
        if file == "-":
            return Document.parse((folder / "input").read_bytes(), format=format)
        return Document.open(folder / "files" / file, format=format)

    if name == "redact":
        source = f"files/{operands[1]}" if operands[1:] else "input"
        edit = treeglob.Edit.redact(operands[0], **options)
        return str, edit.apply_text((folder / source).read_bytes(), format=format).decode()
    if name in OPERANDS:
        edited, arguments = document(OPERANDS[name]), operands[: OPERANDS[name]]
        if name == "set":
            arguments[1] = json_or_string(arguments[1])
        if "source" in options:
            options["source"] = Document.open(folder / "files" / options["source"]).data
        if name == "merge":
            arguments = [document(index).data for index in range(1, len(operands))]
        getattr(edited, name)(*arguments, **options)
        return str, str(edited)
    if name == "check":
        failures = treeglob.check(document(1).data, document(0).data)
        return str.splitlines, list(map(str, failures))
    if name == "render":
        operands = [[*operands, "-"][0], options["vars"]]
        return treeglob.loads, treeglob.render(document(0).data, document(1).data)
    match operands:
        case ["normalize", text]:
            return str.rstrip, Glob(text).normalize().patterns
        case ["union", *texts]:
            return str.rstrip, Glob.union(*map(Glob, texts)).patterns
        case ["allows", text, path]:
            return str.rstrip, Glob(text).deciding_pattern(path) or ""
        case ["regex", text]:
            return str.rstrip, Glob(text).to_regex()
        case ["steps", path]:
            return json.loads, treeglob.steps(path)


def can_replay(name, given):
    if given is None or any(each.endswith(".gz") for each in given["operands"]):
        return False
    count = len(given["operands"])
    match name:
        case "merge":
            return count > 1
        case "render":
            return "vars" in given
        case _ if name in OPERANDS:
            return OPERANDS[name] <= count <= OPERANDS[name] + 1
    return name in ("check", "globs")


def test_python_edits_as_the_command_does(command, tmp_path):  # noqa: F811
    recorder, calls = tmp_path / "recorder", tmp_path / "calls"
    recorder.write_text(RECORDER)
    recorder.chmod(0o755)
    calls.mkdir()
    environment = {**os.environ, "CALLS": str(calls), "COMMAND": str(command)}
    pages = ["edit", "reshape", "policy", "redact"]
    subprocess.run([sys.executable, SHARED / "check", recorder, *pages], env=environment)

    counts, faults = collections.Counter(), []
    for folder in calls.iterdir():
        name, *arguments = (folder / "arguments").read_text().split("\0")[:-1]
        arguments = [each for each in arguments if each != "-c"]
        if not can_replay(name, given := parse(arguments)):
            continue
        text = (folder / "input").read_bytes()
        done = subprocess.run(
            [command, name, *arguments], cwd=folder / "files", input=text, capture_output=True
        )
        with warnings.catch_warnings(record=True):
            try:
                read, ours = replay(folder, name, **given)
                agrees = done.returncode < 2 and read(done.stdout.decode()) == ours
            except (treeglob.Error, OSError) as error:
                ours, agrees = error, done.returncode == 2
        counts[name] += 1
        if not agrees:
            faults.append(f"{name} {arguments}: {ours!r}, not {done.stdout!r}")
    print(counts)
    assert not faults, "\n".join(faults)
    assert set(counts) == {*OPERANDS, "check", "render", "globs"}
