"""The formatter that hides secrets."""

import io
import logging

import pytest

import treeglob


@pytest.fixture
def logged(capsys):
    """Call a function with a logger, and return what its handler has written."""

    def run(work, formatter=None):
        out = io.StringIO()
        handler = logging.StreamHandler(out)
        handler.setFormatter(treeglob.logging.Redacting(formatter, "**.{password,token}", mask="X"))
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
