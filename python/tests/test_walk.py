"""A glob on objects visits only what it must, and gives what it gives on text."""

import collections.abc
import json
import random

import pytest

import treeglob
from test_objects import random_data
from treeglob import Glob


class Unreadable(collections.abc.Mapping):
    def __iter__(self):
        pytest.fail("a part that no pattern needs was read")

    __getitem__ = __len__ = __iter__


@pytest.mark.parametrize(
    ("call", "result"),
    [
        (Glob("user.id").filter, {"user": {"id": 1}}),
        (Glob("*, !**.big").filter, {"user": {"id": 1}}),
        (Glob("**.big").remove, {"user": {"id": 1}}),
        (Glob("user.id").get, [1]),
        (Glob("[id=1].id").find, {"user.id": 1}),
        (Glob("user.select(id=1).id").get, [1]),
    ],
)
def test_a_part_that_no_pattern_needs_is_not_read(call, result):
    assert call({"user": {"id": 1, "big": Unreadable()}}) == result


@pytest.mark.parametrize("call", [Glob("**.x").get, Glob("**.x").filter, Glob("[a.x=1]").get])
def test_an_unknown_object_that_could_hold_a_match_is_refused(call):
    with pytest.raises(treeglob.ObjectError) as caught:
        call({"b": {"a": object()}})
    assert caught.value.path == "b.a"


def test_a_cycle_that_a_condition_meets_is_named_from_the_root():
    inner = {}
    inner["me"] = inner
    with pytest.raises(treeglob.ObjectError, match=r"^a\.b\.me: circular reference to a\.b$"):
        Glob("[**.x=1]").get({"a": {"b": inner}})


def test_a_warning_does_not_fail_on_what_the_call_has_left_out():
    with pytest.warns(UserWarning, match='did you mean "name"'):
        assert Glob("Name").filter({"name": 1, "other": object()}) == {}


def test_a_result_shares_no_container_with_the_input():
    data = {"a": {"b": []}}
    for result in (Glob("a").filter(data), Glob("x").remove(data), Glob("a").find(data)):
        assert result == data
        assert result["a"]["b"] is not data["a"]["b"]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "glob",
    [
        Glob("**[a.b=1], *[has(*.*.id)]"),
        Glob("**, !**[**.id=true]"),
        Glob("**[has([has(a)].b)], !**[-1]"),
        Glob("*.select(not(has(a.a))).*, **[1:]"),
        Glob("a.a, b.{b,id}, a.0, !b.b.a"),
        Glob("A.B, b.Id", ignore_case=True),
        Glob("**", types="leaf"),
        Glob(".", types="object"),
        Glob("**.{a,0}", value="1"),
    ],
    ids=repr,
)
def test_conditions_and_gaps_agree_with_text(glob):
    rng, matched = random.Random(2), 0
    for _ in range(500):
        data = {key: random_data(rng, 5) for key in "ab"}
        text, gaps = json.dumps(data), rng.choice(["close", "null"])
        assert glob.filter(data, gaps=gaps) == json.loads(glob.filter_json(text, gaps=gaps))
        assert glob.remove(data, gaps=gaps) == json.loads(glob.remove_json(text, gaps=gaps))
        assert glob.get(data) == list(map(json.loads, glob.get_json(text)))
        matched += bool(glob.get(data))
    assert matched > 10


def test_later_calls_with_a_list_of_keys_find_unusual_keys_too():
    class Key(str):
        def __hash__(self):
            return 1

    glob, data = Glob("7, a, b"), {"x": 0, 7: 1, Key("a"): 2, "\ud800": 3, "b": 4}
    for _ in range(3):
        assert glob.filter(data) == {7: 1, "a": 2, "b": 4}
        assert glob.get(data) == [1, 2, 4]
        assert glob.remove(data) == {"x": 0, "\ud800": 3}
