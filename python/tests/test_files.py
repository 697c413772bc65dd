"""Streaming between files, directories, and the command."""

import gzip
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import treeglob
from treeglob import Edit, stream

EVENTS = '{"id": 1.50, "user": {"ip": "a"}}\n{"id": 2}\n'


@pytest.fixture
def source(tmp_path):
    path = tmp_path / "events.jsonl"
    path.write_text(EVENTS)
    return path


@pytest.mark.parametrize(
    ("name", "run", "text"),
    [
        ("a.csv", lambda *files: stream.filter(*files, "id"), "id\n1.50\n2\n"),
        ("a.txt", lambda *files: stream.get(*files, "**.ip", raw=True), "a\n"),
        ("a.csv", lambda *files: stream.get(*files, "user", fields=["at=ip"]), "at\na\n"),
        ("a.txt", lambda *files: stream.get(*files, "user", template="<{{ip}}>"), "<a>\n"),
        ("a.txt", lambda *files: stream.get(*files, ".", length=True), "2\n1\n"),
        ("a.txt", stream.flatten, '[0].id = 1.50\n[0].user.ip = "a"\n[1].id = 2\n'),
        ("a.jsonl", stream.unflatten, '{"id":1.50,"user":{"ip":"a"}}\n{"id":2}\n'),
        ("a", lambda *files: stream.convert(*files, to="tsv"), "id\tuser.ip\n1.50\ta\n2\t\n"),
        ("a", lambda *files: stream.edit(*files, Edit.set("**.ip", "b")), EVENTS.replace("a", "b")),
        (
            "a.yaml",
            lambda *files: stream.edit(*files, Edit.remove("user")),
            "- id: 1.50\n- id: 2\n",
        ),
    ],
)
def test_each_command_goes_from_file_to_file(source, name, run, text):
    target = source.with_name(name)
    run(source, target)
    assert (target.read_text(), source.read_text()) == (text, EVENTS)


def test_an_edit_without_a_target_is_made_in_place(source):
    assert stream.edit(source, None, Edit.redact("**.ip", mask="b"))
    assert source.read_text() == EVENTS.replace("a", "b")
    with pytest.raises(treeglob.Error, match="name a target"):
        stream.edit(source, None, Edit.remove("id"), to="csv")


def test_a_failure_leaves_the_target_as_it_was(source):
    target = source.with_name("out.jsonl")
    target.write_text("old")
    source.write_text(EVENTS + "{bad\n")
    with pytest.raises(treeglob.ParseError) as caught:
        stream.filter(source, target, "id")
    assert (caught.value.line, target.read_text()) == (3, "old")
    with pytest.warns(UserWarning, match="events.jsonl"):
        stream.filter(source, target, "id", skip_invalid=True)
    assert target.read_text() == '{"id":1.50}\n{"id":2}\n'


def test_a_compressed_file_is_read_but_never_overwritten(tmp_path):
    packed = tmp_path / "a.jsonl.gz"
    packed.write_bytes(gzip.compress(EVENTS.encode()))
    assert stream.filter(packed, tmp_path / "a.jsonl", "id")
    for call in (
        lambda: stream.filter(packed, packed, "id"),
        lambda: stream.edit(packed, None, Edit.remove("id")),
        lambda: treeglob.Document.open(packed),
    ):
        with pytest.raises(treeglob.Error, match="compressed"):
            call()


def test_a_mistyped_deny_gives_a_warning(source):
    with pytest.warns(UserWarning, match='did you mean "ip"'):
        stream.filter(source, source.with_name("out"), "*, !**.IP")


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "src").mkdir()
    (tmp_path / "src/a.py").write_text("pass")
    (tmp_path / "src/up").symlink_to("..")
    (tmp_path / "b.md").write_text("")
    return tmp_path


def test_a_directory_becomes_data_or_a_drawing(folder):
    entries = treeglob.dir(folder, attributes=["size"], only=[Path("src")], skip_links=True)
    assert treeglob.Glob("**.{name,size}").get(entries["children"]) == ["src", "a.py", 4, 4]
    drawing = treeglob.draw_dir(folder, glob="src", circular="cycle", style="ascii")
    assert drawing.splitlines()[1:] == ["`- src", "   |- a.py", "   `- up: cycle"]


def test_a_directory_that_the_filter_rejects_is_not_read(folder):
    seen = []
    treeglob.dir(folder, filter=lambda entry: seen.append((entry["name"], entry["type"])))
    assert sorted(seen) == [("b.md", "file"), ("src", "directory")]
    with pytest.raises(KeyError):
        treeglob.dir(folder, filter=lambda entry: entry["nothing"])


COMMANDS = [[Path(sys.executable).with_name("treeglob")], [sys.executable, "-m", "treeglob"]]


@pytest.mark.parametrize("command", COMMANDS)
def test_the_package_has_the_command(command):
    def run(*arguments):
        done = subprocess.run([*command, *arguments], input=EVENTS.encode(), capture_output=True)
        return done.returncode, done.stdout.decode(), done.stderr.decode()

    assert run("get", "id") == (0, "1.50\n2\n", "")
    assert run("get", "nothing")[0] == 1
    assert run("--version")[1] == f"treeglob {treeglob.__version__}\n"
    status, _, message = run("id")
    assert status == 2
    assert "a command comes first" in message


def test_ctrl_c_ends_the_command_while_it_waits_for_input():
    arguments = [*COMMANDS[1], "get", "--from", "jsonl", "id"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    # A shell starts its background jobs with this signal ignored.
    restore = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen(arguments, preexec_fn=restore, **pipes) as process:
        os.write(process.stdin.fileno(), EVENTS.encode())
        assert process.stdout.readline() == b"1.50\n"
        process.send_signal(signal.SIGINT)
        assert process.wait() == -signal.SIGINT


@pytest.mark.filterwarnings("ignore:.*cut off")
def test_no_way_of_writing_to_the_source_drops_unread_text(tmp_path):
    path, text = tmp_path / "a.log", 'x {"pin":1,"req":{"cookie":"cut\n'
    path.write_text(text)
    doc = treeglob.Document.open(path)
    doc.redact("pin")
    for call in (
        doc.save,
        lambda: doc.save(path),
        lambda: stream.edit(path, path, Edit.redact("pin")),
        lambda: stream.filter(path, path, "pin"),
    ):
        with pytest.raises(treeglob.Error):
            call()
    doc.save(tmp_path / "b.log")
    assert (path.read_text(), (tmp_path / "b.log").read_text()) == (text, str(doc))


def test_a_file_does_not_silently_get_another_format(tmp_path):
    path = tmp_path / "a.yaml"
    path.write_text("a: 1 # one\n")
    with pytest.raises(treeglob.Error, match="name a target"):
        stream.edit(path, path, Edit.set("a", 2), to="json")
    with pytest.raises(treeglob.Error, match="the target is the source"):
        stream.convert(path, path, to="json")
    assert stream.edit(path, path, Edit.set("a", 2))
    assert path.read_text() == "a: 2 # one\n"
    with pytest.warns(UserWarning, match="saved as yaml"):
        treeglob.Document.open(path).save(tmp_path / "a.json")


@pytest.mark.filterwarnings("ignore:coroutine")
def test_an_async_filter_is_refused(source):
    async def never(entry):
        return False

    with pytest.raises(TypeError, match="async"):
        treeglob.dir(source.parent, filter=never)


def test_paths_fallbacks_and_variables_go_from_file_to_file(tmp_path):
    source, target = tmp_path / "in.jsonl", tmp_path / "out"
    source.write_text('{"a": {"n": 1}}\n{}\n')
    assert treeglob.stream.find(source, target, "**.n", values=True)
    assert target.read_text() == "[0].a.n = 1\n"
    treeglob.stream.get(source, target, "a.n", fallback=None)
    assert target.read_text() == "1\nnull\n"
    glob = treeglob.Glob("a", variables={"unit": "kg"})
    treeglob.stream.get(source, target, glob, template="{{n}} {{$unit}}")
    assert target.read_text() == "1 kg\n"
    with pytest.raises(treeglob.UsageError, match="the target is the source"):
        treeglob.stream.find(source, source, "a", to="jsonl")


def test_the_data_files_of_a_folder(tmp_path):
    for name in ("b.yaml", "a.json", "notes.txt", ".hidden.json"):
        (tmp_path / name).touch()
    assert treeglob.data_files(tmp_path) == [tmp_path / "a.json", tmp_path / "b.yaml"]
    assert treeglob.data_files(tmp_path, globs=["*.txt"]) == [tmp_path / "notes.txt"]
    with pytest.raises(FileNotFoundError):
        treeglob.data_files(tmp_path / "none")
