"""Users' numbers as the library's integers, and back.

Weights and attributes are whole millionths there, so that sums are exact. A *scale* is how many of
the library's units make 1: a million for those, and 1 for counts and integer variables.
"""

import math
import operator
import reprlib
from typing import Any, Literal

from . import _native
from ._errors import ArgumentError

MILLION = 1_000_000
LEAST, GREATEST = -(2**63), 2**63 - 1
#: The library has the ends of a 128-bit integer for "no bound".
UNBOUNDED = 2**126


def integer(number: Any, what: str, least: int = LEAST, greatest: int = GREATEST) -> int:
    """Check that a number is whole and in range."""
    try:
        is_whole_float = isinstance(number, float) and number.is_integer()
        whole = int(number) if is_whole_float else operator.index(number)
    except TypeError:
        raise ArgumentError(f"{what} is {reprlib.repr(number)}, which is not an integer") from None
    if not least <= whole <= greatest:
        raise ArgumentError(f"{what} is {whole}, which is not from {least} to {greatest}")
    return whole


def millionths(number: object, what: str, kind: Literal["value", "sum"] = "sum") -> int:
    """Round a number to six places. A "value" has to fit 64 bits then."""
    try:
        return _native.millionths(number, kind)
    except ValueError as fault:
        raise ArgumentError(f"{what} is {reprlib.repr(number)}, which is {fault}") from None


def scaled(number: object, scale: int, what: str) -> int:
    """Give a number in the library's units, within 64 bits."""
    return integer(number, what) if scale == 1 else millionths(number, what, "value")


def unscaled(units: int, scale: int = MILLION) -> float:
    """Give the number that the library's units stand for, as an int if it is whole."""
    if abs(units) >= UNBOUNDED:
        return math.copysign(math.inf, units)
    return units / scale if units % scale else units // scale
