"""A text that keeps its layout when it is edited."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NoReturn, TypeVar, final

from . import _native
from ._edit import Edit

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import (
        CastOptions,
        CastType,
        CopyOptions,
        EditOptions,
        FilePath,
        MergeOptions,
        MoveOptions,
        Patterns,
        ReadOptions,
        RedactOptions,
        RemoveOptions,
        SetOptions,
        SortOptions,
    )

_Options = TypeVar("_Options", bound="EditOptions")


@final
class Document:
    """Text in some format, which each edit changes as little as it can. `str` gives the text.

    Make one with `parse` or `open`, which take the options of `loads`. Each edit takes the
    arguments of the method of `Edit` with its name, and returns whether anything matched. One that
    fails leaves the document as it was. The patterns have the document's `delimiter`.

    >>> doc = Document.parse("port: 80  # web\\n", format="yaml")
    >>> doc.set("port", 443)
    True
    >>> str(doc)
    'port: 443  # web\\n'
    """

    __module__ = "treeglob"
    __slots__ = ("_text",)
    _text: _native.Document

    def __init__(self, *_: object, **__: object) -> None:
        raise TypeError("make a Document with Document.parse or Document.open")

    @staticmethod
    def parse(text: str | bytes, /, **options: Unpack[ReadOptions]) -> Document:
        """Read a text. Without a `format`, it is detected."""
        document = object.__new__(Document)
        document._text = _native.Document.parse(text, **options)
        return document

    @staticmethod
    def open(path: FilePath, /, **options: Unpack[ReadOptions]) -> Document:
        """Read a file. Its extension names the format, or else its content does."""
        document = object.__new__(Document)
        document._text = _native.Document.open(path, **options)
        return document

    def save(self, path: FilePath | None = None, /) -> None:
        """Write the text atomically to `path`, or else to the file that was opened.

        It keeps its format and its encoding. It is an Error, and nothing is written, if another
        program has changed the opened file, or if that file would lose broken JSON of a log.
        """
        self._text.save(path)

    @property
    def format(self) -> str:
        """The name of the format."""
        return self._text.format()

    @property
    def data(self) -> Any:
        """What `loads` gives for the text. It is a copy, so changing it changes no text."""
        return self._text.value()

    @property
    def documents(self) -> list[Any]:
        """A copy of each document or record, for a text that may have several or none."""
        return self._text.values()

    def apply(self, edit: Edit, /) -> bool:
        """Make an edit in each document or record."""
        return self._text.apply(edit._compiled)

    def set(self, patterns: Patterns, value: object, **options: Unpack[SetOptions]) -> bool:
        """Give the selected nodes a value."""
        return self.apply(Edit.set(patterns, value, **self._with_delimiter(options)))

    def remove(self, patterns: Patterns, **options: Unpack[RemoveOptions]) -> bool:
        """Take the allowed nodes out."""
        return self.apply(Edit.remove(patterns, **self._with_delimiter(options)))

    def move(self, patterns: Patterns, to: str, **options: Unpack[MoveOptions]) -> bool:
        """Move the selected nodes, or rename their keys."""
        return self.apply(Edit.move(patterns, to, **self._with_delimiter(options)))

    def copy(
        self, patterns: Patterns, to: str | None = None, **options: Unpack[CopyOptions]
    ) -> bool:
        """Copy the selected nodes."""
        return self.apply(Edit.copy(patterns, to, **self._with_delimiter(options)))

    def merge(self, *later: object, **options: Unpack[MergeOptions]) -> bool:
        """Merge values in."""
        return self.apply(Edit.merge(*later, **self._with_delimiter(options)))

    def cast(self, patterns: Patterns, to: CastType, **options: Unpack[CastOptions]) -> bool:
        """Convert the selected nodes to a type."""
        return self.apply(Edit.cast(patterns, to, **self._with_delimiter(options)))

    def redact(self, patterns: Patterns, **options: Unpack[RedactOptions]) -> bool:
        """Hide the selected nodes."""
        return self.apply(Edit.redact(patterns, **self._with_delimiter(options)))

    def replace_text(
        self, patterns: Patterns, regex: str, replacement: str, **options: Unpack[EditOptions]
    ) -> bool:
        """Replace the matches of a regular expression in the selected strings."""
        return self.apply(
            Edit.replace_text(patterns, regex, replacement, **self._with_delimiter(options))
        )

    def sort(self, patterns: Patterns, **options: Unpack[SortOptions]) -> bool:
        """Sort the children of the selected nodes."""
        return self.apply(Edit.sort(patterns, **self._with_delimiter(options)))

    def _with_delimiter(self, options: _Options) -> _Options:
        if "delimiter" not in options and (delimiter := self._text.delimiter()) is not None:
            options["delimiter"] = delimiter
        return options

    def __str__(self) -> str:
        return self._text.text()

    def __reduce__(self) -> NoReturn:
        # `copy.copy` would otherwise give a second name for the same text.
        raise TypeError("a Document cannot be copied or pickled; make a new one from its text")

    def __repr__(self) -> str:
        return f"<treeglob.Document in {self.format}>"
