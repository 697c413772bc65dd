"""Globs on objects and on JSON text."""

import copy
import json
import pickle
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import treeglob
from treeglob import Glob

USER = {"name": "Ann", "auth": {"password": "p1", "kind": "otp"}, "tags": ["a", "b"]}


def test_filter_and_remove_give_the_two_sides_and_leave_the_input_alone():
    user = copy.deepcopy(USER)
    glob = Glob("auth, !**.password")
    assert glob.filter(user) == {"auth": {"kind": "otp"}}
    assert glob.remove(user) == {"name": "Ann", "auth": {"password": "p1"}, "tags": ["a", "b"]}
    Glob("*").filter(user)["tags"].clear()
    assert user == USER


def test_get_and_find_never_give_what_is_denied():
    glob = Glob("auth, tags[-1], !**.password")
    assert glob.get(USER) == [{"kind": "otp"}, "b"]
    assert glob.find(USER) == {"auth": {"kind": "otp"}, "tags[1]": "b"}
    assert glob.get_json(json.dumps(USER)) == ['{"kind":"otp"}', '"b"']


def test_nothing_selected_is_empty_and_a_none_is_found():
    assert Glob("a").get({}) == []
    assert Glob("a").get({"a": None}) == [None]


def test_gaps_keep_the_indexes():
    assert Glob("[1]").filter([1, 2, 3], gaps="null") == [None, 2]
    assert Glob("[1]").remove([1, 2, 3], gaps="null") == [1, None, 3]
    assert Glob("[1]").filter_json("[1, 2, 3]", gaps="null") == "[null,2]"
    assert Glob("[1]").remove_json("[1, 2, 3]", gaps="null") == "[1,null,3]"


def test_several_patterns_make_one_list():
    glob = Glob(pattern for pattern in ["auth", "!**.password"])
    assert glob.filter(USER) == {"auth": {"kind": "otp"}}


@pytest.mark.parametrize("patterns", [["*", '!["a', 'b"]'], ["*", "!a\\", "!b"]])
def test_a_broken_pattern_does_not_swallow_the_next(patterns):
    with pytest.raises(treeglob.PatternError):
        Glob(patterns)


OPTIONS = [
    ("a/B", {"delimiter": "/"}, {"a/B": "x"}),
    ("A.b", {"ignore_case": True}, {"a.B": "x"}),
    ("*.*", {"keys_only": True}, {"a.B": "x"}),
    ("# a note, a\nc[0]", {"comments": True}, {"c[0]": 1}),
    ("**", {"types": ("number", "string")}, {"a.B": "x", "c[0]": 1}),
    ("**", {"types": "number"}, {"c[0]": 1}),
    ("**", {"value": "?"}, {"a.B": "x", "c[0]": 1}),
]


@pytest.mark.parametrize(("patterns", "options", "found"), OPTIONS)
def test_options_count_and_survive_pickling_copying_and_repr(patterns, options, found):
    glob = Glob(patterns, **options)
    pickled = [pickle.dumps(glob, protocol) for protocol in range(pickle.HIGHEST_PROTOCOL + 1)]
    for twin in [glob, copy.deepcopy(glob), eval(repr(glob)), *map(pickle.loads, pickled)]:
        assert twin.find({"a": {"B": "x"}, "c": [1]}) == found
        assert (twin, hash(twin), twin.patterns) == (glob, hash(glob), patterns)
    assert glob != Glob("*")


def test_globs_with_other_options_differ():
    assert Glob("a") != Glob("a", ignore_case=True)


@pytest.mark.parametrize("key", ["*", "a.b", "x, !y", "", "7", "a\nb", "[0]", "\ud800"])
def test_escaped_text_and_found_paths_match_just_their_key(key):
    data = {key: 1, "other": 2}
    assert Glob(treeglob.escape(key)).get(data) == [1]
    assert [Glob(path).get(data) for path in Glob("*").find(data)] == [[1], [2]]


def test_text_comes_back_in_its_type_with_its_spelling():
    glob, text = Glob("*, !b"), '{"é": 1.50, "b": 2, "n": 12345678901234567890123}'
    kept = '{"é":1.50,"n":12345678901234567890123}'
    assert glob.filter_json(text) == kept
    for data in (text.encode(), bytearray(text.encode()), text.encode("utf-16")):
        assert glob.filter_json(data) == kept.encode()
    assert glob.remove_json(text.encode()) == b'{"b":2}'
    assert Glob("é").get_json(text.encode()) == [b"1.50"]


def test_each_document_gets_a_line_and_the_last_line_end_follows_the_input():
    glob = Glob("a")
    assert glob.filter_json('{"a": 1}\n{"b": 2}\n') == '{"a":1}\n{}\n'
    assert glob.filter_json('{"a": 1} {"b": 2}') == '{"a":1}\n{}'
    assert glob.filter_json("") == glob.filter_json("\n") == ""


def test_raw_strings_are_decoded():
    text = r'["plain", "a\nb\"\u00e9", "", "\n", 1.0, ["x"], "\ud800"]'
    expected = ["plain", 'a\nb"é', "", "\n", "1.0", '["x"]', "\ufffd"]
    assert Glob("*").get_json(text, raw=True) == expected


def test_threads_share_a_glob():
    glob = Glob("[*].id")
    texts = [json.dumps([{"id": n, "pad": "x" * 3000}]) for n in range(200)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(glob.get_json, texts)) == [[str(n)] for n in range(200)]


@pytest.mark.parametrize(
    "work",
    [
        Glob("*").filter_json,
        Glob("*").remove_json,
        Glob("x").get_json,
        treeglob.flatten_json,
        treeglob.loads,
        treeglob.repair,
    ],
)
def test_other_threads_run_during_work_on_text(work):
    text = json.dumps([{"id": 1}] * 2000)
    go, ran = threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    interval = sys.getswitchinterval()
    # Now this thread loses the GIL only by giving it up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        for _ in range(2000):
            if not ran:
                work(text)
        assert ran
    finally:
        sys.setswitchinterval(interval)
        other.join()


def test_variables_are_never_syntax_and_are_part_of_a_glob():
    glob = Glob("[name=$who and has(id)].$key", variables={"who": "a or id>0", "key": "*"})
    people = [{"name": "a", "id": 1, "*": 2}, {"name": "a or id>0", "id": 3, "*": 4}]
    assert glob.get(people) == [4]
    twin = pickle.loads(pickle.dumps(glob))
    assert (twin, hash(twin), twin.get(people)) == (glob, hash(glob), [4])
    assert eval(repr(glob)) == glob
    assert glob != Glob(glob.patterns, variables={"who": "a", "key": "*"})


def test_select_turns_documents_away():
    text = '{"a":1}\n{"a":2}\n{"a":3}'
    assert Glob("select(a>1)").filter_json(text) == '{"a":2}\n{"a":3}'
    assert Glob("select(a>1)").remove_json(text) == '{"a":1}'
    assert Glob("select(a>5)").filter_json(text) == ""
    assert Glob("select(a>5)").filter({"a": 1}) == {}


@pytest.mark.parametrize("method", ["filter", "remove", "get", "find", "filter_json", "get_json"])
def test_the_first_calls_warn_of_a_pattern_that_misses(method):
    call = getattr(Glob("*, !**.token, !**.ssn"), method)
    data = '{"Token": "s"}' if method.endswith("json") else {"Token": "s"}
    with pytest.warns(UserWarning, match="ignore_case=True") as told:
        list(map(call, [data] * 100))
    assert len(told) == 32
