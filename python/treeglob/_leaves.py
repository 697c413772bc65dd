"""Dates and UUIDs as a result has them."""

from datetime import date, datetime, time
from uuid import UUID


def without_attributes(leaf: date | time | UUID) -> date | time | UUID:
    """Return the leaf, or a copy of its base type if a subclass has added attributes to it.

    Patterns cannot see those, so a denied value in one would get through a filter.
    """
    if type(leaf) in (date, datetime, time, UUID):
        return leaf
    has_slots = any(vars(base).get("__slots__") for base in type(leaf).__mro__ if base is not UUID)
    if not has_slots and not getattr(leaf, "__dict__", None):
        return leaf
    if isinstance(leaf, datetime):
        return datetime.combine(datetime.date(leaf), datetime.timetz(leaf))
    if isinstance(leaf, date):
        return date(leaf.year, leaf.month, leaf.day)
    if isinstance(leaf, UUID):
        return UUID(int=leaf.int)
    return time(leaf.hour, leaf.minute, leaf.second, leaf.microsecond, leaf.tzinfo, fold=leaf.fold)
