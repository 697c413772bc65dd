"""What a Spark worker does with an Arrow batch: one call into Rust for all its rows."""

import functools
import pickle
from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from ._native import RowPass

_TEXT_TYPES = (pa.string(), pa.large_string(), pa.binary(), pa.large_binary(), pa.null())
_PARAMETERS = {
    "filter": ("patterns", "gaps", "allow_nan"),
    "remove": ("patterns", "gaps", "allow_nan"),
    "get": ("patterns", "raw", "allow_nan"),
    "flatten": ("arrays", "depth", "keep", "delimiter", "allow_nan"),
}


@functools.lru_cache(maxsize=128)
def compiled(operation: str, arguments: bytes) -> RowPass:
    """Compile an operation once in this process, however many tasks bring it."""
    given = pickle.loads(arguments)
    if operation == "redact":
        patterns, options = given
        return RowPass(operation, patterns=patterns, **options)
    return RowPass(operation, **dict(zip(_PARAMETERS[operation], given, strict=False)))


@dataclass(frozen=True)
class Job:
    """An operation on a column. Spark sends it to a worker anew with each task."""

    operation: str
    # They stay pickled, because unpickling a Glob compiles it.
    arguments: bytes
    null_if_bad: bool

    def on_arrow(self, rows: pa.Array) -> pa.Array:
        if rows.type not in _TEXT_TYPES:
            raise TypeError(
                f"treeglob needs a column of JSON text, not of {rows.type}; to_json makes one"
            )
        rows = rows.cast(pa.large_binary())
        if isinstance(rows, pa.ChunkedArray):
            rows = rows.combine_chunks()
        row_pass = compiled(self.operation, self.arguments)
        buffers = row_pass.run(*_buffers(rows), self.null_if_bad)
        validity, row_offsets, text_offsets, text = map(pa.py_buffer, buffers)
        if self.operation != "get":
            texts = [validity, text_offsets, text]
            return pa.Array.from_buffers(pa.large_string(), len(rows), texts).cast(pa.string())
        count = text_offsets.size // 8 - 1
        results = pa.Array.from_buffers(pa.large_string(), count, [None, text_offsets, text])
        lists = pa.Array.from_buffers(
            pa.large_list(results.type), len(rows), [validity, row_offsets], children=[results]
        )
        return lists.cast(pa.list_(pa.string()))

    def on_pandas(self, rows: Any) -> Any:
        return self.on_arrow(pa.Array.from_pandas(rows)).to_pandas()


def _buffers(rows: pa.LargeBinaryArray) -> tuple[bytes, bytes, bytes]:
    """A byte for each row that is not null, the offsets and the text, also of a slice."""
    if len(rows) == 0:
        return b"", b"", b""
    _, offsets, text = rows.buffers()
    offsets = memoryview(offsets).cast("B")[8 * rows.offset :][: 8 * (len(rows) + 1)].cast("q")
    present = rows.is_valid().cast(pa.uint8()).buffers()[1][: len(rows)]
    text = b"" if text is None else text[offsets[0] : offsets[-1]]
    return bytes(present), bytes(offsets), bytes(text)
