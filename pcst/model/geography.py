"""What is kept of a map, so that a tree can go back onto it."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pcst.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Geography:
    """Where a graph lies on a map, in the file's own coordinates."""

    coordinates: Floats  # (n, 2): longitude and latitude, unless `crs` names another system
    paths: Mapping[tuple[int, int], Floats] = field(default_factory=dict)  # of bent edges, by ends
    crs: str | None = None
