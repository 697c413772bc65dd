"""Exceptions say where, in Python's terms."""

import gzip
import pickle

import pytest

import treeglob
from treeglob import Glob


@pytest.mark.parametrize(
    "call", [Glob("a").filter_json, Glob("a").get_json, treeglob.flatten_json, treeglob.loads]
)
def test_broken_json_has_its_position_and_is_not_quoted(call):
    with pytest.raises(treeglob.ParseError, match=r"^line 2, column 8: ") as caught:
        call('{"a": 1,\n  "é": secret}')
    assert (caught.value.line, caught.value.column, caught.value.path) == (2, 8, None)
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("text", ['["\ud800"]', b'["\xff"]'])
def test_text_that_is_not_unicode_has_its_position(text):
    with pytest.raises(treeglob.ParseError, match=r"line 1, column 3: .*UTF-8"):
        Glob("*").filter_json(text)


def test_compressed_data_that_is_cut_off_is_a_parse_error():
    with pytest.raises(treeglob.ParseError):
        treeglob.loads(gzip.compress(b"[1, 2, 3]")[:-9], "json")


def test_text_that_is_too_deep_is_an_error():
    with pytest.raises(treeglob.Error, match="too deep"):
        Glob("**").filter_json("[" * 100_000)


def test_a_bad_pattern_is_shown_with_a_mark():
    with pytest.raises(treeglob.PatternError, match=r"users\[0\n +\^") as caught:
        Glob("users[0")
    assert caught.value.line == 1
    with pytest.raises(treeglob.PatternError, match=r"\*, !\*\*\.password"):
        Glob("!**.password")


@pytest.mark.parametrize(
    ("call", "hint"),
    [
        (lambda: treeglob.unflatten({"a": 1, "a.b": 2}), "overwrite=True"),
        (lambda: treeglob.unflatten({"a[4000000000]": 1}), 'gaps="close"'),
        (lambda: treeglob.loads("1 2", "json"), "slurp=True"),
        (lambda: treeglob.loads("what is this"), "format="),
    ],
)
def test_a_hint_names_the_argument_and_no_flag(call, hint):
    with pytest.raises(treeglob.Error) as caught:
        call()
    assert hint in str(caught.value)
    assert "--" not in str(caught.value)


def test_a_bad_choice_names_the_argument_and_the_choices():
    with pytest.raises(ValueError, match='gaps: "shut" is not one of close, null'):
        Glob("a").filter({}, gaps="shut")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Glob("a").filter_json({"a": 1}), "expected str or bytes, not dict"),
        (lambda: Glob(7), "expected a str or an iterable of str"),
        (lambda: Glob(b"a"), "expected a str or an iterable of str"),
        (lambda: treeglob.unflatten([1]), "expected a dict"),
    ],
)
def test_an_argument_of_the_wrong_type_is_a_type_error(call, message):
    with pytest.raises(TypeError, match=message):
        call()


def test_an_exception_keeps_its_place_between_processes():
    with pytest.raises(treeglob.Error) as caught:
        treeglob.dumps({"a": [None]}, "toml")
    twin = pickle.loads(pickle.dumps(caught.value))
    assert (type(twin), twin.path, str(twin)) == (treeglob.Error, "a[0]", str(caught.value))
