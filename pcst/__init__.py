"""Prize-collecting Steiner trees.

The names in ``__all__`` are public, with the attributes and methods that their docstrings
describe. Programs that use them keep working in later releases. Everything else may change,
including all submodules but ``pcst.compat``. ``pcst.__version__`` is the version, as text.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pcst.api.solve import solve
from pcst.formats.objects.networkx_graph import from_networkx
from pcst.model.errors import InfeasibleError, InputError, InputWarning, PcstError, SolverError
from pcst.model.groups import GroupGraph, GroupQuery
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Control
from pcst.model.solution import Solution
from pcst.solvers.plugins import algorithm
from pcst.solvers.registry import ALGORITHMS

if TYPE_CHECKING:
    from pcst import compat
    from pcst.api.images import Support, find_support, write_strokes
    from pcst.api.recovery import recover
    from pcst.api.writing import write
    from pcst.formats.groups.reading import read_groups
    from pcst.formats.reading import read
    from pcst.formats.tree_reading import read_tree
    from pcst.solvers.groups.sampling import breadth_first_subgraph, random_query

__version__ = "0.2.0"

__all__ = [
    "ALGORITHMS",
    "Control",
    "GroupGraph",
    "GroupQuery",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "PcstError",
    "Solution",
    "SolverError",
    "Support",
    "algorithm",
    "breadth_first_subgraph",
    "compat",
    "find_support",
    "from_networkx",
    "random_query",
    "read",
    "read_groups",
    "read_tree",
    "recover",
    "solve",
    "write",
    "write_strokes",
]

# These bring in Numba, SciPy or the readers, so they load on first use.
_LAZY = {
    "Support": "pcst.api.images",
    "breadth_first_subgraph": "pcst.solvers.groups.sampling",
    "compat": "pcst.compat",
    "find_support": "pcst.api.images",
    "random_query": "pcst.solvers.groups.sampling",
    "read": "pcst.formats.reading",
    "read_groups": "pcst.formats.groups.reading",
    "read_tree": "pcst.formats.tree_reading",
    "recover": "pcst.api.recovery",
    "write": "pcst.api.writing",
    "write_strokes": "pcst.api.images",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'pcst' has no attribute {name!r}")
    module = import_module(_LAZY[name])
    return getattr(module, name, module)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
