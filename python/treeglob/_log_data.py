"""Redacts the objects of a log record, which unlike other data may hold anything.

What has nothing to hide stays the same object, so that it is printed as it would have been. What
is rebuilt must not show a value that the object's own printing leaves out.
"""

from __future__ import annotations

import contextlib
import dataclasses
from collections import ChainMap, Counter, defaultdict, deque
from collections.abc import Callable, ItemsView, Mapping, Set, ValuesView
from datetime import date, time
from decimal import Decimal
from enum import Enum
from pathlib import PurePath
from types import SimpleNamespace
from typing import Any
from uuid import UUID

# Stands for what cannot be redacted as data: a cycle, a repeated key, or what is nested too deep.
_LEFT_OUT = "..."
_MAX_DEPTH = 64
# How many nodes are read again. Objects that refer to each other have countless paths.
_MAX_REPEATS = 10_000
_COLLECTIONS = (list, tuple, deque, Set, ValuesView)


def is_container(node: object) -> bool:
    """Whether patterns can look into an object of a record."""
    return isinstance(node, (Mapping, *_COLLECTIONS)) or _has_fields(node)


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


@dataclasses.dataclass
class _Visits:
    """The containers that one snapshot has read."""

    seen: set[int] = dataclasses.field(default_factory=set)
    repeats: int = 0

    def admit(self, container: object, size: int) -> bool:
        """Note that a container is read, and return whether its children may be."""
        if id(container) not in self.seen:
            self.seen.add(id(container))
            return True
        self.repeats += size
        return size == 0 or self.repeats <= _MAX_REPEATS


class Snapshot:
    """An object of a record, and the `data` that patterns see in its place."""

    def __init__(
        self, original: object, above: tuple[int, ...] = (), visits: _Visits | None = None
    ) -> None:
        self.original = original
        self.data: Any = _LEFT_OUT
        self._is_left_out = id(original) in above or len(above) > _MAX_DEPTH
        self._is_opaque = False
        self._children: list[tuple[Any, Snapshot]] = []
        if self._is_left_out:
            return
        try:
            self.data = self._read((*above, id(original)), visits or _Visits())
        except Exception:
            # The object's own code has failed, or another thread has changed it.
            self._is_left_out = True

    def _read(self, above: tuple[int, ...], visits: _Visits) -> object:
        node = self.original
        if node is None or isinstance(node, str | int | float):
            return node
        if isinstance(node, bytes | bytearray | Decimal | date | time | UUID | PurePath):
            return _text(node)
        if not is_container(node):
            # An empty object stands for one that is not data, so that it can be hidden as a whole.
            self._is_opaque = True
            return {}
        has_keys, members = _members(node)
        names = [_name(key) for key, _ in members] if has_keys else []
        # A pattern for a repeated key could hide only one of its values.
        if len(set(names)) < len(names) or not visits.admit(node, len(members)):
            self._is_left_out = True
            return _LEFT_OUT
        self._children = [(key, Snapshot(member, above, visits)) for key, member in members]
        data = [child.data for _, child in self._children]
        return dict(zip(names, data, strict=True)) if has_keys else data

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
            if (
                isinstance(node, str)
                and type(node) is not str
                and not _is_shown(node[:], _printed(node))
            ):
                return _LEFT_OUT
            masking.masks.append((self.data, mask))
            is_number = isinstance(node, int | float | Decimal)
            return _HiddenNumber(mask) if masking.as_numbers and is_number else mask
        if not self._children:
            return node
        parts = redacted.values() if isinstance(redacted, dict) else redacted
        pairs = zip(self._children, parts, strict=True)
        new = [child.restored(part, masking) for (_, child), part in pairs]
        olds = [child.original for _, child in self._children]
        if all(it is old for it, old in zip(new, olds, strict=True)) and not _has_shadowed(node):
            return node
        keys = [key for key, _ in self._children]
        if (same := _of_same_type(node, keys, new)) is not None:
            return same
        if type(node) not in (dict, list, tuple):
            texts = _printed(node)
            pairs_shown = zip(new, olds, strict=True)
            new = [it if _is_shown(old, texts) else _LEFT_OUT for it, old in pairs_shown]
        if isinstance(self.data, dict):
            return dict(zip(keys, new, strict=True))
        return tuple(new) if isinstance(node, tuple) else new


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


def _members(node: Any) -> tuple[bool, list[tuple[Any, object]]]:
    """Return whether a container has keys, and each key, or None, with its value."""
    if isinstance(node, Mapping | ItemsView):
        return True, list(node.items() if isinstance(node, Mapping) else node)
    if isinstance(node, tuple) and hasattr(node, "_fields"):
        return True, list(zip(node._fields, node, strict=True))
    if isinstance(node, SimpleNamespace):
        return True, list(vars(node).items())
    if _has_fields(node):
        names = [field.name for field in dataclasses.fields(node)]
        return True, [(name, getattr(node, name)) for name in names if hasattr(node, name)]
    return False, [(None, element) for element in node]


def _name(key: object) -> str:
    if isinstance(key, Enum) and isinstance(key.value, str):
        return key.value
    return key if isinstance(key, str) else _text(key)


def _has_shadowed(node: object) -> bool:
    """Whether a mapping prints values that are not among its items."""
    return isinstance(node, ChainMap) and sum(map(len, node.maps)) > len(node)


def _of_same_type(node: Any, keys: list[Any], values: list[object]) -> object | None:
    """Return a new instance that has only these members, if the type is known to allow that.

    A copy could share its state with the original, or keep a secret in a cached property.
    """
    members = dict(zip(keys, values, strict=True))
    if type(node) is defaultdict:
        return defaultdict(node.default_factory, members)
    if type(node) is Counter:
        return Counter(members)
    if type(node) is SimpleNamespace:
        return SimpleNamespace(**members)
    if isinstance(node, tuple) and hasattr(node, "_fields"):
        return tuple.__new__(type(node), values)
    if isinstance(node, Mapping) or not dataclasses.is_dataclass(type(node)):
        return None
    try:
        new: object = object.__new__(type(node))
        for name, value in members.items():
            object.__setattr__(new, name, value)
        # Its own methods may need more than the fields, or fail on a mask.
        _ = repr(new), str(new)
    except Exception:
        return None
    return new


def _printed(node: object) -> tuple[str, ...]:
    """Return the texts that an object is printed as, which are empty if printing it fails."""
    try:
        return repr(node), str(node)
    except Exception:
        return "", ""


def _is_shown(member: object, texts: tuple[str, ...]) -> bool:
    """Whether each of the texts of a container has this member in it."""
    spellings = [it for it in _printed(member) if it]
    return all(any(it in text for it in spellings) for text in texts)


def _text(node: object) -> str:
    return node.decode(errors="replace") if isinstance(node, bytes | bytearray) else str(node)
