"""The registry. The CLI, the menus, the compare page and the docs all read it."""

import difflib
import re
import warnings
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any, ClassVar, Protocol

from pcst.model.errors import InputError, InputWarning
from pcst.model.instance import PROBLEM_TITLES, Instance, Problem, Variant
from pcst.model.runs.options import Option
from pcst.model.solution import Graph
from pcst.solvers.ascent import options as ascent_options
from pcst.solvers.groups import options as group_options
from pcst.solvers.milp import options as milp_options
from pcst.solvers.moats import options as moat_options
from pcst.solvers.portfolio import options as portfolio_options


class Origin(Protocol):
    """What another process needs in order to know a user's algorithm. It can be pickled."""

    def load(self) -> None: ...


class OwnSolver(Protocol):
    """A user's algorithm. It stands in for an entry's module, and has its function `solve`."""

    is_program: ClassVar[bool]

    @property
    def origin(self) -> Origin | None: ...
    @property
    def digest(self) -> str:
        """Changes with the code, so that a batch does not resume from an older version's rows."""


@dataclass(frozen=True, repr=False)
class Algorithm:
    """An entry. Its module, imported on first use, has these functions:

    `solve(instance, monitor, *, trace, **options) -> Outcome` gets every option, checked.
    `warm_up()` compiles or loads the kernels that `solve` needs. A module with many kernels has
    `warm_ups(graph)` instead, which names the warm-ups that this graph is sure to need, or all of
    them for None. See `kernels.loading`.
    """

    name: str
    title: str
    module: str
    problems: tuple[Problem, ...]
    guarantee: str
    citation: str
    options: tuple[Option, ...] = ()
    exact: bool = False
    variants: tuple[Variant, ...] = ()
    time_limit: float | None = None  # in seconds, where the caller sets none
    own: OwnSolver | None = field(default=None, kw_only=True, compare=False)

    def serves(self, graph: Graph) -> bool:
        if not isinstance(graph, Instance):
            return graph.problem in self.problems
        # What `reformulation` hands on is prize-collecting, with any terminals, arcs and node
        # costs.
        takes_reformulated = "terminals beside prizes" in self.variants
        if graph.edge_prizes is not None:
            return takes_reformulated and not graph.directed
        if graph.maximise and (graph.variant or graph.controls.adds_terms):
            return takes_reformulated
        own = graph.variant in self.variants if graph.variant else graph.problem in self.problems
        return own and (takes_reformulated or graph.controls.tree_cost is None)

    @property
    def starts_programs(self) -> bool:
        """Whether some of its work is done in another process, as that of SCIP is."""
        return self.own.is_program if self.own else ".milp." in self.module

    def load(self) -> Any:
        return self.own or import_module(self.module)

    def warm_ups(self, graph: Graph | None) -> list[str]:
        if self.own:
            return []
        listed = getattr(self.load(), "warm_ups", None)
        return listed(graph) if listed else [f"{self.module}:warm_up"]

    def settings(self, given: dict[str, Any]) -> dict[str, Any]:
        """Check the given options and fill in the defaults."""
        known = {option.name: option for option in self.options}
        for name in given.keys() - known.keys():
            offer = f"its options are {', '.join(known)}" if known else "it has none"
            raise InputError(f"{self.name} has no option {name!r}; {offer}")
        return {
            name: option.checked(given[name]) if name in given else option.default
            for name, option in known.items()
        }

    def __repr__(self) -> str:
        return f"Algorithm({self.name!r}: {self.title})"


_HEGDE = "Hegde, Indyk and Schmidt"
_FEOFILOFF = "Feofiloff, Fernandes, Ferreira and de Pina"
_LEITNER = "Leitner, Ljubić, Luipersbeck and Sinnl"
_ALTHAUS = "Althaus and Blumenstock"
_SUN = "Sun, Xiao, Cui, Halgamuge, Lappas and Luo"
_UNDIRECTED: tuple[Problem, ...] = ("pcst", "mwcs", "steiner")
_ALL_TREES: tuple[Problem, ...] = (*_UNDIRECTED, "node-weighted", "arborescence", "asymmetric")
_VARIANTS: tuple[Variant, ...] = ("terminals beside prizes", "edge costs beside scores")
_AUTO_THREADS = "How many cores to use. 0 takes two, unless other solves run beside this one."
_FACTOR_TWO = "2 × optimum (none for MWCS)"
_STEINER_FACTOR_TWO = "2 × optimum for Steiner trees; none with prizes"


def _group(name: str, title: str, guarantee: str, citation: str = _SUN) -> Algorithm:
    options = group_options.BY_ALGORITHM[name]
    exact = guarantee.startswith("optimal")
    module = f"pcst.solvers.groups.{'exact' if exact else 'heuristics'}.{name.replace('-', '_')}"
    return Algorithm(name, title, module, ("group",), guarantee, citation, options, exact)


_ENTRIES = (
    Algorithm(
        "gw",
        "Goemans-Williamson, fast",
        "pcst.solvers.moats.gw",
        (*_UNDIRECTED, "steiner-forest"),
        _FACTOR_TWO,
        _HEGDE,
        moat_options.GW,
        variants=_VARIANTS,
    ),
    Algorithm(
        "gw-textbook",
        "Goemans-Williamson, textbook",
        "pcst.solvers.moats.textbook",
        (*_UNDIRECTED, "steiner-forest"),
        _FACTOR_TWO,
        _FEOFILOFF,
        moat_options.TEXTBOOK,
        variants=_VARIANTS,
    ),
    Algorithm(
        "gw-polish",
        "Goemans-Williamson with local search",
        "pcst.solvers.polish.gw_polish",
        _UNDIRECTED,
        "never worse than gw",
        "this project",
        variants=_VARIANTS,
    ),
    Algorithm(
        "branch-and-bound",
        "Branch-and-bound",
        "pcst.solvers.portfolio.solver",
        _ALL_TREES,
        "optimal",
        _LEITNER,
        portfolio_options.BRANCH_AND_BOUND,
        exact=True,
        variants=_VARIANTS,
    ),
    Algorithm(
        "dual-ascent",
        "Dual ascent",
        "pcst.solvers.ascent.solver",
        _ALL_TREES,
        "a bound with each answer",
        _LEITNER,
        ascent_options.DUAL_ASCENT,
        variants=_VARIANTS,
    ),
    Algorithm(
        "milp",
        "Branch-and-cut on SCIP",
        "pcst.solvers.milp.solving",
        _UNDIRECTED,
        "optimal",
        _ALTHAUS,
        milp_options.MILP,
        exact=True,
        variants=("terminals beside prizes",),
    ),
    Algorithm(
        "path-graph",
        "Path-graph heuristic",
        "pcst.solvers.milp.path_graph",
        ("mwcs",),
        "none",
        _ALTHAUS,
        milp_options.PATH_GRAPH,
    ),
    Algorithm(
        "shortest-path",
        "Shortest paths to the nearest terminal",
        "pcst.solvers.baselines.shortest_path",
        _UNDIRECTED,
        _STEINER_FACTOR_TWO,
        "Takahashi and Matsuyama",
        variants=_VARIANTS,
    ),
    Algorithm(
        "distance-network",
        "Spanning tree of the distance network",
        "pcst.solvers.baselines.distance_network",
        _UNDIRECTED,
        _STEINER_FACTOR_TWO,
        "Mehlhorn",
        variants=_VARIANTS,
    ),
    Algorithm(
        "lancet",
        "LANCET",
        "pcst.solvers.groups.heuristics.lancet",
        ("node-weighted", "steiner"),
        "(terminals − 1) × optimum",
        _SUN,
        group_options.BY_ALGORITHM["lancet"],
    ),
    _group("improvapp", "ImprovAPP", "(groups − 1) × optimum"),
    _group("group-exact", "Exact, with bounds and reductions", "optimal", "this project"),
    _group("fastapp", "FastAPP", "(groups − 1) × optimum"),
    _group("exensteiner", "exENSteiner", "none"),
    _group("exihlera", "exIhlerA", "(groups − 1) × optimum"),
    _group("partialopt", "PartialOPT", "(groups − h + 1) × optimum"),
    _group("ensteiner", "ENSteiner", "none", "Lappas, Liu and Terzi"),
    _group("ihlera", "IhlerA", "none with vertex weights", "Ihler"),
    Algorithm(
        "gka",
        "GKA",
        "pcst.solvers.groups.heuristics.gka",
        ("group", "node-weighted", "steiner"),
        "1.61 ln(terminals) × optimum; none for groups",
        "Guha and Khuller",
        group_options.BY_ALGORITHM["gka"],
    ),
    _group("dpbf", "DPBF", "optimal", "Ding, Yu, Wang, Qin, Zhang and Lin"),
    _group("basic", "Basic", "optimal, or r × optimum", "Li, Qin, Yu and Mao"),
    _group("basic-plus", "Basic+", "optimal, or r × optimum"),
    Algorithm(
        "auto",
        "A good tree at once, then the exact search",
        "pcst.solvers.auto",
        (*_ALL_TREES, "steiner-forest", "group"),
        "optimal if proven in time (5 s by default)",
        "this project",
        (Option("threads", "integer", 0, _AUTO_THREADS, least=0, most=64),),
        exact=True,
        variants=_VARIANTS,
        time_limit=5.0,
    ),
)


class _Registry(dict[str, Algorithm]):
    """The algorithms that `solve` knows, as a dict by name. `algorithm` adds your own.

    Each entry has a ``name``, a ``title``, the ``problems`` that it solves, its ``guarantee``, and
    a ``citation`` that names its authors.

    Examples
    --------
    >>> import pcst
    >>> pcst.ALGORITHMS["gw"].guarantee
    '2 × optimum (none for MWCS)'
    >>> "milp" in [name for name, entry in pcst.ALGORITHMS.items() if "mwcs" in entry.problems]
    True
    """


ALGORITHMS = _Registry({entry.name: entry for entry in _ENTRIES})


def find(name: str) -> Algorithm:
    """Look an algorithm up by name."""
    if isinstance(name, str) and name not in ALGORITHMS:
        load_installed()
    if isinstance(name, str) and name in ALGORITHMS:
        return ALGORITHMS[name]
    nearest = difflib.get_close_matches(str(name).lower(), ALGORITHMS, n=1)
    hint = f"did you mean {nearest[0]}?" if nearest else f"choose from {', '.join(ALGORITHMS)}"
    raise InputError(f"there is no algorithm {name!r}; {hint}")


def check_own_name(name: object) -> None:
    if not (isinstance(name, str) and re.fullmatch(r"[^\W_][\w.+-]{0,39}", name)):
        raise InputError(
            'an algorithm needs a name such as "my-heuristic", of up to 40 letters, digits and '
            f"hyphens, not {name!r:.60}"
        )
    if name in ALGORITHMS and ALGORITHMS[name].own is None:
        raise InputError(f"{name!r} is one of pcst's algorithms; give yours another name")


def add(name: str, title: str, solver: OwnSolver, problems: Iterable[Problem] | None) -> None:
    """Register a user's algorithm, in place of any earlier one of that name."""
    served = _UNDIRECTED if problems is None else tuple(problems)
    if not served or not set(served) <= set(PROBLEM_TITLES):
        raise InputError(f"problems must be a list of some of {', '.join(PROBLEM_TITLES)}")
    # Controls reach an algorithm as a prize-collecting instance, perhaps with terminals.
    variants = _VARIANTS[: 1 + ("mwcs" in served)] if "pcst" in served else ()
    ALGORITHMS[name] = Algorithm(name, title, "", served, "none", "", variants=variants, own=solver)


def origin_of(name: str) -> Origin | None:
    own = find(name).own
    return own.origin if own else None


@cache
def load_installed() -> None:
    """Import the modules that packages name in the entry points `pcst.algorithms`."""
    from importlib.metadata import entry_points  # reading them would slow `import pcst`

    for point in entry_points(group="pcst.algorithms"):
        try:
            point.load()
        except Exception as error:  # a broken package must not take the others with it
            message = f"the algorithms of {point.value} cannot be loaded: {error!r}"
            warnings.warn(message, InputWarning, stacklevel=2)


def serving(problem: Problem) -> list[Algorithm]:
    """The algorithms that can solve a problem."""
    return [entry for entry in ALGORITHMS.values() if problem in entry.problems]


def able_to_solve(graph: Graph) -> list[Algorithm]:
    """Like `serving`, but for one instance, whose variant may admit others."""
    return [entry for entry in ALGORITHMS.values() if entry.serves(graph)]


def default_for(graph: Graph, options: Collection[str] = ()) -> Algorithm:
    """What runs when no algorithm is named. `options` are the names of those given."""
    if graph.problem == "mwcs":
        # Moats have no guarantee here, and lose up to half the weight on gene networks.
        of_gw = any(option.name in options for option in moat_options.GW)
        return ALGORITHMS["gw" if of_gw else "auto"]
    return next(entry for entry in _ENTRIES if graph.problem in entry.problems)
