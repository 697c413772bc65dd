from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal, TypeAlias, final, overload

from typing_extensions import Self

from ._results import Difference, Failure, Repaired

__all__ = [
    "Document",
    "Edit",
    "Glob",
    "RowPass",
    "__version__",
    "align",
    "check",
    "collapse",
    "contains",
    "data_files",
    "diff",
    "dumps",
    "edit_file",
    "escape",
    "flatten",
    "flatten_json",
    "from_leaves",
    "json_patch",
    "leaves",
    "loads",
    "merge",
    "query_file",
    "read_dir",
    "render",
    "repair",
    "run_command",
    "steps",
    "template_variables",
    "tree",
    "trim",
    "unflatten",
]

_Arrays: TypeAlias = Literal["brackets", "dots", "keep"]
_Format: TypeAlias = Literal[
    "json",
    "jsonc",
    "jsonl",
    "yaml",
    "toml",
    "csv",
    "tsv",
    "lines",
    "outline",
    "log",
    "env",
    "properties",
    "ini",
    "frontmatter",
    "xml",
    "table",
]
_Gaps: TypeAlias = Literal["close", "null"]
_Path: TypeAlias = str | PathLike[str]
_Patterns: TypeAlias = Glob | str | Iterable[str]
_Type: TypeAlias = Literal["null", "bool", "number", "string", "array", "object", "leaf", "empty"]

__version__: str

@final
class Glob:
    def __new__(
        cls,
        patterns: _Patterns,
        *,
        delimiter: str = ".",
        ignore_case: bool = False,
        keys_only: bool = False,
        comments: bool = False,
        types: _Type | Iterable[_Type] | None = None,
        value: str | None = None,
        variables: Mapping[str, str] | None = None,
    ) -> Self: ...
    @property
    def patterns(self) -> str: ...
    def filter(self, data: object, /, *, gaps: _Gaps = "close") -> Any: ...
    def remove(self, data: object, /, *, gaps: _Gaps = "close") -> Any: ...
    def get(self, data: object, /) -> list[Any]: ...
    def find(self, data: object, /) -> dict[str, Any]: ...
    @overload
    def filter_json(
        self, text: str, /, *, gaps: _Gaps = "close", allow_nan: bool = False
    ) -> str: ...
    @overload
    def filter_json(
        self, text: bytes | bytearray, /, *, gaps: _Gaps = "close", allow_nan: bool = False
    ) -> bytes: ...
    @overload
    def remove_json(
        self, text: str, /, *, gaps: _Gaps = "close", allow_nan: bool = False
    ) -> str: ...
    @overload
    def remove_json(
        self, text: bytes | bytearray, /, *, gaps: _Gaps = "close", allow_nan: bool = False
    ) -> bytes: ...
    @overload
    def get_json(
        self, text: str, /, *, raw: bool = False, allow_nan: bool = False
    ) -> list[str]: ...
    @overload
    def get_json(
        self, text: bytes | bytearray, /, *, raw: bool = False, allow_nan: bool = False
    ) -> list[bytes]: ...
    def normalize(self) -> Glob: ...
    def union(self, *others: Glob) -> Glob: ...
    def allows(self, path: str, /) -> bool: ...
    def deciding_pattern(self, path: str, /) -> str | None: ...
    def to_regex(self) -> str: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...

def escape(text: str, /) -> str: ...
def steps(path: str, /, *, delimiter: str = ".") -> list[str | int]: ...
def flatten(
    data: object,
    /,
    *,
    arrays: _Arrays = "brackets",
    depth: int | None = None,
    keep: _Patterns | None = None,
    delimiter: str = ".",
    transform_key: Callable[[str], str] | None = None,
) -> dict[str, Any]: ...
@overload
def flatten_json(
    text: str,
    /,
    *,
    arrays: _Arrays = "brackets",
    depth: int | None = None,
    keep: _Patterns | None = None,
    delimiter: str = ".",
    allow_nan: bool = False,
) -> str: ...
@overload
def flatten_json(
    text: bytes | bytearray,
    /,
    *,
    arrays: _Arrays = "brackets",
    depth: int | None = None,
    keep: _Patterns | None = None,
    delimiter: str = ".",
    allow_nan: bool = False,
) -> bytes: ...
def unflatten(
    flat: Mapping[str, object],
    /,
    *,
    arrays: _Arrays | None = None,
    gaps: _Gaps = "null",
    overwrite: bool = False,
    delimiter: str = ".",
    nested: bool = False,
    transform_key: Callable[[str], str] | None = None,
) -> Any: ...
def leaves(
    data: object,
    /,
    *,
    arrays: _Arrays = "brackets",
    depth: int | None = None,
    keep: _Patterns | None = None,
    delimiter: str = ".",
) -> list[tuple[list[str | int], Any]]: ...
def from_leaves(
    pairs: Iterable[tuple[Sequence[str | int], object]],
    /,
    *,
    gaps: _Gaps = "null",
    overwrite: bool = False,
) -> Any: ...
def merge(
    first: object,
    /,
    *later: object,
    arrays: Literal["concat", "replace", "union", "index"] = "concat",
    by: Mapping[Any, str | Iterable[str]] | None = None,
    keep_first: bool = False,
    expand: bool = False,
    merge_patch: bool = False,
    delimiter: str = ".",
    existing: bool = False,
    into: _Patterns | None = None,
    embedded: bool = False,
) -> Any: ...
def collapse(data: object, /, *, empty_string_arrays: bool = False) -> Any: ...
def align(data: object, /, reference: object) -> Any: ...
def contains(data: object, /, part: object) -> bool: ...
def diff(
    old: object,
    new: object,
    /,
    *,
    ignore: _Patterns | None = None,
    delimiter: str = ".",
    unordered: bool = False,
) -> list[Difference]: ...
def json_patch(
    old: object, new: object, /, *, ignore: _Patterns | None = None, delimiter: str = "."
) -> list[dict[str, Any]]: ...
def check(data: object, /, shape: object, *, delimiter: str = ".") -> list[Failure]: ...
def trim(data: object, /, shape: object) -> Any: ...
def render(template: object, /, variables: object, *, delimiter: str = ".") -> Any: ...
def template_variables(template: object, /, *, delimiter: str = ".") -> list[str]: ...
def repair(
    text: str | bytes | bytearray,
    /,
    *,
    parse_float: Callable[[str], Any] | None = None,
    allow_nan: bool = False,
    encoding: str | None = None,
) -> Repaired: ...
def tree(
    data: object,
    /,
    *,
    shape: Literal["data", "nested", "nodes"] = "data",
    label: str = "text",
    children: str = "children",
    roots: Literal["branch", "bare"] | None = None,
    style: Literal["unicode", "ascii", "plain"] = "unicode",
    chars: tuple[str, str, str, str] | None = None,
    separator: str = ": ",
    sort: bool = False,
    depth: int | None = None,
    circular: str | None = None,
) -> str: ...
def loads(
    text: str | bytes | bytearray,
    /,
    format: _Format | None = None,
    *,
    encoding: str | None = None,
    slurp: bool = False,
    parse_float: Callable[[str], Any] | None = None,
    allow_nan: bool = False,
    delimiter: str = ".",
    separator: str | None = None,
    flat: bool = False,
    comment: str | None = None,
    strings: bool = False,
    empty: Literal["null", "string", "omit"] = "null",
    raw_cells: bool = False,
    no_header: bool = False,
    no_quotes: bool = False,
    label: str = "text",
    children: str = "children",
    ids: bool = False,
    single_root: bool = False,
    keep_empty: bool = False,
    lists: _Patterns | None = None,
) -> Any: ...
def dumps(
    data: object,
    /,
    format: _Format = "json",
    *,
    compact: bool = False,
    sort_keys: bool = False,
    allow_nan: bool = False,
    delimiter: str = ".",
    separator: str | None = None,
    flat: bool = False,
    raw_cells: bool = False,
    no_header: bool = False,
    no_quotes: bool = False,
    label: str = "text",
    children: str = "children",
    keep_empty: bool = False,
) -> str: ...
def data_files(
    folder: _Path, /, *, globs: Iterable[str] = (), redacting: bool = False
) -> list[Path]: ...

# The rest is for the package's own modules.

def run_command(arguments: list[str]) -> int: ...
def query_file(kind: str, source: _Path, target: _Path, /, **options: object) -> bool: ...
def edit_file(edit: Edit, source: _Path, target: _Path | None, /, **options: object) -> bool: ...
def read_dir(path: _Path, filter: object, is_drawing: bool, /, **options: object) -> Any: ...

@final
class Edit:
    def __new__(cls, kind: str, documents: Sequence[Document], /, **options: object) -> Self: ...
    def apply(self, data: object, warns: bool) -> Any: ...
    def apply_text(self, text: str | bytes, warns: bool, /, **options: object) -> Any: ...

@final
class Document:
    @staticmethod
    def parse(text: str | bytes, /, **options: object) -> Document: ...
    @staticmethod
    def open(path: _Path, /, **options: object) -> Document: ...
    def format(self) -> str: ...
    def delimiter(self) -> str | None: ...
    def text(self) -> str: ...
    def value(self) -> Any: ...
    def values(self) -> list[Any]: ...
    def apply(self, edit: Edit) -> bool: ...
    def save(self, path: _Path | None) -> None: ...

@final
class RowPass:
    def __new__(cls, kind: str, /, **options: object) -> Self: ...
    def run(
        self, present: bytes, offsets: bytes, text: bytes, null_if_bad: bool
    ) -> list[bytes]: ...
