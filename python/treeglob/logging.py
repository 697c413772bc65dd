"""A formatter for the standard module `logging` that hides secrets.

handler.setFormatter(treeglob.logging.Redacting(handler.formatter, "**.{password,token}"))
"""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING

from ._edit import Edit

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Patterns, RedactOptions

__all__ = ["Redacting"]


class Redacting(logging.Formatter):
    """Formats a record with another formatter, and redacts the text as a log.

    So it covers the message, its arguments, a traceback, and all else that `formatter` writes. If
    that is None, it is the default formatter. The options are those of `Edit.redact`.
    """

    def __init__(
        self,
        formatter: logging.Formatter | None,
        patterns: Patterns,
        **options: Unpack[RedactOptions],
    ) -> None:
        super().__init__()
        self._formatter = formatter or logging.Formatter()
        self._edit = Edit.redact(patterns, **options)

    def format(self, record: logging.LogRecord) -> str:
        try:
            return self._edit.apply_text(self._formatter.format(record), format="log")
        except Exception as error:
            # If this raised, `logging` would print the message and its arguments as they are.
            place = f"{record.pathname}, line {record.lineno}"
            return f"treeglob: a record from {place} is left out: {type(error).__name__}"
