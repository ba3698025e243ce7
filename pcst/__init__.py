"""Prize-collecting Steiner trees. The names in `__all__` are the public API; see docs/api.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pcst.algorithms import ALGORITHMS
from pcst.api import solve
from pcst.formats.networkx_graph import from_networkx
from pcst.formats.reading import read
from pcst.formats.tree_reading import read_tree
from pcst.formats.trees import write
from pcst.model.control import Control
from pcst.model.errors import InfeasibleError, InputError, PcstError, SolverError
from pcst.model.groups import GroupGraph, GroupQuery
from pcst.model.instance import Instance
from pcst.model.solution import Solution

if TYPE_CHECKING:
    from pcst import compat
    from pcst.formats.groups import read_groups
    from pcst.groups.sampling import breadth_first_subgraph, random_query
    from pcst.image_api import Support, find_support

__all__ = [
    "ALGORITHMS",
    "Control",
    "GroupGraph",
    "GroupQuery",
    "InfeasibleError",
    "InputError",
    "Instance",
    "PcstError",
    "Solution",
    "SolverError",
    "Support",
    "breadth_first_subgraph",
    "compat",
    "find_support",
    "from_networkx",
    "random_query",
    "read",
    "read_groups",
    "read_tree",
    "solve",
    "write",
]

# These bring in Numba, SciPy or Arrow, so they load on first use.
_LAZY = {
    "Support": "pcst.image_api",
    "breadth_first_subgraph": "pcst.groups.sampling",
    "compat": "pcst.compat",
    "find_support": "pcst.image_api",
    "random_query": "pcst.groups.sampling",
    "read_groups": "pcst.formats.groups",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'pcst' has no attribute {name!r}")
    module = import_module(_LAZY[name])
    return getattr(module, name, module)
