"""The keyword arguments that several functions share.

The native module knows the defaults, and refuses an option that it does not know.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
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
    fallback: object
    fields: Iterable[str] | None
    template: str | None
    keys: bool
    length: bool


class FindOptions(QueryOptions, total=False):
    values: bool
    steps: bool
    max: int | None


class EditOptions(TypedDict, total=False):
    delimiter: str
    embedded: bool


class SetOptions(EditOptions, total=False):
    mode: Literal["replace", "if-missing", "append", "insert"]
    existing: bool
    render: bool
    yaml: bool


class SortOptions(EditOptions, total=False):
    by: Iterable[str] | None
    reverse: bool
    unique: bool


class RemoveOptions(EditOptions, total=False):
    gaps: _Gaps


class MoveOptions(EditOptions, total=False):
    overwrite: bool


class CopyOptions(MoveOptions, total=False):
    source: object
    comments: bool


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
    by: Mapping[Any, str | Iterable[str]] | None
    into: Patterns | None
    existing: bool
    keep_first: bool
    expand: bool
    merge_patch: bool
    comments: bool
