"""Edits of data and of documents."""

import datetime as dt
import os
import pickle
import threading
import time
import uuid
import zoneinfo
from decimal import Decimal

import pytest

import treeglob
from treeglob import Document, Edit, Glob

YAML = "# shop\nservices:\n  web: {image: 'shop:1', port: \"80\"} # public\n"


def test_each_edit_of_a_document_keeps_the_layout():
    doc = Document.parse(YAML, format="yaml")
    assert doc.set("services.*.image", "shop:2")
    assert doc.cast("**.port", "integer")
    assert doc.move("services.web", "services.site")
    assert doc.copy("**.port", "port", source={"port": 1}) is True
    assert doc.merge({"token": "t0", "old": 1})
    assert doc.redact("**.token", mask="X")
    assert doc.remove("old")
    assert not doc.remove("nothing.here")
    assert str(doc) == (
        "# shop\nservices:\n  site: {image: 'shop:2', port: 80} # public\nport: 1\ntoken: X\n"
    )
    assert doc.data == doc.documents[0] == treeglob.loads(str(doc))


def test_a_failed_edit_leaves_the_document_as_it_was():
    doc = Document.parse(YAML)
    with pytest.raises(treeglob.Error, match="fallback=") as caught:
        doc.cast("services.web.*", "integer")
    assert caught.value.path == "services.web.image"
    assert (str(doc), doc.format) == (YAML, "yaml")


def test_saving_keeps_the_encoding_the_mode_and_the_file_after_a_chdir(tmp_path, monkeypatch):
    path = tmp_path / "a.toml"
    path.write_text("town = 'Köln' # home\n", "utf-16")
    path.chmod(0o640)
    monkeypatch.chdir(tmp_path)
    doc = Document.open("a.toml")
    monkeypatch.chdir("/")
    for town in ("Ulm", "Zürich"):
        doc.set("town", town)
        doc.save()
    assert path.read_text("utf-16") == str(doc) == "town = 'Zürich' # home\n"
    assert path.stat().st_mode & 0o777 == 0o640
    assert list(tmp_path.iterdir()) == [path]


def test_saving_does_not_undo_the_work_of_another_program(tmp_path):
    path, other = tmp_path / "a.json", tmp_path / "b.json"
    path.write_text('{"a": 1}')
    doc = Document.open(path)
    doc.set("a", 2)
    path.write_text('{"a": 3}')
    for arguments in ([], [path]):
        with pytest.raises(treeglob.Error, match="has changed"):
            doc.save(*arguments)
    doc.save(other)
    assert (path.read_text(), other.read_text()) == ('{"a": 3}', '{"a": 2}')


def test_errors_name_the_file(tmp_path):
    path = tmp_path / "a.json"
    with pytest.raises(FileNotFoundError) as missing:
        Document.open(path)
    assert missing.value.filename == os.fspath(path)
    path.write_text('{"a": tru}')
    with pytest.raises(treeglob.ParseError, match=r"a\.json: line 1") as invalid:
        Document.open(path)
    assert pickle.loads(pickle.dumps(invalid.value)).file == os.fspath(path)
    with pytest.raises(OSError, match="folder"):
        Document.parse("{}").save(tmp_path / "none/a.json")
    with pytest.raises(treeglob.Error, match="no file"):
        Document.parse("{}").save()


def test_threads_can_share_a_document():
    doc = Document.parse("[]")
    work = [threading.Thread(target=doc.merge, args=([n],)) for n in range(8)]
    for thread in work:
        thread.start()
    for thread in work:
        thread.join()
    assert sorted(doc.data) == list(range(8))


def test_functions_return_a_copy():
    data = {"a": {"n": "1"}}
    assert treeglob.set(data, "a.l", 2, mode="append") == {"a": {"n": "1", "l": [2]}}
    assert treeglob.move(data, "a.n", "n") == {"a": {}, "n": "1"}
    assert treeglob.copy(data, "a.n", "n") == {"a": {"n": "1"}, "n": "1"}
    assert treeglob.cast(data, Glob("A.N", ignore_case=True), "integer") == {"a": {"n": 1}}
    assert treeglob.cast(data, "a", "number", fallback=None) == {"a": None}
    assert treeglob.remove(data, "a.n") == {"a": {}}
    assert data == {"a": {"n": "1"}}


def test_merge_takes_targets_and_identities():
    edit = Edit.merge([{"a": 1, "b": 2, "x": 3}], into="*", by={"**[*]": ["a", "b"]})
    assert edit.apply({"l": [{"a": 1, "b": 2}]}) == {"l": [{"a": 1, "b": 2, "x": 3}]}


def test_other_scalars_survive_an_edit_and_are_spelled_plainly_in_text():
    day, price, key = dt.date(2024, 5, 1), Decimal("1.50"), uuid.UUID(int=7)
    edit = Edit.set("new", [day, price, key])
    other = dt.date(2020, 1, 1)
    assert repr(edit.apply({"old": other})) == repr({"old": other, "new": [day, price, key]})
    assert edit.apply_text("", format="toml") == f'new = [2024-05-01, 1.50, "{key}"]\n'

    data = {"a": price, "b": price, "c": day, "d": key}
    assert repr(treeglob.cast(data, "a", "string")) == repr({**data, "a": "1.50"})
    assert repr(treeglob.redact(data, "a", keep_last=2)) == repr({**data, "a": "****50"})
    assert repr(treeglob.render(["{{a}}", "{{a}} {{c}}"], data)) == repr([price, "1.50 2024-05-01"])


def test_a_date_is_hashed_as_its_text():
    first, second, text = treeglob.redact(
        [dt.date.min, dt.date.min, "0001-01-01"], "*", hash_key="k"
    )
    assert first == second == text


def test_a_hash_is_the_same_for_a_key_as_text_or_as_bytes():
    hashes = {treeglob.redact(["a"], "*", hash_key=key)[0] for key in ("kä", "kä".encode())}
    assert len(hashes) == 1
    assert hashes != {treeglob.redact(["a"], "*", hash_key="other")[0]}


def test_a_json_file_may_have_comments(tmp_path):
    path = tmp_path / "tsconfig.json"
    path.write_text('{"a": 1} // why')
    doc = Document.open(path)
    doc.set("a", 2)
    assert (doc.format, str(doc)) == ("jsonc", '{"a": 2} // why')


def test_embedded_json_is_edited_in_its_string():
    assert treeglob.set({"s": '{"a": 1}'}, "s.a", 2, embedded=True) == {"s": '{"a": 2}'}


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Edit.redact("a", keep_lats=4), 'did you mean "keep_last"'),
        (lambda: Edit.redact("a", mask="X", keep_last=4), "only one"),
        (lambda: Edit.redact("a", exact="no"), "exact: expected a bool"),
        (lambda: Edit.set("a", 1, mode="add"), "mode: .* is not one of"),
        (lambda: Document.parse("a: é", encoding="latin1"), "not for a string"),
        (lambda: Edit.copy("a"), "to: it is missing"),
        (lambda: Document.parse("{}", fromat="json"), "no option"),
    ],
)
def test_a_wrong_option_is_refused(call, message):
    with pytest.raises(treeglob.Error, match=message):
        call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: treeglob.redact({"password": 1}, "pasword"),
        lambda: Edit.redact("pasword").apply_text('{"password": 1}'),
        lambda: Document.parse("password: 1").remove("pasword"),
    ],
)
def test_a_typo_gives_a_warning_at_the_callers_line(call):
    with pytest.warns(UserWarning, match='did you mean "password"') as caught:
        call()
    assert caught[0].filename == __file__


def test_what_an_edit_leaves_undone_gives_a_warning():
    with pytest.warns(UserWarning, match="denied"):
        assert treeglob.set({"a": {"b": 1}}, "a, !a.b", 2) == {"a": {"b": 1}}


def test_check_trim_and_templates():
    shape = {"users": [{"id": "integer"}]}
    failures = treeglob.check({"users": [{"id": "1"}, {}]}, shape)
    assert [failure.path for failure in failures] == ["users[0].id", "users[1].id"]
    with pytest.raises(treeglob.Error, match="expected"):
        treeglob.trim({"users": {"pin": 1}}, shape)
    assert treeglob.template_variables({"{{a}}": "{{b.c}} {{a}}"}) == ["a", "b.c"]
    with pytest.raises(treeglob.Error, match="missing_one"):
        treeglob.render("{{missing_one}}", {})


def test_lists_can_be_computed_and_keep_their_options():
    staff, payroll = (Glob(text, delimiter="/") for text in ("*, !**/pay", "staff/*"))
    both = pickle.loads(pickle.dumps(staff.union(payroll)))
    assert both.allows("staff/ann/pay")
    assert not both.allows("pay")
    assert (both.deciding_pattern("pay"), payroll.deciding_pattern("x")) == ("!**/pay", None)
    with pytest.raises(treeglob.Error, match="same delimiter"):
        staff.union(Glob("a"))


def test_keys_can_be_transformed():
    assert treeglob.flatten({"a": [{"b": 1}]}, transform_key=str.upper) == {"A[0].B": 1}
    flat = {"A.B": {"C.D": 1}}
    assert treeglob.unflatten(flat, nested=True, transform_key=str.lower) == {
        "a": {"b": {"c": {"d": 1}}}
    }
    with pytest.raises(treeglob.Error, match="also renamed"):
        treeglob.flatten({"a": 1, "A": 2}, transform_key=str.upper)
    with pytest.raises(ZeroDivisionError):
        treeglob.flatten({"a": 1}, transform_key=lambda _: 1 / 0)
    with pytest.raises(TypeError):
        treeglob.flatten({"a": 1}, transform_key=len)


def test_sorting_keeps_comments_and_objects():
    doc = Document.parse("b: 1 # bee\na: 2\n")
    assert doc.sort(".")
    assert str(doc) == "a: 2\nb: 1 # bee\n"
    rows = [{"n": Decimal("1.5")}, {"n": 2}, {"n": 1.5}]
    assert repr(treeglob.sort(rows, ".", by="n", reverse=True, unique=True)) == repr(rows[1::-1])


def test_values_can_be_made_from_the_old_ones():
    data = {"n": Decimal("1.50"), "mail": "ann@a.org"}
    assert treeglob.set(data, "label", "{{n}} each", render=True) == {**data, "label": "1.50 each"}
    assert treeglob.replace_text(data, "mail", "@(.*)", " at ${1}")["mail"] == "ann at a.org"


def test_existing_keys_unordered_lists_and_tables():
    assert treeglob.merge({"a": 1}, {"a": 2, "b": 2}, existing=True) == {"a": 2}
    assert treeglob.diff([1, 2], [2, 1], unordered=True) == []
    assert treeglob.dumps([{"id": 1}], "table").startswith("| id")


def test_the_patterns_of_a_document_have_its_delimiter():
    text = '{"a":{"b":1}}'
    doc = Document.parse(text, delimiter="/")
    assert doc.set("a/b", 2)
    assert doc.move("a/b", "a/c")
    assert doc.merge({"a/d": 3}, expand=True)
    assert doc.data == {"a": {"c": 2, "d": 3}}
    for edit in (Edit.set("a/b", 2, delimiter="/"), Edit.set(Glob("a/b", delimiter="/"), 2)):
        assert edit.apply_text(text, delimiter="/") == edit.apply_text(text) == '{"a":{"b":2}}'
    for call in (
        lambda: Edit.redact("a/b").apply_text(text, delimiter="/"),
        lambda: doc.apply(Edit.redact("a/c")),
        lambda: doc.redact(Glob("a/c")),
    ):
        with pytest.raises(treeglob.Error, match="delimiter"):
            call()


def test_a_float_is_spelled_in_yaml_as_dumps_spells_it():
    edit = Edit.set("lr", 1e-5)
    assert edit.apply_text("lr: 1\n", format="yaml") == treeglob.dumps({"lr": 1e-5}, "yaml")
    assert edit.apply_text('{"lr":1}') == '{"lr":1e-5}'


@pytest.mark.parametrize("leaf", [uuid.UUID(int=1), dt.date(2024, 5, 1)])
def test_an_edit_can_change_the_type_and_keep_the_text(leaf):
    for old, new in ([leaf, str(leaf)], [str(leaf), leaf]):
        assert treeglob.set({"a": old}, "a", new) == {"a": new}
        assert treeglob.set({"a": [old]}, "a", [new]) == {"a": [new]}
        assert Edit.merge({"a": new}).apply({"a": old}) == {"a": new}
    assert treeglob.cast([leaf, leaf], "[0]", "string") == [str(leaf), leaf]


def test_a_cast_makes_no_decimal_and_loses_none():
    assert repr(treeglob.cast(["5E0", "1E3"], "*", "number")) == "[5.0, 1000.0]"
    data = [Decimal(1), Decimal("0.1"), uuid.UUID(int=1)]
    assert repr(treeglob.cast(data, "[0]", "bool")) == repr([True, *data[1:]])


@pytest.mark.parametrize(
    ("base", "arguments"),
    [
        (dt.datetime, (2024, 5, 1, 10, 0, 0, 7, dt.timezone.utc)),
        (dt.date, (2024, 5, 1)),
        (dt.time, (10, 30)),
        (uuid.UUID, ("1" * 32,)),
    ],
)
@pytest.mark.parametrize("body", [{}, {"__slots__": ("password",)}])
def test_an_attribute_of_a_leaf_never_comes_through(base, arguments, body):
    leaf = type("Sub", (base,), body)(*arguments)
    object.__setattr__(leaf, "password", "secret")
    for [result] in (Glob("*, !**.password").filter([leaf]), treeglob.redact([leaf], "**.x")):
        assert (type(result), result) == (base, leaf)


def test_named_tuples_that_are_written_in_c_are_refused():
    with pytest.raises(treeglob.ObjectError, match="struct_time") as caught:
        Glob("*, !**.tm_year").filter([time.gmtime()])
    assert caught.value.kind == "type"


def test_functions_take_what_an_edit_takes():
    rows = [{"a": 1, "b": 1}, {"a": 1, "b": 2}]
    assert treeglob.merge(rows, rows[1:], by={"[*]": ["a", "b"]}) == rows
    assert treeglob.loads("<a><b>x</b></a>", "xml", lists="a/b", delimiter="/") == {
        "a": {"b": ["x"]}
    }
    glob = Glob("a/b", delimiter="/")
    assert Glob(glob) == glob
    with pytest.raises(TypeError, match="options"):
        Glob(glob, ignore_case=True)


def test_an_error_has_a_kind():
    with pytest.raises(treeglob.Error) as caught:
        Document.parse("{", format="json")
    assert pickle.loads(pickle.dumps(caught.value)).kind == "syntax"


@pytest.mark.filterwarnings("ignore:.*YAML 1.1")
@pytest.mark.parametrize("other", [None, Decimal("5"), Decimal("1E+3"), dt.date.min], ids=repr)
@pytest.mark.parametrize("number", ["5E0", "1E+3"])
def test_a_number_that_is_read_from_a_string_is_no_decimal(number, other):
    data = {"other": other, "s": f'{{"n": [{number}]}}'}
    results = [
        treeglob.move(data, "s.n", "n", embedded=True),
        treeglob.copy(data, "s.n", "n", embedded=True),
        treeglob.set(data, "n", f"[{number}]", yaml=True),
        treeglob.cast({**data, "n": [number]}, "n[0]", "number"),
    ]
    for result in results:
        assert repr([result["other"], result["n"]]) == repr([other, [float(number)]])


def test_an_attribute_of_a_time_zone_never_comes_through():
    class Zone(dt.tzinfo):
        def __init__(self):
            self.password = "secret"

        def utcoffset(self, _):
            return dt.timedelta(hours=2)

    leaves = [dt.datetime(2024, 5, 1, tzinfo=Zone()), dt.time(10, tzinfo=Zone())]
    for result in (Glob("*, !**.password").filter(leaves), treeglob.redact(leaves, "**.x")):
        assert result == leaves
        assert [type(leaf.tzinfo) for leaf in result] == [dt.timezone] * 2


@pytest.mark.skipif(not zoneinfo.available_timezones(), reason="needs the rules of time zones")
def test_a_named_time_zone_is_kept():
    moment = dt.datetime(2024, 5, 1, tzinfo=zoneinfo.ZoneInfo("Europe/Berlin"))
    assert Glob("*").filter([moment])[0].tzinfo is moment.tzinfo


def test_a_yaml_value_keeps_its_spelling_and_its_tag():
    doc = Document.parse("mode: 1\nrole: x\n", format="yaml")
    doc.set("mode", "0600", yaml=True)
    doc.set("role", "!Ref Role", yaml=True)
    assert str(doc) == "mode: 0600\nrole: !Ref Role\n"
    with pytest.warns(UserWarning, match="tag"):
        assert treeglob.set({}, "a", "[0x10, !Ref b]", yaml=True) == {"a": [16, "b"]}


def test_a_template_has_the_variables_of_its_glob():
    glob = Glob("$key.label", variables={"key": "a", "unit": "kg"})
    edited = treeglob.set({"a": {"n": 2}}, glob, "{{n}} {{$unit}}", render=True)
    assert edited == {"a": {"n": 2, "label": "2 kg"}}


def test_the_function_merge_takes_all_options_of_the_edit():
    assert treeglob.merge({"a": {}, "b": {}}, {"x": 1}, into="b") == {"a": {}, "b": {"x": 1}}
    merged = treeglob.merge({"s": '{"a":1}'}, {"b": 2}, into="s", embedded=True)
    assert merged == {"s": '{"a":1,"b":2}'}


def test_leaves_are_pairs_and_may_come_from_any_iterable():
    pairs = treeglob.leaves({"a": [1], "b": 2})
    assert pairs == [(["a", 0], 1), (["b"], 2)]
    assert treeglob.from_leaves((steps, leaf + 1) for steps, leaf in pairs) == {"a": [2], "b": 3}


def test_nodes_from_a_document_bring_their_tags_and_spellings():
    later = Document.parse("# why\nvpc: !Ref Net\nmode: 0644\n", format="yaml")
    merged, copied = (Document.parse("a: 1\n", format="yaml") for _ in range(2))
    merged.merge(later, Document.parse('{"b": 5E0}'), comments=True)
    assert str(merged) == "a: 1\n# why\nvpc: !Ref Net\nmode: 0644\nb: 5E0\n"
    copied.copy("vpc", source=later)
    assert str(copied) == "a: 1\nvpc: !Ref Net\n"
    assert repr(Edit.merge(Document.parse("[5E0]")).apply([Decimal(5)])) == "[Decimal('5'), 5.0]"
    with pytest.raises(treeglob.ObjectError, match="Document"):
        merged.merge(later, {})
    with pytest.raises(treeglob.UsageError, match="only a Document"):
        merged.merge({}, comments=True)
