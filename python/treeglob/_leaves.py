"""Dates and UUIDs as a result has them.

Patterns cannot see the attributes of these objects, so a denied value in one would get through a
filter.
"""

from datetime import date, datetime, time, timezone
from typing import TypeVar
from uuid import UUID

# The packages whose time zones hold nothing but the rules of a zone.
_ZONE_PACKAGES = ("datetime", "zoneinfo", "dateutil", "pytz", "pendulum")

_Clock = TypeVar("_Clock", datetime, time)


def without_attributes(leaf: date | time | UUID) -> date | time | UUID:
    """Return the leaf, or a copy of its base type if it or its time zone has added attributes."""
    if isinstance(leaf, UUID):
        return UUID(int=leaf.int) if _has_attributes(leaf) else leaf
    if not _has_attributes(leaf) and not _has_odd_zone(leaf):
        return leaf
    if isinstance(leaf, datetime):
        return _in_plain_zone(datetime.combine(datetime.date(leaf), datetime.timetz(leaf)))
    if isinstance(leaf, date):
        return date(leaf.year, leaf.month, leaf.day)
    clock = (leaf.hour, leaf.minute, leaf.second, leaf.microsecond)
    return _in_plain_zone(time(*clock, leaf.tzinfo, fold=leaf.fold))


def _has_attributes(instance: object) -> bool:
    if type(instance) in (date, datetime, time, UUID):
        return False
    bases = (base for base in type(instance).__mro__ if base is not UUID)
    has_slots = any(vars(base).get("__slots__") for base in bases)
    return has_slots or bool(getattr(instance, "__dict__", None))


def _has_odd_zone(leaf: date | time) -> bool:
    zone = getattr(leaf, "tzinfo", None)
    if zone is None or type(zone).__module__.partition(".")[0] in _ZONE_PACKAGES:
        return False
    return _has_attributes(zone)


def _in_plain_zone(leaf: _Clock) -> _Clock:
    if not _has_odd_zone(leaf):
        return leaf
    offset = leaf.utcoffset()
    return leaf.replace(tzinfo=None if offset is None else timezone(offset))
