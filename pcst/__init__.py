"""Prize-collecting Steiner trees. The names in `__all__` are the public API; see docs/api.md."""

from importlib import import_module
from typing import Any

from pcst.algorithms import ALGORITHMS
from pcst.api import solve
from pcst.formats.networkx_graph import from_networkx
from pcst.formats.reading import read
from pcst.model.control import Control
from pcst.model.errors import InfeasibleError, InputError, PcstError, SolverError
from pcst.model.instance import Instance
from pcst.model.solution import Solution

__all__ = [
    "ALGORITHMS",
    "Control",
    "InfeasibleError",
    "InputError",
    "Instance",
    "PcstError",
    "Solution",
    "SolverError",
    "compat",
    "from_networkx",
    "read",
    "solve",
]

# These bring in Numba or Pillow, so they load on first use.
_LAZY = {"compat": "pcst.compat", "find_support": "pcst.image_api", "Support": "pcst.image_api"}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'pcst' has no attribute {name!r}")
    module = import_module(_LAZY[name])
    return getattr(module, name, module)
