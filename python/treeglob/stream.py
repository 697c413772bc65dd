"""Commands from one file to another, which build no Python objects and release the GIL.

    treeglob.stream.filter("events.jsonl.gz", "public.csv", "*, !**.ip")

JSON and JSON Lines of any size need little memory. The target is replaced atomically, and only if
all went well. Its format is `to`, or else that of its extension, or else what the command would
write. The other options are those of `treeglob.loads`, and `compact`, `skip_invalid` and `threads`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from ._native import edit_file, query_file

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._edit import Edit
    from ._native import _Arrays, _Gaps
    from ._options import FilePath, FindOptions, GetOptions, Patterns, QueryOptions, StreamOptions

__all__ = ["convert", "edit", "filter", "find", "flatten", "get", "unflatten"]


def filter(
    source: FilePath,
    target: FilePath,
    patterns: Patterns,
    *,
    gaps: _Gaps = "close",
    **options: Unpack[QueryOptions],
) -> bool:
    """Write the allowed nodes and what leads to them. Return whether there are any."""
    return query_file("filter", source, target, patterns=patterns, gaps=gaps, **options)


def get(
    source: FilePath, target: FilePath, patterns: Patterns, **options: Unpack[GetOptions]
) -> bool:
    """Write each selected node, or the first `max` of them. Return whether there are any.

    With one of `fields`, `template`, `keys` and `length`, that is written in the place of a node.
    `fallback` is written for a document in which nothing is selected.
    """
    return query_file("get", source, target, patterns=patterns, **options)


def find(
    source: FilePath, target: FilePath, patterns: Patterns, **options: Unpack[FindOptions]
) -> bool:
    """Write the path of each selected node, or the first `max`. Return whether there are any.

    With `values`, each is followed by its node. With `steps`, it is written as an array.
    """
    return query_file("find", source, target, patterns=patterns, **options)


def flatten(
    source: FilePath,
    target: FilePath,
    *,
    arrays: _Arrays = "brackets",
    depth: int | None = None,
    keep: Patterns | None = None,
    **options: Unpack[QueryOptions],
) -> None:
    """Write a `path = value` line for each leaf, or flat objects if a format is asked for."""
    query_file("flatten", source, target, arrays=arrays, depth=depth, keep=keep, **options)


def unflatten(
    source: FilePath,
    target: FilePath,
    *,
    arrays: _Arrays | None = None,
    gaps: _Gaps = "null",
    overwrite: bool = False,
    nested: bool = False,
    **options: Unpack[QueryOptions],
) -> None:
    """Restore nested data from lines or flat objects."""
    query_file(
        "unflatten",
        source,
        target,
        arrays=arrays,
        gaps=gaps,
        overwrite=overwrite,
        nested=nested,
        **options,
    )


def convert(
    source: FilePath, target: FilePath, *, sort_keys: bool = False, **options: Unpack[QueryOptions]
) -> None:
    """Write the data in another format."""
    query_file("convert", source, target, sort_keys=sort_keys, **options)


def edit(
    source: FilePath, target: FilePath | None, edit: Edit, **options: Unpack[StreamOptions]
) -> bool:
    """Make an edit in each document or record, and return whether anything matched.

    If `target` is None, the source is replaced. All other text stays as it was, unless another
    format or `compact` is asked for.
    """
    return edit_file(edit._compiled, source, target, **options)
