"""The keyword arguments that several functions share, and their form for the native module.

The native module knows the defaults, and refuses an option that it does not know.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict

from ._native import Glob

if TYPE_CHECKING:
    from ._native import _Format, _Gaps

Patterns: TypeAlias = Glob | str | Iterable[str]
FilePath: TypeAlias = str | os.PathLike[str]
CastType: TypeAlias = Literal["number", "integer", "string", "bool", "array", "object", "entries"]


class ReadOptions(TypedDict, total=False):
    format: _Format | None
    encoding: str | None
    slurp: bool
    allow_nan: bool
    delimiter: str
    separator: str | None
    comment: str | None
    flat: bool
    strings: bool
    empty: Literal["null", "string", "omit"]
    raw_cells: bool
    no_header: bool
    no_quotes: bool
    label: str
    children: str
    ids: bool
    single_root: bool
    keep_empty: bool
    lists: Patterns | None


class StreamOptions(ReadOptions, total=False):
    to: _Format | None
    compact: bool
    skip_invalid: bool
    threads: int | None


class QueryOptions(StreamOptions, total=False):
    embedded: bool


class GetOptions(QueryOptions, total=False):
    raw: bool
    max: int | None
    array: bool
    skip_nulls: bool
    fields: Sequence[str] | None
    template: str | None
    keys: bool
    length: bool


class EditOptions(TypedDict, total=False):
    delimiter: str
    embedded: bool


class SetOptions(EditOptions, total=False):
    mode: Literal["replace", "if-missing", "append", "insert"]
    existing: bool
    render: bool


class SortOptions(EditOptions, total=False):
    by: Sequence[str] | None
    reverse: bool
    unique: bool


class RemoveOptions(EditOptions, total=False):
    gaps: _Gaps


class MoveOptions(EditOptions, total=False):
    overwrite: bool


class CopyOptions(MoveOptions, total=False):
    source: object


class CastOptions(EditOptions, total=False):
    fallback: object
    decimal_comma: bool
    non_finite: bool
    index_keys: bool
    mirror: bool
    overwrite: bool
    detect_pairs: bool
    reverse: bool


class RedactOptions(EditOptions, total=False):
    mask: str | None
    keep_last: int | None
    hash_key: str | bytes | None
    matching: str | None
    exact: bool


class MergeOptions(EditOptions, total=False):
    arrays: Literal["concat", "replace", "union", "index"]
    by: Mapping[Any, str | list[str] | tuple[str, ...]] | None
    into: Patterns | None
    existing: bool
    keep_first: bool
    expand: bool
    merge_patch: bool


def prepared(options: Mapping[str, Any], **operands: Any) -> dict[str, Any]:
    """Return the options and the operands of a call as one dict that holds only data."""
    if repeated := options.keys() & operands.keys():
        raise TypeError(f"got multiple values for argument {repeated.pop()!r}")
    return {name: _as_data(name, given) for name, given in {**options, **operands}.items()}


def _as_data(name: str, given: Any) -> Any:
    match name:
        case _ if given is None:
            return None
        case "patterns" | "keep" | "into" | "glob" | "lists":
            return _patterns(given)
        case "by" if isinstance(given, Mapping):
            return [[_patterns(elements), keys] for elements, keys in given.items()]
        case "hash_key" if isinstance(given, bytes):
            return list(given)
        case "only":
            paths = [given] if isinstance(given, str | os.PathLike) else given
            return [os.fspath(path) for path in paths]
    return given


def _patterns(given: Patterns) -> Any:
    if isinstance(given, Glob):
        return given._arguments()
    return given if isinstance(given, str) else list(given)
