"""`allow_nan`, against what the standard library writes and reads."""

import json
import math
import pickle

import pytest

import treeglob
from treeglob import Glob

DATA = {"loss": math.nan, "range": [-math.inf, math.inf]}
TEXT = json.dumps(DATA, separators=(",", ":"))


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (lambda **more: repr(treeglob.loads(TEXT, **more)), repr(DATA)),
        (lambda **more: treeglob.dumps(DATA, compact=True, **more), TEXT + "\n"),
        (lambda **more: Glob("*").filter_json(TEXT, **more), TEXT),
        (lambda **more: Glob("range").remove_json(TEXT, **more), '{"loss":NaN}'),
        (lambda **more: Glob("range.*").get_json(TEXT, **more), ["-Infinity", "Infinity"]),
        (lambda **more: treeglob.flatten_json('{"a": [NaN]}', **more), '{"a[0]":NaN}'),
    ],
)
def test_the_error_names_the_argument_that_allows_them(call, expected):
    with pytest.raises(treeglob.Error, match="allow_nan=True"):
        call()
    assert call(allow_nan=True) == expected


def test_repair_keeps_them_only_if_they_are_allowed():
    assert treeglob.repair("[-Infinity,").data == [None]
    assert treeglob.repair("[-Infinity,", allow_nan=True).data == [-math.inf]


def test_rows_have_them_only_if_they_are_allowed():
    rows = pytest.importorskip("pyarrow").array([TEXT])
    from treeglob._arrow import Job

    def job(allow_nan):
        return Job("filter", pickle.dumps(("loss", "close", allow_nan)), null_if_bad=False)

    assert job(True).on_arrow(rows).to_pylist() == ['{"loss":NaN}']
    with pytest.raises(treeglob.ParseError, match="allow_nan=True"):
        job(False).on_arrow(rows)
