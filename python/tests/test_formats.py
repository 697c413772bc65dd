"""Reading and writing formats, and repair."""

import datetime as dt
import gzip
from decimal import Decimal

import pytest

import treeglob

RECORDS = [{"id": 2**70, "user": {"name": "José"}}, {"id": -1, "user": {"name": "=1+1"}}]


@pytest.mark.parametrize("format", ["json", "jsonc", "jsonl", "yaml", "csv", "tsv", "lines"])
def test_each_format_reads_back_what_it_wrote(format):
    text = treeglob.dumps(RECORDS, format)
    for saved in (text, text.encode(), text.encode("utf-16"), gzip.compress(text.encode())):
        assert treeglob.loads(saved, format) == RECORDS


def test_toml_dates_are_datetime_objects_and_strings_elsewhere():
    text = "d = 2024-05-01\nt = 10:00:00.500000\nat = 2024-05-01T10:00:00-02:30\n"
    zone = dt.timezone(-dt.timedelta(hours=2, minutes=30))
    data = {
        "d": dt.date(2024, 5, 1),
        "t": dt.time(10, 0, 0, 500_000),
        "at": dt.datetime(2024, 5, 1, 10, tzinfo=zone),
    }
    assert repr(treeglob.loads(text, "toml")) == repr(data)
    assert treeglob.dumps(data, "toml") == text
    assert treeglob.dumps(data["d"]) == '"2024-05-01"\n'


def test_a_time_that_one_side_cannot_hold_is_a_string():
    assert treeglob.loads("t = 23:59:60", "toml") == {"t": "23:59:60"}
    noon = dt.time(12, tzinfo=dt.timezone.utc)
    assert treeglob.dumps({"t": noon}, "toml") == 't = "12:00:00Z"\n'


def test_decimals_keep_every_digit():
    text = "[1.10,0.12345678901234567890123,7]\n"
    assert repr(treeglob.loads("[1.10, 1E2, 7]")) == "[1.1, 100.0, 7]"
    assert treeglob.dumps(treeglob.loads(text, parse_float=Decimal), compact=True) == text
    assert repr(treeglob.repair("[1.10,", parse_float=Decimal).data) == "[Decimal('1.10')]"


def test_what_a_format_cannot_hold_is_an_error_with_its_path():
    with pytest.raises(treeglob.Error) as caught:
        treeglob.dumps({"a": [1, float("nan")]})
    assert caught.value.path == "a[1]"


def test_what_was_passed_over_is_a_warning_at_the_callers_line():
    with pytest.warns(UserWarning, match="title") as heard:
        assert treeglob.loads("Staff;\nname;pay\nAnn;1\n", "csv") == [{"name": "Ann", "pay": 1}]
    assert heard[0].filename == __file__


def test_options_of_tables():
    text = "a/b|c\n1|\n"
    options = {"delimiter": "/", "separator": "|"}
    assert treeglob.dumps([{"a": {"b": 1}, "c": None}], "csv", **options) == text
    assert treeglob.loads(text, "csv", strings=True, empty="omit", **options) == [{"a": {"b": "1"}}]
    assert treeglob.loads(text, "csv", flat=True, **options) == [{"a/b": 1, "c": None}]
    assert treeglob.dumps([{"a.b": "=1"}], "csv", flat=True, raw_cells=True) == "a.b\n=1\n"


def test_options_of_outlines():
    keys = {"label": "name", "children": "parts"}
    root = treeglob.loads("A\n\tB\n", "outline", single_root=True, **keys)
    assert root == {"name": "A", "parts": [{"name": "B", "parts": []}]}
    assert treeglob.dumps(root, "outline", **keys) == "A\n  B\n"


def test_repair_reports_each_fix_and_none_for_valid_json():
    repaired = treeglob.repair(b'{"a": 1.50,\n b: 2}')
    assert (repaired.data, repaired.json) == ({"a": 1.5, "b": 2}, '{"a":1.50,"b":2}')
    assert [(fix.kind, fix.line, fix.column) for fix in repaired.fixes] == [("bare-key", 2, 2)]
    assert treeglob.repair("[1]").fixes == ()
    with pytest.raises(treeglob.ParseError):
        treeglob.repair("I cannot help with that.")


def test_a_float_in_yaml_has_the_form_that_pyyaml_reads_as_a_number():
    assert treeglob.dumps({"lr": 0.00001}, "yaml") == "lr: 1.0e-5\n"
    assert treeglob.dumps([1e16, 1.5e300, 0.5], "yaml") == "- 1.0e+16\n- 1.5e+300\n- 0.5\n"


def test_configuration_formats_are_read_and_written() -> None:
    for name in ("env", "properties", "ini", "frontmatter", "xml"):
        assert treeglob.loads(treeglob.dumps({"a": "x y"}, name), name) == {"a": "x y"}
    assert treeglob.loads("<a><b>1</b></a>", lists="a.b", strings=True) == {"a": {"b": ["1"]}}
