"""The attributes of all nodes or all edges of a graph, and amounts that a caller gives for them."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from numbers import Real
from typing import Literal

from numpy.typing import ArrayLike

from pcst.formats.simple_edges import examples
from pcst.formats.text.decoding import quoted
from pcst.model.arrays import Floats
from pcst.model.coercion import numbers
from pcst.model.errors import InputError, WarningNote
from pcst.model.words import counted

# An attribute's name, a dict or Series by node or by edge, an array in order, or one number.
Amounts = str | Mapping[Hashable, float] | ArrayLike
Cells = Sequence[object] | Floats


@dataclass
class Columns:
    """`owners` are the nodes' labels or the edges' ends. A cell is None where there is no value."""

    kind: Literal["node", "edge"]
    owners: Sequence[Hashable]
    cells: dict[str, Cells] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def add_attributes(self, rows: Sequence[Mapping[str, object]]) -> None:
        for key in dict.fromkeys(chain.from_iterable(rows)):
            self.cells[str(key)] = [row.get(key) for row in rows]

    def title_of(self, given: Amounts | None, role: str) -> str | None:
        """The column that a keyword means. Amounts become one, under the name of their role."""
        if given is None or not len(self.owners):
            return None
        if not isinstance(given, str):
            self.cells[role] = self._in_order(given, f"{role.replace('_', ' ')}s")
            return role
        if given not in self.cells and given != "none":
            offer = f"; there are {examples(map(quoted, self.cells), 12)}" if self.cells else ""
            raise InputError(f"no {self.kind} has the attribute {quoted(given)}{offer}")
        return given

    def _in_order(self, given: object, what: str) -> Cells:
        if isinstance(given, Real):
            given = [given] * len(self.owners)
        if hasattr(given, "to_frame") and hasattr(given, "items"):  # a Series goes by its index
            pairs = list(given.items())
            given = dict(pairs)
            if len(given) < len(pairs):
                raise InputError(f"the index of the {what} names a {self.kind} twice")
        if isinstance(given, Mapping):
            return self._looked_up(given, what)
        values = numbers(given, f"the {what}")
        if len(values) != len(self.owners):
            raise InputError(f"there are {len(self.owners)} {self.kind}s but {len(values)} {what}")
        return values

    def _looked_up(self, given: Mapping[Hashable, object], what: str) -> Cells:
        keys = [self._key_in(given, owner) for owner in self.owners]
        known = set(keys)
        strangers = [key for key in given if key not in known]
        if strangers and len(strangers) == len(given):
            raise InputError(
                f"{strangers[0]!r} is no {self.kind} of the graph, nor is any other key of the "
                f"{what}; the graph has {examples(map(repr, self.owners), 3)}"
            )
        if strangers:
            count = counted(len(strangers), f"unknown {self.kind}")
            self.notes.append(WarningNote(f"left out {count} of the {what}: {examples(strangers)}"))
        return [given.get(key) for key in keys]

    def _key_in(self, given: Mapping[Hashable, object], owner: Hashable) -> Hashable:
        """An edge may be named from either end, and without its key."""
        if self.kind == "node" or owner in given or not isinstance(owner, tuple):
            return owner
        u, v, *key = owner
        return next((way for way in ((u, v), (v, u, *key), (v, u)) if way in given), owner)
