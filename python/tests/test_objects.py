"""What Python's objects become on the way in and out."""

import collections
import dataclasses
import datetime as dt
import json
import math
import random
import subprocess
import sys
import types
import uuid
from decimal import Decimal

import pytest

import treeglob
from treeglob import Glob

same = Glob(".").filter

ON_OBJECTS = [
    same,
    Glob("x").remove,
    Glob("**.x").get,
    Glob("**.x").find,
    treeglob.flatten,
    treeglob.unflatten,
    treeglob.collapse,
    treeglob.dumps,
    lambda data: treeglob.merge(data, data),
    lambda data: treeglob.align(data, data),
    lambda data: treeglob.contains(data, data),
    lambda data: treeglob.diff(data, {}),
    lambda data: treeglob.json_patch({}, data),
]


@pytest.mark.parametrize(
    "scalar",
    [
        *(None, True, False, 0, 1, -(2**63), 2**63, 2**64, -(10**40) - 1),
        *(1.0, -0.0, 0.1, 1e16, 1e300, 5e-324, math.inf, -math.inf, math.nan),
        *("", "é\0😀", "\ud800 alone", "\ufdd0"),
        *map(Decimal, ["1.50", "5", "-0", "1E+3", "1E-30", "0.1234567890123456789012345678901"]),
        dt.date(2024, 5, 1),
        dt.time(10, 0, tzinfo=dt.timezone.utc),
        dt.datetime(2024, 5, 1, 10, tzinfo=dt.timezone(dt.timedelta(hours=2), "CEST")),
        uuid.UUID(int=7),
    ],
    ids=ascii,
)
def test_a_scalar_comes_back_as_it_was(scalar):
    assert repr(same({"a": [scalar]})) == repr({"a": [scalar]})


def test_equal_numbers_and_texts_of_different_types_stay_apart():
    data = [5, 5.0, Decimal("5"), Decimal("5.0"), dt.date(2024, 5, 1), "2024-05-01"]
    assert repr(same(data)) == repr(data)


def test_conditions_see_exact_numbers_and_dates_as_text():
    rows = [{"n": 2**70, "d": dt.date(2024, 5, 1)}, {"n": 2**70 + 1}, {"n": Decimal("1.50")}]
    assert Glob(f"[n={2**70 + 1}], [n=1.5]").get(rows) == rows[1:]
    assert Glob('[d>="2024-01"]').get(rows) == rows[:1]


def test_integers_are_exact_past_the_limit_of_str_and_up_to_ours():
    huge = -(7**20_000)
    assert same([huge]) == treeglob.loads(treeglob.dumps([huge])) == [huge]
    for call in (
        lambda: same({"a": [10**100_000]}),
        lambda: treeglob.loads('{"a": [1%s]}' % ("0" * 100_000)),
    ):
        with pytest.raises(treeglob.Error, match="too many digits") as caught:
            call()
        assert caught.value.path == "a[0]"


def test_mappings_and_tuples_become_dicts_and_lists_in_their_order():
    ordered = collections.OrderedDict(a=1, b=(2, 3))
    ordered.move_to_end("a")
    assert repr(same(types.MappingProxyType({"o": ordered}))) == "{'o': {'b': [2, 3], 'a': 1}}"


def test_integer_keys_match_by_their_digits_and_come_back():
    assert Glob("ids.7").filter({"ids": {7: "a", 8: "b"}}) == {"ids": {7: "a"}}
    assert treeglob.flatten({7: "a"}) == {"7": "a"}
    assert treeglob.dumps([{7: 1}, {"7": 2}], compact=True) == '[{"7":1},{"7":2}]\n'


@pytest.mark.parametrize("call", [same, treeglob.dumps, treeglob.tree])
def test_keys_that_would_fall_together_are_refused(call):
    with pytest.raises(treeglob.ObjectError, match="both as an int and as a str") as caught:
        call({"a": {7: 1, "7": 2}})
    assert caught.value.path == 'a["7"]'


@dataclasses.dataclass
class Login:
    password: str


Account = collections.namedtuple("Account", "password")


@pytest.mark.parametrize("alien", [Login("secret"), Account("secret"), b"secret", {"secret"}, 1j])
def test_an_object_that_could_hide_something_is_refused_by_path(alien):
    with pytest.raises(TypeError, match=type(alien).__name__) as caught:
        Glob("*, !**.password").filter({"users": [0, alien]})
    assert caught.value.path == "users[1]"
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("key", [None, True, 1.5, ("secret",)])
def test_other_keys_are_refused_at_their_dict(key):
    with pytest.raises(treeglob.ObjectError, match="a key must be a str or an int") as caught:
        same({"a": {"b": 1, key: 2}})
    assert caught.value.path == "a"


@pytest.mark.parametrize("call", ON_OBJECTS)
def test_an_object_inside_itself_is_an_error_that_names_the_path(call):
    data = {"a": {"b": [1]}}
    data["a"]["b"].append(data["a"])
    with pytest.raises(treeglob.ObjectError, match=r"^a\.b\[1\]: circular reference to a$"):
        call(data)


def test_an_object_in_two_places_is_no_cycle():
    shared = {"x": []}
    assert same([shared, shared]) == [shared, shared]


def test_tree_marks_the_place_and_goes_on_in_every_shape():
    data = {"me": None, "next": 1}
    data["me"] = data
    assert treeglob.tree(data) == "├─ me: <circular reference to the root>\n└─ next: 1"
    nested = ["a", None, "b"]
    nested[1] = nested
    assert treeglob.tree(nested, shape="nested") == "a\n└─ <circular reference to the root>\nb"
    nodes = [{"text": "a"}]
    nodes[0]["children"] = nodes
    assert treeglob.tree(nodes, shape="nodes") == "└─ a\n   └─ <circular reference to the root>"


def nest(levels):
    data = 1
    for _ in range(levels):
        data = {"a": data}
    return data


@pytest.mark.parametrize("call", [*ON_OBJECTS, treeglob.tree])
def test_a_thousand_levels_work_and_more_are_an_error(call):
    call(nest(1000))
    for levels in (1001, 200_000):
        with pytest.raises(treeglob.Error, match="too deep") as caught:
            call(nest(levels))
        assert len(str(caught.value)) < 300


DEEP_ON_A_SMALL_STACK = """
import threading, treeglob
def work():
    text = '{"a":' * 1000 + "1" + "}" * 1000
    glob = treeglob.Glob("*, !**.x")
    assert glob.filter_json(text) == text
    data = treeglob.merge(treeglob.loads(text), treeglob.repair(text[:-500]).data)
    assert treeglob.dumps(glob.filter(data), compact=True) == text + "\\n"
    assert treeglob.diff(treeglob.loads(treeglob.dumps(data, "yaml")), data) == []
    assert len(treeglob.flatten_json(text)) < len(treeglob.tree(data))
    print("done")
threading.stack_size(256 * 1024)
threading.Thread(target=work).start()
"""


def test_depth_needs_no_large_stack():
    done = subprocess.run([sys.executable, "-c", DEEP_ON_A_SMALL_STACK], capture_output=True)
    assert (done.returncode, done.stdout.strip(), done.stderr) == (0, b"done", b"")


def test_a_dict_that_changes_during_the_call_does_no_harm():
    class Meddler(dt.date):
        def isoformat(self):
            data.clear()
            return super().isoformat()

    data = {"a": Meddler(2024, 5, 1), "b": 2}
    assert same(data) == {"a": dt.date(2024, 5, 1), "b": 2}


def random_data(rng, depth):
    keys = ["a", "b", "id", "0", "x.y", "", "é\n"]
    match rng.randrange(4 if depth else 2):
        case 2:
            return [random_data(rng, depth - 1) for _ in range(rng.randrange(4))]
        case 3:
            return {key: random_data(rng, depth - 1) for key in rng.sample(keys, rng.randrange(5))}
        case _:
            return rng.choice([None, True, 1, -(2**80), rng.random(), 'q"\\', "😀", "\udc00"])


def test_objects_and_text_agree_on_random_data():
    rng = random.Random(1)
    globs = list(map(Glob, ["*, !**.a", "**.id", "*[-1], b", "**[a=1]", "**, !*.*, *.0", "."]))
    for _ in range(300):
        data = {key: random_data(rng, 4) for key in "ab"}
        text = json.dumps(data, indent=rng.choice([None, 1]))
        assert treeglob.loads(text) == json.loads(treeglob.dumps(data)) == data
        assert treeglob.flatten(data) == json.loads(treeglob.flatten_json(text))
        assert treeglob.unflatten(treeglob.flatten(data)) == data
        for glob in globs:
            assert glob.filter(data) == json.loads(glob.filter_json(text))
            assert glob.remove(data) == json.loads(glob.remove_json(text))
            assert glob.get(data) == list(map(json.loads, glob.get_json(text)))


def test_datetimes_with_one_text_keep_their_own_zones():
    hour = dt.timedelta(hours=1)
    paris, lagos = (
        dt.datetime(2024, 1, 1, tzinfo=dt.timezone(hour, name)) for name in ["CET", "WAT"]
    )
    data = {"a": paris, "b": lagos}
    assert repr(same(data)) == repr(data)
    assert treeglob.Glob("a").get(data)[0] is paris
    assert treeglob.merge({"a": paris}, {"a": lagos})["a"] is lagos
    assert treeglob.diff([paris], [lagos]) == []
    assert treeglob.Glob("*", value="2024-01-01T00:00:00+01:00").remove(data) == {}
