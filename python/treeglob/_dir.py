"""Directories as data and as drawings."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from ._native import read_dir
from ._options import FilePath, Patterns

if TYPE_CHECKING:
    from typing_extensions import Unpack

_Filter: TypeAlias = Callable[[dict[str, Any]], object]


class DirOptions(TypedDict, total=False):
    attributes: Iterable[str]
    depth: int | None
    exclude: Iterable[str]
    extensions: Iterable[str]
    dirs_only: bool
    gitignore: bool
    glob: Patterns | None
    only: FilePath | Iterable[FilePath]
    follow_links: bool
    skip_links: bool
    skip_unreadable: bool


class DrawDirOptions(DirOptions, total=False):
    roots: Literal["branch", "bare"] | None
    style: Literal["unicode", "ascii", "plain"]
    chars: tuple[str, str, str, str] | None
    separator: str
    circular: str | None


def dir(
    path: FilePath = ".", /, *, filter: _Filter | None = None, **options: Unpack[DirOptions]
) -> dict[str, Any]:
    """Return a directory as nested dicts with a `path`, a `name`, `children` and the `attributes`.

    `filter` gets each entry as such a dict, with its `type` and `depth` and without children. An
    entry is left out if the result is false, and a directory is then not read. An entry that cannot
    be read is an OSError, or a warning with `skip_unreadable`.
    """
    entries: dict[str, Any] = read_dir(path, filter, False, **options)
    return entries


def draw_dir(
    path: FilePath = ".", /, *, filter: _Filter | None = None, **options: Unpack[DrawDirOptions]
) -> str:
    """Return a drawing of a directory. It takes the options of `dir`, and the style of `tree`."""
    drawing: str = read_dir(path, filter, True, **options)
    return drawing
