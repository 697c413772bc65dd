"""A formatter for the standard module `logging` that hides secrets.

handler.setFormatter(treeglob.logging.Redacting(handler.formatter, "**.{password,token}"))
"""

from __future__ import annotations

import copy
import logging
import re
from typing import TYPE_CHECKING, Any

from ._edit import Edit
from ._log_data import Masking, Snapshot, is_container

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._options import Patterns, RedactOptions

__all__ = ["Redacting"]

_STANDARD_ATTRIBUTES = {*vars(logging.LogRecord("", 0, "", 0, "", (), None)), "message", "asctime"}
_HASH = re.compile("(?=([0-9a-f]{16}))")


class Redacting(logging.Formatter):
    """Redacts the data of a record, formats it with another formatter, and redacts that as a log.

    The data are the mappings, sequences and dataclasses in the message and its arguments, and the
    extra attributes. The record itself is not changed. The text also has a traceback, and all else
    that `formatter` writes. If that is None, it is the default formatter. The options are those of
    `Edit.redact`.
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
        key = options.get("hash_key")
        self._hash = None if key is None else Edit.redact(".", hash_key=key).apply

    def format(self, record: logging.LogRecord) -> str:
        try:
            masking = Masking(self._hash)
            text = self._redacted_text(self._formatted(record, masking))
            return self._hashed_once(text, masking)
        except Exception as error:
            # If this raised, `logging` would print the message and its arguments as they are.
            place = f"{record.pathname}, line {record.lineno}"
            return f"treeglob: a record from {place} is left out: {type(error).__name__}"

    def formatException(self, ei: Any) -> str:
        return self._redacted_text(self._formatter.formatException(ei))

    def formatStack(self, stack_info: str) -> str:
        return self._redacted_text(self._formatter.formatStack(stack_info))

    def _redacted_text(self, text: str) -> str:
        try:
            return self._edit.apply_text(text, format="log")
        except Warning:
            # A filter has made a warning an error, which must not cost the record.
            return str(self._edit._compiled.apply_text(text, False, format="log"))

    def _formatted(self, record: logging.LogRecord, masking: Masking) -> str:
        try:
            return self._formatter.format(self._redacted(record, masking))
        except Exception:
            # A mask does not fit a format such as `%(pin)d`.
            masking.as_numbers = True
            redacted = self._redacted(record, masking)
        try:
            return self._formatter.format(redacted)
        except Exception:
            # The formatter may need an object that is now a mask. The message is still of use.
            return super().format(redacted)

    def _redacted(self, record: logging.LogRecord, masking: Masking) -> logging.LogRecord:
        def redact(node: Any) -> Any:
            if not is_container(node):
                return node
            snapshot = Snapshot(node)
            # Most arguments have nothing to do with the patterns, so a likely typo means nothing.
            redacted = self._edit._compiled.apply(snapshot.data, warns=False)
            return snapshot.restored(redacted, masking)

        new = copy.copy(record)
        attributes = vars(new)
        # Another formatter may have left the message there.
        attributes.pop("message", None)
        extra = {name: it for name, it in attributes.items() if name not in _STANDARD_ATTRIBUTES}
        hidden = redact(extra) if extra else extra
        attributes.update(dict.fromkeys(extra, hidden) if isinstance(hidden, str) else hidden)
        new.msg = redact(record.msg)
        arguments = record.args
        new.args = tuple(map(redact, arguments)) if type(arguments) is tuple else redact(arguments)
        return new

    def _hashed_once(self, text: str, masking: Masking) -> str:
        """Undo the hashing of a hash, so that a value gives the same one in data and in text."""
        if self._hash is None:
            return text
        masks = masking.masks
        made = {it for old, new in masks for it in _HASH.findall(new) if it not in str(old)}
        for digits in made:
            text = text.replace(self._hash(digits), digits)
        return text
