"""What `check`, `diff` and `repair` return."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True, slots=True)
class Difference:
    """A node that was added, removed or changed.

    `path` is its place in the old value, or in the new one if it was added. `old` is None for a
    node that was added, and `new` for one that was removed.
    """

    kind: Literal["added", "removed", "changed"]
    path: str
    old: Any
    new: Any


@dataclass(frozen=True, slots=True)
class Failure:
    """A place at which data does not have its shape."""

    path: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}"


@dataclass(frozen=True, slots=True)
class Fix:
    """One thing that `repair` changed or left out, with its place in the text."""

    kind: str
    message: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}: {self.message}"


@dataclass(frozen=True, slots=True)
class Repaired:
    """What `repair` made of a text, as objects and as JSON.

    If the text held several documents, `data` is a list of them. Valid JSON has no `fixes`.
    """

    data: Any
    json: str
    fixes: tuple[Fix, ...]
