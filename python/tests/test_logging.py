"""The formatter that hides secrets."""

import collections
import dataclasses
import enum
import io
import logging
import pathlib
import types
import warnings

import pytest

import treeglob


@pytest.fixture
def logged(capsys):
    """Call a function with a logger, and return what its handler has written."""

    def run(work, formatter=None, patterns="**.{password,token}", **options):
        out = io.StringIO()
        handler = logging.StreamHandler(out)
        handler.setFormatter(
            treeglob.logging.Redacting(formatter, patterns, **options or {"mask": "X"})
        )
        logger = logging.Logger("test")
        logger.addHandler(handler)
        work(logger)
        assert capsys.readouterr().err == ""
        return out.getvalue()

    return run


@pytest.mark.parametrize(
    ("arguments", "line"),
    [
        (("GET /a?token=%s&b=1", "secret"), "GET /a?token=X&b=1"),
        (("got %s", '{"user": {"password": ["secret"]}}'), 'got {"user": {"password": "X"}}'),
        (("got %r", {"id": 1, "password": "secret"}), "got {'id': 1, 'password': 'X'}"),
        (("\udce9 token=secret",), "\udce9 token=X"),
        (("a\0b\0 token=secret",), "a\0b\0 token=X"),
        (("",), ""),
    ],
    ids=ascii,
)
def test_messages_and_arguments_are_redacted(logged, arguments, line):
    assert logged(lambda logger: logger.info(*arguments)) == line + "\n"


def test_tracebacks_and_the_fields_of_the_other_formatter_are_redacted(logged):
    def work(logger):
        logger.error("failed", exc_info=ValueError("password=secret"), extra={"token": "secret"})

    text = logged(work, logging.Formatter("token=%(token)s %(message)s"))
    assert text == "token=X failed\nValueError: password=X\n"


def test_a_record_that_cannot_be_formatted_is_not_printed_raw(logged):
    text = logged(lambda logger: logger.info("token=%d", "secret"))
    assert "TypeError" in text
    assert "secret" not in text


Login = collections.namedtuple("Login", "name password")


@pytest.mark.parametrize(
    ("arguments", "line"),
    [
        (("%s", [collections.OrderedDict(password="S")]), "[{'password': 'X'}]"),
        (("%s %s", ({b"token": object()},), (1, 2)), "({b'token': 'X'},) (1, 2)"),
        (("%s", [{"token": ("S", "S"), 1j: range(2)}]), "[{'token': 'X', 1j: range(0, 2)}]"),
        (("%s", Login("ann", ["S", "S"])), "Login(name='ann', password='X')"),
        (("%s", [{7: {"token": ["S"]}, "7": 1}]), "['...']"),
        (("%(token)s", {"token": "S"}), "X"),
        (("%(token)d of %(n)d", {"token": 1234, "n": 2}), "0 of 2"),
        (({"token": ["S", "S"]},), "{'token': 'X'}"),
    ],
)
def test_containers_are_redacted_as_data(logged, arguments, line):
    before = repr(arguments)
    assert logged(lambda logger: logger.info(*arguments)) == line + "\n"
    assert repr(arguments) == before


def test_a_path_is_found_in_an_argument_that_contains_itself(logged):
    data = {"req": {"headers": {"cookie": "S"}}}
    data["req"]["all"] = data
    text = logged(lambda logger: logger.info("%s", data), patterns="req.headers.cookie")
    assert text == "{'req': {'headers': {'cookie': 'X'}, 'all': '...'}}\n"


def test_extra_attributes_are_redacted_in_a_copy_of_the_record():
    record = logging.makeLogRecord({"msg": "hi", "token": "T", "pin": 1234, "key": 1j})
    before = dict(vars(record))

    def formatted(layout, style):
        formatter = logging.Formatter(layout, style=style)
        return treeglob.logging.Redacting(formatter, "token, pin, key", mask="X").format(record)

    assert formatted("%(message)s %(token)s %(pin)s", "%") == "hi X X"
    assert formatted("{message} {pin:d}", "{") == "hi X"
    assert formatted("{message} {key.imag}", "{") == "hi"
    assert vars(record) == before


def test_a_value_has_one_hash_in_data_and_in_text(logged):
    digits = treeglob.redact("S", ".", hash_key="k")
    text = logged(lambda logger: logger.info("token=S %s", [{"token": "S"}]), hash_key="k")
    assert text == f"token={digits} [{{'token': '{digits}'}}]\n"


def test_masks_are_not_masked_again():
    record = logging.makeLogRecord({"msg": "%s", "args": ([{"token": "S"}, "/?token=S&a"],)})
    text = treeglob.logging.Redacting(None, "**.token").format(record)
    assert text == "[{'token': '[REDACTED]'}, '/?token=[REDACTED]&a']"


@dataclasses.dataclass(frozen=True, slots=True)
class Account:
    name: str
    pin: object


@dataclasses.dataclass
class Card:
    pin: int

    def __str__(self):
        return f"card {self.pin + 0}"


@pytest.mark.parametrize(
    ("argument", "line"),
    [
        (Account("ann", ["S", "S"]), "Account(name='ann', pin='X')"),
        (types.SimpleNamespace(pin=7), "namespace(pin='X')"),
        (collections.deque([1, Account("ann", 7)]), "[1, Account(name='ann', pin='X')]"),
        (Card(7), "{'pin': 'X'}"),
    ],
)
def test_a_path_is_found_in_the_fields_of_an_object(logged, argument, line):
    before = repr(argument)
    assert (
        logged(lambda logger: logger.info("%s", argument), patterns="pin, [1].pin") == line + "\n"
    )
    assert repr(argument) == before


@pytest.mark.parametrize("mask", ["?", "...", "", "{}"])
def test_an_object_is_hidden_under_any_mask(logged, mask):
    text = logged(lambda logger: logger.info("%(pin)s", {"pin": 7j}), patterns="pin", mask=mask)
    assert text == mask + "\n"


def test_different_objects_have_different_hashes(logged):
    text = logged(lambda it: it.info("%(a)s %(b)s", {"a": 1j, "b": 2j}), None, "a, b", hash_key="k")
    assert text.split() == treeglob.redact(["1j", "2j"], "*", hash_key="k")


def test_a_warning_that_is_made_an_error_costs_no_record():
    formatter = treeglob.logging.Redacting(None, "pasword, token", mask="X")
    record = logging.makeLogRecord({"msg": '{"password": 1, "token": 2}'})
    with pytest.warns(UserWarning, match="did you mean"):
        formatter.format(record)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert formatter.format(record) == '{"password": 1, "token": "X"}'


def test_the_parts_of_a_record_are_redacted_on_their_own_too():
    formatter = treeglob.logging.Redacting(None, "**.token", mask="X")
    error = ValueError("token=S")
    assert formatter.formatException((ValueError, error, None)) == "ValueError: token=X"
    assert formatter.formatStack("get /?token=S") == "get /?token=X"


@pytest.mark.parametrize("options", [{"mask": "X"}, {"keep_last": 2}, {"hash_key": "k"}])
def test_a_hidden_object_need_not_be_printable(logged, options):
    class Unprintable:
        def __str__(self):
            raise RuntimeError

    assert logged(lambda it: it.info("hi", extra={"token": Unprintable()}), **options) == "hi\n"


@dataclasses.dataclass
class Database:
    password: str
    key: str = dataclasses.field(repr=False)

    def __post_init__(self):
        self.url = "db://host"

    def __str__(self):
        return self.url


@dataclasses.dataclass
class Refusal(Exception):
    password: str
    key: str = dataclasses.field(repr=False)


def hiding(base):
    return type("Hiding", (base,), {"__repr__": lambda _: "<hidden>"})


@pytest.mark.parametrize(
    "argument",
    [
        Database("SECRET", "SECRET9"),
        Refusal("SECRET", "SECRET9"),
        hiding(dict)(password="SECRET", key="SECRET9"),
        hiding(types.SimpleNamespace)(password="SECRET", key="SECRET9"),
        hiding(list)([{"password": "SECRET"}, "SECRET9"]),
        [hiding(str)("SECRET9?token=SECRET")],
    ],
)
def test_a_rebuilt_object_shows_no_more_than_it_would_itself(logged, argument):
    line = logged(lambda logger: logger.error("%r %s", argument, 1))
    assert "SECRET" not in line
    assert "..." in line


class Field(enum.Enum):
    SECRET = "pw"


@pytest.mark.parametrize(
    ("argument", "line"),
    [
        (collections.ChainMap({"auth": None}, {"auth": {"pw": "S"}}), "{'auth': None}"),
        (collections.OrderedDict(n="", auth={"pw": "S"}), "{'n': '', 'auth': {'pw': 'X'}}"),
        ({"auth": {Field.SECRET: "S"}}, "{'auth': {<Field.SECRET: 'pw'>: 'X'}}"),
        ({"auth": {"pw": "S"}}.items(), "{'auth': {'pw': 'X'}}"),
        ({"mails": {"S"}}, "{'mails': ['X']}"),
    ],
)
def test_other_containers_are_looked_into(logged, argument, line):
    found = logged(lambda logger: logger.error("%r %s", argument, 1), patterns="auth.pw, mails[*]")
    assert found == f"{line} 1\n"


def test_a_path_is_text(logged):
    data = {"home": pathlib.PurePosixPath("/home/ann")}
    line = logged(lambda logger: logger.error(data), patterns="home", matching="ann", mask="X")
    assert line == "{'home': '/home/X'}\n"


@pytest.mark.parametrize("make", [collections.Counter, lambda it: collections.defaultdict(int, it)])
def test_a_mapping_keeps_its_defaults(logged, make):
    assert logged(lambda logger: logger.error("%(token)s %(n)d", make({"token": 7}))) == "X 0\n"


@dataclasses.dataclass(eq=False)
class Peer:
    token: str
    peers: list = dataclasses.field(repr=False, default_factory=list)


def test_objects_that_refer_to_each_other_are_not_walked_by_every_path(logged):
    peers = [Peer("S") for _ in range(30)]
    for peer in peers:
        peer.peers = [other for other in peers if other is not peer]
    assert logged(lambda logger: logger.error("%s", peers[0])) == "Peer(token='X')\n"
