"""All functions read their keyword arguments in one way."""

import ast
import inspect
from pathlib import Path

import pytest

import treeglob
from treeglob import Glob

GLOB = Glob("a")
CALLS = {
    Glob: ["a"],
    GLOB.filter: [{}],
    GLOB.remove: [{}],
    GLOB.filter_json: ["{}"],
    GLOB.remove_json: ["{}"],
    GLOB.get_json: ["{}"],
    treeglob.Document.parse: ["{}"],
    treeglob.Edit.remove("a").apply_text: ["{}"],
    treeglob.cast: [{}, "a", "bool"],
    treeglob.check: [{}, {}],
    treeglob.collapse: [{}],
    treeglob.copy: [{}, "a", "b"],
    treeglob.data_files: ["."],
    treeglob.diff: [{}, {}],
    treeglob.dir: [],
    treeglob.draw_dir: [],
    treeglob.dumps: [{}],
    treeglob.flatten: [{}],
    treeglob.flatten_json: ["{}"],
    treeglob.from_leaves: [[]],
    treeglob.json_patch: [{}, {}],
    treeglob.leaves: [{}],
    treeglob.loads: ["{}"],
    treeglob.merge: [{}, {}],
    treeglob.move: [{}, "a", "b"],
    treeglob.redact: [{}, "a"],
    treeglob.remove: [{}, "a"],
    treeglob.render: [{}, {}],
    treeglob.repair: ["{}"],
    treeglob.replace_text: [{}, "a", "b", "c"],
    treeglob.set: [{}, "a", 1],
    treeglob.sort: [{}, "a"],
    treeglob.steps: ["a"],
    treeglob.template_variables: [{}],
    treeglob.tree: [{}],
    treeglob.unflatten: [{}],
}


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
def test_an_unknown_option_is_a_type_error(call):
    with pytest.raises(TypeError, match='no option "nonsense"') as caught:
        call(*CALLS[call], nonsense=None)
    assert (type(caught.value), caught.value.kind) == (treeglob.UsageError, "usage")


def test_each_function_with_options_is_in_the_list():
    functions = filter(inspect.isroutine, (getattr(treeglob, name) for name in treeglob.__all__))
    assert {it for it in functions if "options" in inspect.signature(it).parameters} <= set(CALLS)


def test_the_stubs_have_the_real_options_and_defaults():
    stubs = ast.parse(Path(treeglob.__file__).with_name("_native.pyi").read_text())
    native = [call for call in CALLS if inspect.isbuiltin(call) and call != treeglob.data_files]
    by_name = {call.__name__: call for call in native}
    seen = set()
    for stub in ast.walk(stubs):
        if isinstance(stub, ast.FunctionDef) and (call := by_name.get(stub.name)):
            pairs = zip(stub.args.kwonlyargs, stub.args.kw_defaults, strict=True)
            defaults = {name.arg: ast.literal_eval(default) for name, default in pairs}
            assert call(*CALLS[call], **defaults) == call(*CALLS[call])
            seen.add(stub.name)
    assert seen == set(by_name)


def test_a_count_may_be_any_object_that_python_takes_for_an_index():
    class One:
        def __index__(self):
            return 1

    assert treeglob.flatten({"a": [1]}, depth=One()) == {"a": [1]}


def test_a_merge_of_objects_has_no_options_and_no_hints_of_a_text():
    with pytest.raises(treeglob.UsageError, match="later"):
        treeglob.merge([], [], by={"*": "id"}, later=[])
    with pytest.warns(UserWarning, match="select elements of arrays"):
        treeglob.merge({"a": 1}, {"b": 1}, by={"*": "id"})


def test_an_option_of_the_wrong_type_is_a_type_error():
    with pytest.raises(TypeError, match="compact: expected a bool"):
        treeglob.dumps({}, compact="no")
    with pytest.raises(TypeError, match="expected a str"):
        treeglob.flatten({}, keep=0)


def test_several_strings_may_come_from_any_iterable():
    assert Glob(iter(["*"]), types={"number"}).get([1, "a"]) == [1]
    assert treeglob.flatten({"a": [1]}, keep={"a"}) == {"a": [1]}
    assert treeglob.sort([{"n": 2}, {"n": 1}], ".", by=iter(["n"])) == [{"n": 1}, {"n": 2}]


def test_loads_takes_all_options_for_reading():
    text = "# note\nKöln,1\n".encode("latin1")
    assert treeglob.loads(text, "csv", encoding="latin1", comment="#", no_header=True) == [
        ["Köln", 1]
    ]
    with pytest.raises(treeglob.ParseError, match="encoding="):
        treeglob.loads('["Köln"]'.encode("latin1"), "json")


def test_a_str_is_never_taken_for_another_encoding():
    assert treeglob.loads("\ufeff[1]") == treeglob.repair("\ufeff[1]").data == [1]
    with pytest.raises(treeglob.ParseError):
        treeglob.loads("[\0" + "1\0]\0", "json")


def test_a_patch_cannot_ignore_the_order():
    with pytest.raises(treeglob.UsageError, match="unordered"):
        treeglob.json_patch([1, 2], [2, 1], unordered=True)
