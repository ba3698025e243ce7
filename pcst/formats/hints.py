"""What a user can say about files: where the reader's guess is wrong, and what the numbers mean."""

import math
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from pcst.model.errors import InputError

# A header name in any case, a position counted from 1, or "none" to do without. None guesses.
Column = str | int | None
# Names of layers, or of the files that hold them.
Layers = tuple[str, ...] | None
NO_COLUMN = "none"
EDGE_ROLES = ("source", "target", "cost", "reverse_cost", "edge_prize", "direction")
NODE_ROLES = ("id", "prize", "node_cost", "terminal", "is_root", "x", "y", "z", "lat", "lon")
SEPARATOR_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}
CHOICES = {
    "problem": ("pcst", "mwcs"),
    "decimal": (".", ","),
    "cost_from": ("complement", "inverse", "minus-log", "unit"),
    "prize_from": ("absolute", "minus-log10", "p-values"),
    "edges_as": ("list", "counted-list", "matrix"),
    "repeats": ("best", "sum", "mean"),
    "unit": ("m", "km"),
}
# The hints that name layers of a map, and what such a layer is called.
LAYER_ROLES = {
    "routes": "routes",
    "existing": "existing network",
    "sites": "sites",
    "source_sites": "sources",
    "barriers": "barriers",
    "skip_layers": "left out",
}
FOR_LINES = ("snap", "join_crossings", "drop_cost")
USUAL_P_THRESHOLD = 0.05
# All other hints serve both kinds of data.
GROUPS_ONLY = ("groups", "normalise")
PRIZES_ONLY = (
    *("prize", "edge_prize", "prize_from", "p_threshold", "prize_all", "problem", "lone_nodes"),
    *("terminal", "terminals", "skip_unreachable", "is_root", "source_sites"),
    *("direction", "directed", "reverse_cost"),
)
_ALWAYS_SHOWN = {
    *("source", "target", "cost", "id", "prize", "node_cost", "terminal", "is_root"),
    *("x", "y", "lat", "lon", "edge_table", "problem", "directed", "lengths"),
    *("header", "separator", "decimal", "encoding"),
}


@dataclass(frozen=True, kw_only=True, repr=False)
class Hints:
    """The keywords of `pcst.read` and `pcst.read_groups`. What is None is found from the files."""

    source: Column = None
    target: Column = None
    cost: Column = None
    reverse_cost: Column = None  # from target to source; a negative cost bars its direction
    edge_prize: Column = None  # where negative, a cost
    direction: Column = None  # marks each row as an edge or an arc
    id: Column = None
    prize: Column = None
    node_cost: Column = None
    terminal: Column = None
    is_root: Column = None
    groups: Column = None
    x: Column = None
    y: Column = None
    z: Column = None
    lat: Column = None
    lon: Column = None
    cost_from: str | None = None
    prize_from: str | None = None
    p_threshold: float | None = None  # the p-value whose MWCS score is 0
    terminals: Collection[Hashable] | None = None
    skip_unreachable: bool | None = None  # leave out terminals that are absent or cut off
    repeats: str | None = None  # what a node gets that has several values
    prize_all: float | None = None
    lone_nodes: bool | None = None  # keep all names that have a prize but no edge, or none
    normalise: bool | None = None
    edge_table: str | None = None  # the file or sheet that holds the edges
    edges_as: str | None = None
    problem: str | None = None
    directed: bool | None = None
    lengths: bool | None = None  # edge costs are the distances between the nodes
    header: bool | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    unit: str | None = None  # of lengths on a map
    snap: float | None = None  # the widest gap between lines to close, in metres
    drop_cost: float | None = None  # for each unit of the way from a site to its line
    join_crossings: bool | None = None
    routes: Layers = None
    existing: Layers = None
    sites: Layers = None
    source_sites: Layers = None
    barriers: Layers = None
    skip_layers: Layers = None

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if getattr(self, name) not in (None, *choices):
                *others, last = map(repr, choices)
                raise InputError(f"{name} must be {', '.join(others)} or {last}")
        if self.separator is not None:
            separator = SEPARATOR_NAMES.get(self.separator, self.separator)
            if not separator or not separator.isascii() or set(separator) & set('"\r\n'):
                raise InputError(f"{self.separator!r} cannot be a separator")
            object.__setattr__(self, "separator", separator)
        if self.terminals is not None:
            several = isinstance(self.terminals, Iterable) and not isinstance(self.terminals, str)
            names = tuple(self.terminals) if several else (self.terminals,)
            if not all(isinstance(name, Hashable) for name in names):
                raise InputError("terminals must be a list of the nodes' names")
            object.__setattr__(self, "terminals", names or None)
        for role in LAYER_ROLES:
            layers = listed(getattr(self, role))
            if not all(isinstance(name, str) for name in layers):
                raise InputError(f"{role} must name layers or files")
            object.__setattr__(self, role, tuple(layers) or None)
        if self.p_threshold is not None and self.prize_from is None:
            object.__setattr__(self, "prize_from", "p-values")
        self._check_amounts()

    def _check_amounts(self) -> None:
        for what, value in (("the gap to snap", self.snap), ("the drop cost", self.drop_cost)):
            if value is not None and not (isinstance(value, Real) and 0 <= value < 1e15):
                raise InputError(f"{what} must be a number, 0 or more")
        if self.prize_all is not None:
            if not isinstance(self.prize_all, Real) or not 0 <= self.prize_all < math.inf:
                raise InputError("the prize for all must be a number, 0 or more")
            if self.prize_from or self.prize not in (None, NO_COLUMN) or self.problem == "mwcs":
                raise InputError("give one prize for all or a column, not both")
        if self.p_threshold is not None:
            if not isinstance(self.p_threshold, Real) or not 0 < self.p_threshold < 1:
                raise InputError("the threshold of p-values must lie between 0 and 1")
            if self.prize_from != "p-values":
                raise InputError("a threshold goes only with MWCS scores made of p-values")
        if self.lengths and self.cost_from:
            raise InputError("costs are the lengths or are converted from a column, not both")

    def __repr__(self) -> str:
        """Stored comparisons know their runs by this text, so newer hints show only if set."""
        pairs = ((each.name, getattr(self, each.name)) for each in fields(self))
        shown = (f"{n}={value!r}" for n, value in pairs if value is not None or n in _ALWAYS_SHOWN)
        return f"Hints({', '.join(shown)})"

    @classmethod
    def of(cls, keywords: Mapping[str, Any], without: Collection[str] = ()) -> "Hints":
        known = [each.name for each in fields(cls) if each.name not in without]
        for name in keywords.keys() - known:
            raise InputError(f"there is no reading option {name!r}; there are {', '.join(known)}")
        return cls(**keywords)

    @property
    def named_layers(self) -> list[tuple[str, str]]:
        """Each layer that is given a role, and that role."""
        return [(name, role) for role in LAYER_ROLES for name in getattr(self, role) or ()]

    def with_choices(self, chosen: Mapping[str, Any]) -> "Hints":
        return Hints(**laid_over(vars(self), chosen))


def listed(layers: Any) -> list[Any]:
    """A hint for layers takes one or several."""
    return [] if layers is None else [*layers] if isinstance(layers, list | tuple) else [layers]


def laid_over(hints: Mapping[str, Any], chosen: Mapping[str, Any]) -> dict[str, Any]:
    """The hints after a choice. A layer joins those of its new role, and leaves its old one."""
    result = {**hints, **chosen}
    moved = [name for role in LAYER_ROLES for name in listed(chosen.get(role))]
    for role in LAYER_ROLES.keys() & result.keys():
        kept = [name for name in listed(hints.get(role)) if name not in moved]
        result[role] = (*kept, *listed(chosen.get(role))) or None
    return result


@dataclass(frozen=True)
class Goal:
    """What the solver will be asked, where that bears on reading."""

    root: Hashable | None = None
    forest: bool = False  # so terminals may lie apart
    lone_trees: bool = False  # a name without edges can be a tree of the forest


NO_HINTS, ONE_TREE = Hints(), Goal()
