"""The choice of graph, which all pages share: a sample, a generated one, or the user's own."""

import itertools
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING

import streamlit as st

from pcst.formats.hints import Hints
from pcst.formats.reading import read
from pcst.formats.text.sources import Source
from pcst.model.instance import PROBLEM_TITLES, Instance
from pcst.model.raster import nameable_count
from pcst.model.words import counted
from pcst.paths import SAMPLE_FOLDER
from pcst.ui import shell, url_state
from pcst.ui.jobs import remembered
from pcst.ui.sources import destinations, drawing, kept, upload
from pcst.ui.sources.node_edits import edit_nodes, wanted_root
from pcst.ui.sources.pairs import pick_pairs
from pcst.ui.sources.terms import Terms, terms_of
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain

if TYPE_CHECKING:
    from pcst.formats.preview import TablePreview

# By the name of a file or a folder in sample_data/graphs. All are generated.
SAMPLES = {
    "streets": "Houses on a map",
    "village": "Village heating",
    "country": "Farms on a cost raster",
    "genes": "Gene module",
    "villages": "Villages",
    "towns": "Towns",
    "depot": "Depot (rooted)",
    "tolls": "Tolls",
    "shortcuts": "Shortcuts",
    "scores": "Scores (MWCS)",
    "terminals": "Terminals",
    "wires": "Wires (many ties)",
    "cube": "Cube (needs branching)",
    "hard-cube": "Cube (slow to prove)",
}
_SAMPLE_HINTS: dict[str, dict[str, object]] = {
    "streets": {"prize": "residents"},
    "village": {"prize": "demand", "unit": "m", "drop_cost": 1.0},
    "country": {"prize": "prize"},
    "genes": {"prize": "padj", "prize_from": "p-values", "cost": "none"},
}
_GENERATED, _OWN = "generated", "own"
_MULTIPLIERS = (0.05, 0.1, 0.2, 0.33, 0.5, 0.67, 0.8, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0, 20.0)
_MOST_ROOTS_LISTED = 3_000
# The parameters of the address that belong to one graph, and that saved work holds.
OF_ONE_GRAPH = (
    *("root", "prizes", "in", "out", "terminal", "prize", "prize-all", "colour"),
    *("tree-nodes", "budget", "hub-penalty", "tree-cost", "sources", "curve"),
    *("stability", "noise", "noise-seed", "pair", "costs-only"),
)
_ABOUT = (
    "An edge table and a node table (CSV, text, .xlsx, Parquet), points, a matrix, the layers of "
    "a map (GeoJSON, shapefiles, GeoPackage), a cost raster (GeoTIFF, ESRI ASCII) with sites, or a "
    "graph file: STP, GraphML, GML, GEXF, JSON, SIF, Pajek, Matrix Market or TSPLIB. They may be "
    "zipped. A new graph replaces the last; a node table is added to it."
)
_tokens = itertools.count()


@dataclass(frozen=True, eq=False)
class Loaded:
    """A graph as it was read, and what from. One that the app made itself has no files."""

    graph: Instance
    files: kept.Files = ()
    hints: Mapping[str, object] = field(default_factory=dict)
    tables: tuple["TablePreview", ...] = ()
    is_generated: bool = False

    @cached_property
    def terms(self) -> Terms:
        return terms_of(self.graph, self.tables, self.hints)


def pick_instance(default: str = "villages") -> Instance:
    """The graph with its root and prize multiplier: the same object until one of them changes.

    Call it in the sidebar. `default` is the sample shown unless another page has shown a graph.
    Uploads are read at the top of the page, which ends there while they give no graph.
    """
    destinations.go()
    above = st.container()
    upload.uploader("Your files", "graph", take_files, _ABOUT)
    with above:
        chosen = st.session_state["graph.loaded"] = _pick_graph(default)
    if st.session_state.get("graph.missing"):
        for name in OF_ONE_GRAPH:  # the address meant them for another
            url_state.arriving(name)
    below = st.container()
    edited = edit_nodes(chosen.graph)
    place = st.container()
    if not edited.pairs:  # a drawing may bring its own, and then takes no root
        edited = _adjust(edited, token("graph", chosen.graph))
    with place:
        edited = st.session_state["graph.current"] = pick_pairs(edited)
    size = f"{counted(edited.node_count, 'node')}, {counted(edited.edge_count, 'edge')}"
    below.caption(size if edited.poses_no_question else f"{size}; {PROBLEM_TITLES[edited.problem]}")
    return edited


def take_files(files: list[Source]) -> None:
    """What an uploader for graphs does with its files."""
    if destinations.belong_elsewhere(files):
        destinations.send(files)
    else:
        upload.of("graph").add(files)
        st.session_state["graph.chosen"] = _OWN


def hand_over(instance: Instance) -> None:
    """Make an instance the user's own graph, and the one that every page shows."""
    upload.of("graph").replace(())
    st.session_state.update({"graph.own": Loaded(instance), "graph.chosen": _OWN})


def own_graph() -> Instance | None:
    """The graph that the user brought, if it is the chosen one."""
    own: Loaded | None = st.session_state.get("graph.own")
    return own.graph if own and st.session_state.get("graph.chosen") == _OWN else None


def current_graph() -> Instance | None:
    """The graph that a page last showed."""
    return st.session_state.get("graph.current")


def loaded() -> Loaded:
    """What `pick_instance` began with in this run."""
    chosen: Loaded = st.session_state["graph.loaded"]
    return chosen


def multiply_prizes(factor: float) -> None:
    """For a callback: lay a factor over the prize multiplier."""
    st.session_state["graph.factor"] = factor


@cache
def _sample(name: str) -> Loaded:
    folder, hints = SAMPLE_FOLDER / "graphs", _SAMPLE_HINTS.get(name, {})
    paths = sorted((folder / name).iterdir()) if hints else [folder / f"{name}.stp"]
    files = tuple(Source(path.name, path.read_bytes()) for path in paths)
    if not hints:
        return Loaded(read(*files), files, is_generated=True)
    from pcst.formats.preview import preview  # Arrow would slow the first picture

    found = preview(files, Hints.of(hints))
    assert isinstance(found.graph, Instance), found.error
    return Loaded(found.graph, files, hints, found.tables, is_generated=True)


def _pick_graph(default: str) -> Loaded:
    if work := drawing.arriving("drawing"):
        hand_over(work.sketch.instance())
    files, own = upload.restored("graph"), st.session_state.get("graph.own")
    titles = {name: f"Sample: {title}" for name, title in SAMPLES.items()}
    titles[_GENERATED] = "Generate a graph…"
    if files.files:
        titles = {_OWN: f"Yours: {files.title}"} | titles
    elif own and not own.files:
        titles = {_OWN: f"Yours: {own.graph.name}"} | titles
    choice = menu("Graph", titles, "graph", default)
    if choice == _OWN and files.files:
        return _read_own(files)
    if choice == _OWN:
        handed_over: Loaded = st.session_state["graph.own"]
        if handed_over.graph.name == "drawing":
            drawing.publish("drawing")
        return handed_over
    return _generate() if choice == _GENERATED else _sample(choice)


def _read_own(files: upload.Upload) -> Loaded:
    """Bad files leave the user's last graph in place. An open question stands alone."""
    from pcst.ui.sources.importing import read_upload  # Arrow would slow the first picture

    found = read_upload(files, "graph", take_files)
    last: Loaded | None = st.session_state.get("graph.own")
    if isinstance(found.graph, Instance):
        if last is None or last.graph is not found.graph:
            last = Loaded(found.graph, files.files, dict(files.hints), found.tables)
            st.session_state["graph.own"] = last
    elif last is None or (found.error and found.error.questions):
        shell.end()
    else:
        notices.place().caption(f"Below is still your last graph, *{plain(last.graph.name)}*.")
    return last


def menu(
    label: str,
    titles: dict[str, str],
    slot: str,
    default: str,
    name: str = "",
    about: str = "The samples are generated, not real data.",
) -> str:
    """A menu whose choice lives in `<slot>.chosen`, where code can set it too.

    The address holds the choice under `name`, by default `slot`. The entry "own" is the user's
    upload, which is asked for again if the server no longer has it.
    """
    state, name = st.session_state, name or slot
    # A menu's value is its text, so one with other entries must be another widget.
    key, chosen, missing = f"{slot}.menu.{titles.get(_OWN)}", f"{slot}.chosen", f"{slot}.missing"
    if (asked := url_state.arriving(name)) is not None:
        state.pop(chosen, None)
        state[missing] = asked[-1] if asked and asked[-1] not in titles else None
        if asked and not state[missing]:
            state[chosen] = asked[-1]
    if chosen in state:
        state[missing] = None
    url_state.hold(key, state[chosen] if state.get(chosen) in titles else default)
    choice = st.selectbox(
        label,
        list(titles),
        format_func=titles.__getitem__,
        key=key,
        on_change=lambda: state.update({chosen: state[key]}),
        help=about,
    )
    if lost := state.get(missing):
        what = f"**Upload your {label.lower()} again.** The server no longer has it."
        what = what if lost == _OWN else f"This server does not have *{plain(lost)}*."
        notices.add(f"{what} Until then, this is a sample.")
    else:
        state[chosen] = choice  # so that a page with another default shows it too
    url_state.publish(name, [lost] if lost else [choice] * (choice != default))
    return choice


def token(slot: str, subject: object) -> int:
    """A number that changes with the subject. In their keys, it gives a new one fresh widgets."""
    return remembered(f"{slot}.token", subject, lambda: next(_tokens))


def _generate() -> Loaded:
    from pcst.model.generators import FAMILIES, generate  # SciPy is slow to import

    family = url_state.choice("family", "Family", FAMILIES, key="graph.family")
    left, right = st.columns(2)
    with left:
        nodes = url_state.number("nodes", "Nodes", 4, 50_000, 80, key="graph.nodes")
    with right:
        seed = url_state.number("graph-seed", "Seed", 0, 10**9, 1, key="graph.seed")
    recipe = family, nodes, seed
    return remembered("generated", recipe, lambda: Loaded(generate(*recipe), is_generated=True))


def _adjust(instance: Instance, own: int) -> Instance:
    factor = 1.0
    left, right = st.columns([4, 5], gap="small")
    with left:
        root = _pick_root(instance, f"graph.root.{own}")
    if instance.prizes.any() or instance.edge_prizes is not None:
        with right:
            factor = _pick_multiplier(f"graph.multiplier.{own}")

    def adjusted() -> Instance:
        scaled = instance.with_scaled_prizes(factor)
        return scaled if root == instance.root else replace(scaled, root=root)

    return remembered("graph", (instance, root, factor), adjusted)


def _pick_multiplier(key: str) -> float:
    """The slider gains steps around any other value that the address or a button asks for."""
    state = st.session_state
    if factor := state.pop("graph.factor", None):
        state[key] = float(f"{state.get(key, 1.0) * factor:.2g}")
    steps: set[float] = state.setdefault(f"{key}.steps", set(_MULTIPLIERS))
    for asked in (state.get(key, 1.0), st.query_params.get("prizes", 1.0)):
        with suppress(ValueError):
            if (value := float(asked)) not in steps and abs(math.log10(value)) <= 30:
                steps |= {value, *(float(f"{value * step:.2g}") for step in _MULTIPLIERS[2:-2:2])}
    return url_state.choice(
        "prizes",
        "Prize multiplier",
        sorted(steps),
        1.0,
        key=key,
        widget=st.select_slider,
        format_func="{:g}×".format,
    )


def _pick_root(instance: Instance, key: str) -> int | None:
    if (clicked := wanted_root()) is not None:
        st.session_state[key] = clicked
    given = "" if instance.root is None else str(instance.labels[instance.root])
    if (count := nameable_count(instance)) <= _MOST_ROOTS_LISTED:
        held = st.session_state.get(key) or st.query_params.get("root", "")  # it may be any cell
        names = ["", *map(str, instance.labels[:count]), *[held] * (held in instance.labels)]
        name = url_state.choice("root", "Root", names, given, key=key, format_func=_or_none)
    else:
        name = url_state.text("root", "Root", given, key=key, placeholder="none").strip()
    if name == given:
        return instance.root
    if not name:
        return None
    return remembered("root", (instance, name), lambda: instance.index_of(name, "root"))


def _or_none(name: str) -> str:
    return name or "none"
