"""Pick, redact, flatten, merge and draw nested data with one glob language.

>>> view = Glob("*, !**.password")
>>> view.filter({"name": "Ann", "auth": {"password": "p1"}})
{'name': 'Ann', 'auth': {}}
>>> view.filter_json('{"price": 2.50, "password": "p1"}')
'{"price":2.50}'

No function changes its arguments. `treeglob.spark` has the same for columns of JSON text.
"""

import importlib as _importlib
import typing as _typing

from ._errors import Error, ObjectError, ParseError, PatternError
from ._native import (
    Glob,
    __version__,
    align,
    collapse,
    contains,
    diff,
    dumps,
    escape,
    flatten,
    flatten_json,
    json_patch,
    loads,
    merge,
    repair,
    tree,
    unflatten,
)
from ._results import Difference, Fix, Repaired

__all__ = [
    "Difference",
    "Error",
    "Fix",
    "Glob",
    "ObjectError",
    "ParseError",
    "PatternError",
    "Repaired",
    "__version__",
    "align",
    "collapse",
    "contains",
    "diff",
    "dumps",
    "escape",
    "flatten",
    "flatten_json",
    "json_patch",
    "loads",
    "merge",
    "repair",
    "tree",
    "unflatten",
]

if _typing.TYPE_CHECKING:
    from . import spark as spark
else:

    def __getattr__(name):
        # pyspark is optional and slow to import, so `treeglob.spark` is loaded at its first use.
        if name == "spark":
            return _importlib.import_module(".spark", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
