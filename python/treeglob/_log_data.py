"""Redacts the objects of a log record, which unlike other data may hold anything.

What has nothing to hide stays the same object, so that it is printed as it would have been.
"""

from __future__ import annotations

from collections.abc import Mapping
from datetime import date, time
from decimal import Decimal
from typing import Any
from uuid import UUID

# Stands for what cannot be redacted as data: a cycle, a repeated key, or what is nested too deep.
_LEFT_OUT = "..."
# Stands for an object that is not data, so that a pattern can still hide it as a whole.
_OPAQUE = "?"
_MAX_DEPTH = 64


class Snapshot:
    """An object of a record, and the `data` that patterns see in its place."""

    def __init__(self, original: object, above: tuple[int, ...] = ()) -> None:
        self.original = original
        self.data: Any = _LEFT_OUT
        self._is_left_out = id(original) in above or len(above) > _MAX_DEPTH
        self._children: list[tuple[Any, Snapshot]] = []
        if self._is_left_out:
            return
        try:
            self.data = self._read((*above, id(original)))
        except Exception:
            # The object's own code has failed, or another thread has changed it.
            self._is_left_out = True

    def _read(self, above: tuple[int, ...]) -> object:
        node = self.original
        if isinstance(node, Mapping):
            members = list(node.items())
        elif isinstance(node, tuple) and hasattr(node, "_fields"):
            members = list(zip(node._fields, node, strict=True))
        elif isinstance(node, list | tuple):
            self._children = [(None, Snapshot(element, above)) for element in node]
            return [child.data for _, child in self._children]
        else:
            return _leaf(node)
        data: dict[str, object] = {}
        for key, member in members:
            name = key if isinstance(key, str) else _text(key)
            if name in data:
                # A pattern for the key could hide only one of its values.
                self._is_left_out = True
                return _LEFT_OUT
            child = Snapshot(member, above)
            self._children.append((key, child))
            data[name] = child.data
        return data

    def restored(self, redacted: Any, masks: list[tuple[object, str]], as_numbers: bool) -> Any:
        """Return the object with the changes that `redacted` has made to its `data`.

        Each old value and its new text are added to `masks`. With `as_numbers`, a number that is
        hidden stays a number, for a format such as `%d`.
        """
        node = self.original
        if self._is_left_out:
            return _LEFT_OUT
        if isinstance(redacted, str) and redacted != self.data:
            masks.append((self.data, redacted))
            is_number = isinstance(node, int | float | Decimal)
            return _HiddenNumber(redacted) if as_numbers and is_number else redacted
        if not self._children:
            return node
        parts = redacted.values() if isinstance(redacted, dict) else redacted
        pairs = zip(self._children, parts, strict=True)
        new = [child.restored(part, masks, as_numbers) for (_, child), part in pairs]
        if all(it is child.original for it, (_, child) in zip(new, self._children, strict=True)):
            return node
        if isinstance(node, Mapping):
            return {key: it for it, (key, _) in zip(new, self._children, strict=True)}
        if isinstance(node, tuple):
            return tuple.__new__(type(node), new) if hasattr(node, "_fields") else tuple(new)
        return new


class _HiddenNumber(int):
    """Is printed as its mask where the format allows text, and elsewhere as 0."""

    mask: str

    def __new__(cls, mask: str) -> _HiddenNumber:
        number = super().__new__(cls)
        number.mask = mask
        return number

    def __repr__(self) -> str:
        return self.mask

    def __format__(self, specification: str) -> str:
        return self.mask


def _leaf(node: object) -> object:
    if node is None or isinstance(node, str | int | float):
        return node
    return _text(node) if isinstance(node, bytes | Decimal | date | time | UUID) else _OPAQUE


def _text(node: object) -> str:
    return node.decode(errors="replace") if isinstance(node, bytes) else str(node)
