"""The search for the edge cost at which the support has the wanted size."""

import math
from collections.abc import Callable

_CLOSE_ENOUGH = 0.02
TOLERANCE = 0.05
_PATIENT_STEPS = 6  # after these, anything within the tolerance will do
_MOST_STEPS = 26
_NARROWEST = 1e-3  # a bracket this narrow, in log cost, holds a jump


def search_cost(
    size_at: Callable[[float, float], float | None], wanted: float, first: float, dearest: float
) -> None:
    """Call `size_at(cost, share of the search done)` until a size is near `wanted`.

    Size falls with cost, though not strictly. The caller keeps the best result, and returns None
    to end the search. At the cost `dearest` no edge pays.
    """
    cheap = dear = None  # the bracket's ends, as (log cost, log of size over wanted)
    place, stride, nearest = math.log(first), 0.25, math.inf
    for step in range(_MOST_STEPS):
        size = size_at(math.exp(place), 1 - 0.75**step)
        if size is None:
            return
        nearest = min(nearest, abs(size / wanted - 1))
        if nearest <= (_CLOSE_ENOUGH if step < _PATIENT_STEPS else TOLERANCE):
            return
        excess = math.log(size / wanted)
        cheap, dear = ((place, excess), dear) if excess > 0 else (cheap, (place, excess))
        if cheap and dear:
            if dear[0] - cheap[0] < _NARROWEST:
                return
            # The secant, kept off the ends: near a jump it would creep.
            guard = 0.15 if step < _PATIENT_STEPS else 0.5
            share = min(1 - guard, max(guard, cheap[1] / (cheap[1] - dear[1])))
            place = cheap[0] + share * (dear[0] - cheap[0])
        elif place >= math.log(dearest) if cheap else place < math.log(first) - 15:
            return
        else:
            place += stride if cheap else -stride
            stride *= 2
