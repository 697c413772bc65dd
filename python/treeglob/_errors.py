"""The exceptions and warnings. They name a place, and never quote a value, which may be secret."""

import sys
import warnings

# A path of a thousand steps would bury the message.
_SHOWN_PATH = 200


class Error(ValueError):
    """What went wrong, and where.

    `message` is the cause without the place. `path` names the node, and `line` and `column` count
    from 1 in the text. `file` names the input. Each is None where it does not apply. `kind` is
    "io", "syntax", "pattern", "limit", "missing", "conflict", "type", "unsupported" or "usage".
    """

    __module__ = "treeglob"

    def __init__(
        self,
        message: str,
        path: str | None = None,
        line: int | None = None,
        column: int | None = None,
        file: str | None = None,
        kind: str = "usage",
    ) -> None:
        super().__init__(message)
        self.message = message
        self.path = path
        self.line = line
        self.column = column
        self.file = file
        self.kind = kind

    def __str__(self) -> str:
        place = "" if self.file is None else f"{self.file}: "
        if self.line is not None:
            place += f"line {self.line}, column {self.column}: "
        if self.path not in (None, "."):
            path = str(self.path)
            place += f"{path[:_SHOWN_PATH]}…: " if len(path) > _SHOWN_PATH else f"{path}: "
        return place + self.message


class PatternError(Error):
    """A pattern or a path is not valid."""

    __module__ = "treeglob"


class ParseError(Error):
    """A text is not valid in its format."""

    __module__ = "treeglob"


class ObjectError(Error, TypeError):
    """An object is not data: it has an unknown type or a bad key, or it contains itself."""

    __module__ = "treeglob"


class UsageError(Error, TypeError):
    """An argument is not valid, or a function has no such option."""

    __module__ = "treeglob"


def warn(message: str) -> None:
    """Issue a UserWarning that points at the nearest caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == "treeglob":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
