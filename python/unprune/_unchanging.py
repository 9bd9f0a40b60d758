"""A base for objects that never change."""

from typing import TypeVar

T = TypeVar("T")


class Unchanging:
    """It is its own copy, so `copy.deepcopy` works on whatever holds a store and its parts."""

    __slots__ = ()

    def __copy__(self: T) -> T:
        return self

    def __deepcopy__(self: T, memo: object) -> T:
        return self
