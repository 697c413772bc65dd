"""Edits, and the functions that make one edit in a copy of some data."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, AnyStr, final

from . import _native

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import (
        CastOptions,
        CastType,
        CopyOptions,
        EditOptions,
        MergeOptions,
        MoveOptions,
        Patterns,
        ReadOptions,
        RedactOptions,
        RemoveOptions,
        SetOptions,
        SortOptions,
    )


@final
class Edit:
    """A compiled edit, which can be applied to data, to text, to a Document and to files.

    Make one with a static method, such as `Edit.set`. It never changes, so threads can share it.
    With `embedded=True`, each of them sees a string that holds JSON as that value. `delimiter` is
    for its patterns and paths; text that is read with another one is refused.

    >>> Edit.set("port", 443).apply_text("port = 80  # web\\n", format="toml")
    'port = 443  # web\\n'
    """

    __module__ = "treeglob"
    __slots__ = ("_compiled",)
    _compiled: _native.Edit

    def __init__(self) -> None:
        raise TypeError("make an Edit with one of its static methods, such as Edit.set")

    @staticmethod
    def set(patterns: Patterns, value: object, **options: Unpack[SetOptions]) -> Edit:
        """Give the selected nodes a value, and create missing paths unless `existing` is on.

        `mode` is "replace", "if-missing", "append" (to a list) or "insert" (before an element).
        With `render`, the value is a template that is filled from the container of each node,
        and from the `variables` of a Glob. With `yaml`, it is the text of a YAML value, which a
        YAML document gets as it is spelled, with its tags.
        """
        return _compile("set", patterns=patterns, value=value, **options)

    @staticmethod
    def remove(patterns: Patterns, **options: Unpack[RemoveOptions]) -> Edit:
        """Take the allowed nodes out. With `gaps="null"`, later elements keep their indexes."""
        return _compile("remove", patterns=patterns, **options)

    @staticmethod
    def move(patterns: Patterns, to: str, **options: Unpack[MoveOptions]) -> Edit:
        """Move the selected nodes to the path `to`, whose wildcards stand for what they matched.

        A node that is already there is an error, unless `overwrite` is on.
        """
        return _compile("move", patterns=patterns, to=to, **options)

    @staticmethod
    def copy(patterns: Patterns, to: str | None = None, **options: Unpack[CopyOptions]) -> Edit:
        """Like `move`, but the nodes also stay where they are.

        With `source`, they are selected in that data. Without `to`, they then keep their paths.
        From a Document, YAML nodes bring their tags and spellings, and with `comments` those too.
        """
        if documents := _documents([options.get("source")]):
            del options["source"]
        return _compile("copy", documents, patterns=patterns, to=to, **options)

    @staticmethod
    def merge(*later: object, **options: Unpack[MergeOptions]) -> Edit:
        """Merge values in, as `treeglob.merge` does: at the root, or at each node of `into`.

        The values may all be Documents instead. YAML nodes then bring their tags and spellings, and
        with `comments` those too.
        """
        if documents := _documents(later):
            return _compile("merge", documents, **options)
        return _compile("merge", later=later, **options)

    @staticmethod
    def cast(patterns: Patterns, to: CastType, **options: Unpack[CastOptions]) -> Edit:
        """Convert the selected nodes to a type. One that cannot be converted is an error, unless
        there is a `fallback` to take its place.
        """
        return _compile("cast", patterns=patterns, to=to, **options)

    @staticmethod
    def redact(patterns: Patterns, **options: Unpack[RedactOptions]) -> Edit:
        """Hide the selected nodes, and err on the side of hiding unless `exact` is on.

        A value becomes "[REDACTED]", or else the text `mask`, stars and its `keep_last` characters,
        or a hash under the secret `hash_key`. With the regular expression `matching`, only its
        matches in strings are hidden.
        """
        return _compile("redact", patterns=patterns, **options)

    @staticmethod
    def replace_text(
        patterns: Patterns, regex: str, replacement: str, **options: Unpack[EditOptions]
    ) -> Edit:
        """Replace each match of `regex` in the selected strings. `${1}` stands for a group."""
        return _compile(
            "replace_text", patterns=patterns, regex=regex, replacement=replacement, **options
        )

    @staticmethod
    def sort(patterns: Patterns, **options: Unpack[SortOptions]) -> Edit:
        """Sort the keys of the selected dicts, and the elements of the selected lists.

        Elements are compared whole, or at the paths `by`. `unique` keeps the first of equal ones.
        """
        return _compile("sort", patterns=patterns, **options)

    def apply(self, data: object, /) -> Any:
        """Return a copy of `data` with the edit made."""
        return self._compiled.apply(data, True)

    def apply_text(self, text: AnyStr, /, **options: Unpack[ReadOptions]) -> AnyStr:
        """Return the text with the edit made, and all else as it was.

        Without a `format`, it is detected. A redaction takes text of no other format for a log.
        """
        edited: AnyStr = self._compiled.apply_text(text, True, **options)
        return edited


def _documents(given: Sequence[object]) -> list[_native.Document]:
    """Return the native parts of the objects if all are Documents, and else nothing."""
    # That module imports this one.
    from ._document import Document

    documents = [each._text for each in given if isinstance(each, Document)]
    return documents if len(documents) == len(given) else []


def _compile(kind: str, documents: Sequence[_native.Document] = (), /, **arguments: object) -> Edit:
    edit = object.__new__(Edit)
    edit._compiled = _native.Edit(kind, documents, **arguments)
    return edit


def set(data: object, /, patterns: Patterns, value: object, **options: Unpack[SetOptions]) -> Any:
    """Return a copy of `data` in which the selected nodes have a value. See `Edit.set`."""
    return Edit.set(patterns, value, **options).apply(data)


def remove(data: object, /, patterns: Patterns, **options: Unpack[RemoveOptions]) -> Any:
    """Return a copy of `data` without the allowed nodes. See `Edit.remove`."""
    return Edit.remove(patterns, **options).apply(data)


def move(data: object, /, patterns: Patterns, to: str, **options: Unpack[MoveOptions]) -> Any:
    """Return a copy of `data` in which the selected nodes are at `to`. See `Edit.move`."""
    return Edit.move(patterns, to, **options).apply(data)


def copy(
    data: object, /, patterns: Patterns, to: str | None = None, **options: Unpack[CopyOptions]
) -> Any:
    """Return a copy of `data` in which the selected nodes are also at `to`. See `Edit.copy`."""
    return Edit.copy(patterns, to, **options).apply(data)


def cast(data: object, /, patterns: Patterns, to: CastType, **options: Unpack[CastOptions]) -> Any:
    """Return a copy of `data` in which the selected nodes have the type `to`. See `Edit.cast`."""
    return Edit.cast(patterns, to, **options).apply(data)


def redact(data: object, /, patterns: Patterns, **options: Unpack[RedactOptions]) -> Any:
    """Return a copy of `data` in which the selected nodes are hidden. See `Edit.redact`.

    >>> redact({"Token": "t0", "url": "/a?token=t1"}, "**.token", mask="X")
    {'Token': 'X', 'url': '/a?token=X'}
    """
    return Edit.redact(patterns, **options).apply(data)


def replace_text(
    data: object,
    /,
    patterns: Patterns,
    regex: str,
    replacement: str,
    **options: Unpack[EditOptions],
) -> Any:
    """Return a copy of `data` with matches in its strings replaced. See `Edit.replace_text`."""
    return Edit.replace_text(patterns, regex, replacement, **options).apply(data)


def sort(data: object, /, patterns: Patterns, **options: Unpack[SortOptions]) -> Any:
    """Return a copy of `data` in which the selected containers are sorted. See `Edit.sort`."""
    return Edit.sort(patterns, **options).apply(data)
