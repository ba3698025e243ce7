"""Whole numbers for an instance's floats, so that the search itself never rounds.

Numbers that cannot be scaled exactly are rounded down. Each is a term that a tree pays, so a lower
bound for the rounded numbers is also one for the true ones.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from pcst.model.arrays import Floats, Integers

_TOTAL_BITS = 57  # of all numbers summed; the rest is room for sums of a few such sums
_DECIMAL_DIGITS = 13
_FLOAT_NOISE = 2.0**-51


@dataclass(frozen=True)
class Scale:
    """A float times `factor` is its whole number. Unless `exact`, that was rounded down."""

    factor: Fraction
    exact: bool

    def to_float(self, whole: int) -> float:
        return float(whole / self.factor)


def to_wholes(values: Floats) -> tuple[Integers, Scale]:
    """Decimals of up to 13 digits are taken as written; anything else keeps 57 bits of the sum."""
    sizes = np.abs(values)
    largest, total = float(sizes.max(initial=0.0)), float(sizes.sum())
    if total == 0:
        return np.zeros(len(values), np.int64), Scale(Fraction(1), True)
    bits = _TOTAL_BITS - math.frexp(total)[1]
    if bits >= 0 and (values == np.rint(values)).all():
        return np.ldexp(values, bits).astype(np.int64), Scale(Fraction(2) ** bits, True)
    digits = math.floor(min(_DECIMAL_DIGITS - math.log10(largest), bits * math.log10(2)))
    if abs(digits) < 300:
        scaled = values * 10.0**digits
        nearest = np.rint(scaled)
        underflowed = np.count_nonzero(nearest) < np.count_nonzero(values)
        if not underflowed and (np.abs(scaled - nearest) <= _FLOAT_NOISE * np.abs(scaled)).all():
            return nearest.astype(np.int64), Scale(Fraction(10) ** digits, True)
    return np.floor(np.ldexp(values, bits)).astype(np.int64), Scale(Fraction(2) ** bits, False)
