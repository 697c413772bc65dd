"""Functions for Spark columns of JSON text.

    df.withColumn("event", treeglob.spark.filter("event", "*, !**.ip"))

Each takes a column of strings or of binary, or its name. A null row gives null. A row that is not
exactly one JSON value fails the job, or gives null with `on_error="null"`. The package must be
installed on the executors too. With `allow_nan`, a row may have `NaN`, `Infinity` and `-Infinity`.
A row that `select` turns away gives null in `filter`. Only `redact` takes rows of any text.
"""

from __future__ import annotations

import pickle
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal

try:
    from pyspark.sql import Column, functions
    from pyspark.sql.types import ArrayType, StringType

    from ._arrow import Job, compiled
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        f"treeglob.spark needs {missing.name}: pip install 'treeglob[spark]'", name=missing.name
    ) from missing

from ._errors import UsageError

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._native import _Arrays, _Gaps, _Patterns
    from ._options import RedactOptions

__all__ = ["filter", "flatten", "get", "redact", "remove"]

_OnError = Literal["fail", "null"]


def filter(
    column: Column | str,
    patterns: _Patterns,
    *,
    gaps: _Gaps = "close",
    allow_nan: bool = False,
    on_error: _OnError = "fail",
) -> Column:
    """Return JSON text with the allowed nodes and the containers that lead to them."""
    return _apply("filter", column, on_error, _sendable(patterns), gaps, allow_nan)


def remove(
    column: Column | str,
    patterns: _Patterns,
    *,
    gaps: _Gaps = "close",
    allow_nan: bool = False,
    on_error: _OnError = "fail",
) -> Column:
    """Return JSON text without the nodes that are allowed along with all below them."""
    return _apply("remove", column, on_error, _sendable(patterns), gaps, allow_nan)


def get(
    column: Column | str,
    patterns: _Patterns,
    *,
    raw: bool = False,
    allow_nan: bool = False,
    on_error: _OnError = "fail",
) -> Column:
    """Return an array with the JSON text of each selected node, less what is denied below it.

    With `raw`, a string comes without its quotes and escapes.
    """
    return _apply("get", column, on_error, _sendable(patterns), raw, allow_nan)


def flatten(
    column: Column | str,
    *,
    arrays: _Arrays = "brackets",
    depth: int | None = None,
    keep: _Patterns | None = None,
    delimiter: str = ".",
    allow_nan: bool = False,
    on_error: _OnError = "fail",
) -> Column:
    """Return the JSON text of one flat object. The arguments are those of `treeglob.flatten`."""
    return _apply("flatten", column, on_error, arrays, depth, _sendable(keep), delimiter, allow_nan)


def redact(
    column: Column | str,
    patterns: _Patterns,
    *,
    on_error: _OnError = "fail",
    **options: Unpack[RedactOptions],
) -> Column:
    """Return each row with the selected values hidden, and all its other text as it was.

    A row is read as a log, so it may be JSON, plain text or both. The options are those of
    `treeglob.Edit.redact`.
    """
    return _apply("redact", column, on_error, _sendable(patterns), options)


def _sendable(patterns: _Patterns | None) -> _Patterns | None:
    """A generator cannot be pickled."""
    is_several = isinstance(patterns, Iterable) and not isinstance(patterns, str)
    return list(patterns) if is_several else patterns  # type: ignore[arg-type]


def _apply(operation: str, column: Column | str, on_error: str, *arguments: object) -> Column:
    if on_error not in ("fail", "null"):
        raise UsageError(f'on_error: "{on_error}" is not one of fail, null')
    job = Job(operation, pickle.dumps(arguments), on_error == "null")
    # A mistake in a pattern shows here, and not later in a worker's stack trace.
    compiled(job.operation, job.arguments)

    # Before Spark 4.1, an Arrow batch reaches a function only by way of pandas.
    has_arrow_udf = hasattr(functions, "arrow_udf")
    work = job.on_arrow if has_arrow_udf else job.on_pandas
    udf: Any = getattr(functions, "arrow_udf" if has_arrow_udf else "pandas_udf")

    def batch(rows):  # type: ignore[no-untyped-def]  # Spark would read meaning into hints.
        return work(rows)

    batch.__name__ = operation
    result_type = ArrayType(StringType()) if operation == "get" else StringType()
    result: Column = udf(batch, result_type)(column)
    return result
