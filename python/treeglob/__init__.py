"""Pick, redact, flatten, edit, merge and draw nested data with one glob language.

>>> view = Glob("*, !**.password")
>>> view.filter({"name": "Ann", "auth": {"password": "p1"}})
{'name': 'Ann', 'auth': {}}
>>> view.filter_json('{"price": 2.50, "password": "p1"}')
'{"price":2.50}'

No function changes its arguments. A `Document` is a text that keeps its layout when it is edited.
`treeglob.stream` works on files, `treeglob.logging` on logs, and `treeglob.spark` on columns.
"""

import importlib as _importlib
import typing as _typing

from . import stream as stream
from ._dir import dir as dir
from ._dir import draw_dir
from ._document import Document
from ._edit import Edit, move, redact, remove, replace_text, sort
from ._edit import cast as cast
from ._edit import copy as copy
from ._edit import set as set
from ._errors import Error, ObjectError, ParseError, PatternError, UsageError
from ._native import (
    Glob,
    __version__,
    align,
    check,
    collapse,
    contains,
    data_files,
    diff,
    dumps,
    escape,
    flatten,
    flatten_json,
    from_leaves,
    json_patch,
    leaves,
    loads,
    merge,
    render,
    repair,
    steps,
    template_variables,
    tree,
    trim,
    unflatten,
)
from ._results import Difference, Failure, Fix, Repaired

# `cast`, `copy`, `dir` and `set` are left out, so that `import *` does not hide standard names.
__all__ = [
    "Difference",
    "Document",
    "Edit",
    "Error",
    "Failure",
    "Fix",
    "Glob",
    "ObjectError",
    "ParseError",
    "PatternError",
    "Repaired",
    "UsageError",
    "__version__",
    "align",
    "check",
    "collapse",
    "contains",
    "data_files",
    "diff",
    "draw_dir",
    "dumps",
    "escape",
    "flatten",
    "flatten_json",
    "from_leaves",
    "json_patch",
    "leaves",
    "loads",
    "merge",
    "move",
    "redact",
    "remove",
    "render",
    "repair",
    "replace_text",
    "sort",
    "steps",
    "template_variables",
    "tree",
    "trim",
    "unflatten",
]

if _typing.TYPE_CHECKING:
    from . import logging as logging
    from . import spark as spark
else:

    def __getattr__(name):
        # These are loaded at their first use: they are slow to import, and pyspark is optional.
        if name in ("logging", "spark"):
            return _importlib.import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
