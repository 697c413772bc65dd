"""Redacts the objects of a log record, which unlike other data may hold anything.

What has nothing to hide stays the same object, so that it is printed as it would have been.
"""

from __future__ import annotations

import contextlib
import dataclasses
from collections import deque
from collections.abc import Callable, Mapping
from datetime import date, time
from decimal import Decimal
from types import SimpleNamespace
from typing import Any
from uuid import UUID

# Stands for what cannot be redacted as data: a cycle, a repeated key, or what is nested too deep.
_LEFT_OUT = "..."
_MAX_DEPTH = 64


def is_container(node: object) -> bool:
    """Whether patterns can look into an object of a record."""
    return isinstance(node, Mapping | list | tuple | deque) or _has_fields(node)


def _has_fields(node: object) -> bool:
    return isinstance(node, SimpleNamespace) or dataclasses.is_dataclass(type(node))


@dataclasses.dataclass
class Masking:
    """How the hidden values of one record are put back, and which those were."""

    # Returns the hash of a text, if the masks are hashes.
    hash: Callable[[str], str] | None
    # Whether a number that is hidden stays a number, for a format such as `%d`.
    as_numbers: bool = False
    # Each old value and its new text.
    masks: list[tuple[object, str]] = dataclasses.field(default_factory=list)


class Snapshot:
    """An object of a record, and the `data` that patterns see in its place."""

    def __init__(self, original: object, above: tuple[int, ...] = ()) -> None:
        self.original = original
        self.data: Any = _LEFT_OUT
        self._is_left_out = id(original) in above or len(above) > _MAX_DEPTH
        self._is_opaque = False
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
        elif _has_fields(node):
            members = _fields(node)
        elif isinstance(node, list | tuple | deque):
            self._children = [(None, Snapshot(element, above)) for element in node]
            return [child.data for _, child in self._children]
        elif node is None or isinstance(node, str | int | float):
            return node
        elif isinstance(node, bytes | bytearray | Decimal | date | time | UUID):
            return _text(node)
        else:
            # An empty object stands for one that is not data, so that it can be hidden as a whole.
            self._is_opaque = True
            return {}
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

    def restored(self, redacted: Any, masking: Masking) -> Any:
        """Return the object with the changes that `redacted` has made to its `data`."""
        node = self.original
        if self._is_left_out:
            return _LEFT_OUT
        if isinstance(redacted, str) and redacted != self.data:
            mask = redacted
            if self._is_opaque and masking.hash:
                # A hash must tell two such objects apart.
                with contextlib.suppress(Exception):
                    mask = masking.hash(str(node))
            masking.masks.append((self.data, mask))
            is_number = isinstance(node, int | float | Decimal)
            return _HiddenNumber(mask) if masking.as_numbers and is_number else mask
        if not self._children:
            return node
        parts = redacted.values() if isinstance(redacted, dict) else redacted
        pairs = zip(self._children, parts, strict=True)
        new = [child.restored(part, masking) for (_, child), part in pairs]
        if all(it is child.original for it, (_, child) in zip(new, self._children, strict=True)):
            return node
        members = {key: it for it, (key, _) in zip(new, self._children, strict=True)}
        if isinstance(node, Mapping):
            return members
        if isinstance(node, tuple):
            return tuple.__new__(type(node), new) if hasattr(node, "_fields") else tuple(new)
        return _with_fields(node, members) if _has_fields(node) else new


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


def _fields(node: Any) -> list[tuple[str, object]]:
    if isinstance(node, SimpleNamespace):
        return list(vars(node).items())
    names = [field.name for field in dataclasses.fields(node)]
    return [(name, getattr(node, name)) for name in names if hasattr(node, name)]


def _with_fields(node: object, fields: dict[str, object]) -> object:
    """Return a new instance that has only these fields, or else the fields themselves.

    A copy could share its state with the original, or keep a secret in a cached property.
    """
    if isinstance(node, SimpleNamespace):
        return SimpleNamespace(**fields)
    try:
        new = object.__new__(type(node))
        for name, value in fields.items():
            object.__setattr__(new, name, value)
        # Its own methods may need more than the fields, or fail on a mask.
        _ = repr(new), str(new)
    except Exception:
        return fields
    return new


def _text(node: object) -> str:
    return node.decode(errors="replace") if isinstance(node, bytes | bytearray) else str(node)
