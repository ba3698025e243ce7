"""An instance as moat growth sees it: prizes and costs in a unit of their own."""

from dataclasses import dataclass, field

import numpy as np

from pcst.kernels.jit import kernel
from pcst.model.arrays import Floats, Indices, Integers
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.pairs import pair_ends

_DROPPED_BITS = 12
# The relative error that dropping those bits, and summing moats, may put into a bound.
ROUNDING = 2.0**-39


@dataclass(frozen=True, eq=False)
class ScaledInstance:
    """A prize-collecting instance whose numbers do not depend on the user's unit.

    They are divided by the least positive cost and rounded to 41 bits. Scaled copies of an
    instance then become the very same scaled instance, and ties break the same way in all of them.
    """

    edges: Indices
    costs: Floats
    prizes: Floats
    root: int  # -1 for none
    trees: int
    unit: float
    total: float  # MWCS: a tree's weight is this, less its prize-collecting objective
    pair_keys: Integers = field(default_factory=lambda: np.empty(0, np.int64))  # see `_pair_keys`

    @property
    def survivors(self) -> int:
        """Growth ends when this many clusters are still active."""
        return 0 if len(self.pair_keys) else self.trees - (self.root >= 0)


def as_scaled(instance: Instance, trees: int = 1) -> ScaledInstance:
    """Transform a PCST, MWCS or Steiner tree instance, with any terminals, or a Steiner forest."""
    if trees > 1 and instance.pairs:
        raise InputError(
            "pairs cannot be combined with trees: a Steiner forest has as many as suit"
        )
    if trees > 1 and instance.problem != "pcst":
        raise InputError(
            "forests of several trees are offered for prize-collecting instances only, "
            "without terminals"
        )
    costs, prizes, total = instance.costs, instance.prizes, 0.0
    root = -1 if instance.root is None else instance.root
    if instance.maximise:
        # Lift all weights to zero or more, and charge the lift to the edge that adds a node.
        lift = max(0.0, -float(prizes.min()))
        costs, prizes = costs + lift, prizes + lift
        total = float(prizes.sum()) - lift
    unit = natural_unit(costs, prizes)
    costs, prizes = in_unit(costs, unit), in_unit(prizes, unit)
    if len(instance.terminals) or instance.pairs:
        # No tree costs this much, so no terminal's cluster dies while it can still reach another.
        prizes[instance.required] = 2 * (costs.sum() + prizes.sum()) + 1
        if instance.variant != "terminals beside prizes":
            root = -1  # with no prize to weigh, a root is one more terminal
    trees, keys = min(trees, len(prizes)), _pair_keys(instance)
    return ScaledInstance(instance.edges, costs, prizes, root, trees, unit, total, keys)


def _pair_keys(instance: Instance) -> Integers:
    """By node, a number such that the XOR over a set of nodes is 0 if the set separates no pair.

    Both nodes of a pair get the same 64 random bits. So one XOR at a merge says whether the new
    cluster is active. A set that separates a pair has the XOR 0 with a chance of 2**-64, and the
    check that every answer passes would catch that.
    """
    keys = np.zeros(instance.node_count if instance.pairs else 0, np.int64)
    if instance.pairs:
        ends = pair_ends(instance.pairs)
        bits = np.frombuffer(np.random.default_rng(0).bytes(8 * len(ends)), np.int64)
        np.bitwise_xor.at(keys, ends, bits[:, None])
    return keys


def in_unit(values: Floats, unit: float) -> Floats:
    scaled = np.empty(len(values))
    rescale(values, unit, scaled)
    return scaled


@kernel
def rescale(values: Floats, unit: float, scaled: Floats) -> None:
    for index in range(len(values)):
        # Adding 0 turns -0.0, as from -log(1), into 0.0: the calendar sorts times by their bits.
        bits = np.float64(values[index] / unit + 0.0).view(np.int64)
        bits = (bits + (1 << (_DROPPED_BITS - 1))) & -(1 << _DROPPED_BITS)
        scaled[index] = np.int64(bits).view(np.float64)


@kernel
def natural_unit(costs: Floats, prizes: Floats) -> float:
    least, most = np.inf, 0.0
    for cost in costs:
        least = min(least, cost if cost > 0 else np.inf)
        most = max(most, cost)
    for prize in prizes:
        most = max(most, prize)
    if most == 0:
        return 1.0
    return most if least == np.inf else max(least, most * 1e-150)
