"""The choice of graph, which all pages share: a sample, a generated one, or the user's own."""

import itertools
from dataclasses import replace
from functools import cache

import streamlit as st

from pcst.formats.reading import read
from pcst.model.instance import PROBLEM_TITLES, Instance
from pcst.model.words import counted
from pcst.paths import SAMPLE_FOLDER
from pcst.ui import url_state
from pcst.ui.jobs import remembered
from pcst.ui.sources.node_edits import edit_nodes
from pcst.ui.sources.notes import show_notes
from pcst.ui.sources.upload import upload_instance
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain

# By file name in sample_data/graphs. All are generated.
SAMPLES = {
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
_GENERATED, _OWN = "generated", "own"
_MULTIPLIERS = (0.05, 0.1, 0.2, 0.33, 0.5, 0.67, 0.8, 1.0, 1.25, 1.5, 2.0, 3.0, 5.0, 10.0, 20.0)
_MOST_ROOTS_LISTED = 3_000
_OF_ONE_GRAPH = ("root", "prizes", "in", "out", "terminal", "prize", "prize-all", "sources")
_tokens = itertools.count()


def pick_instance(default: str = "villages") -> Instance:
    """The graph with its root and prize multiplier: the same object until one of them changes.

    Call it in the sidebar. `default` is the sample shown until the user picks a graph anywhere.
    """
    above, below = st.container(), st.container()
    with below:
        uploaded = upload_instance()
    if uploaded is not None and uploaded is not st.session_state.get("graph.uploaded"):
        st.session_state["graph.uploaded"] = uploaded
        hand_over(uploaded)
    with above:
        instance = _pick_graph(default)
    if st.session_state.get("graph.missing"):
        for name in _OF_ONE_GRAPH:  # the address meant them for another
            url_state.arriving(name)
    edited = edit_nodes(instance)
    with below:
        size = f"{counted(edited.node_count, 'node')}, {counted(edited.edge_count, 'edge')}"
        st.caption(
            size if edited.poses_no_question else f"{size}; {PROBLEM_TITLES[edited.problem]}"
        )
        show_notes(edited.notes)
    return _adjust(edited, token("graph", instance))


def hand_over(instance: Instance) -> None:
    """Make an instance the user's own graph, and the one that every page shows."""
    st.session_state["graph.own"] = instance
    st.session_state["graph.chosen"] = _OWN


def own_graph() -> Instance | None:
    """The graph that the user brought, if it is the chosen one."""
    chosen = st.session_state.get("graph.chosen") == _OWN
    return st.session_state["graph.own"] if chosen else None


def current_graph() -> Instance | None:
    """The graph that a page last showed."""
    return st.session_state.get("graph.current")


@cache
def sample(name: str) -> Instance:
    return read(SAMPLE_FOLDER / "graphs" / f"{name}.stp")


def _pick_graph(default: str) -> Instance:
    titles = {name: f"Sample: {title}" for name, title in SAMPLES.items()}
    titles[_GENERATED] = "Generate a graph…"
    if own := st.session_state.get("graph.own"):
        titles = {_OWN: f"Yours: {own.name}"} | titles
    choice = menu("Graph", titles, "graph", default)
    if choice == _OWN and own is not None:
        return own
    return _generate() if choice == _GENERATED else sample(choice)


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
    upload: an address can only say that there was one, so a new session asks for it again.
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
        what = f"**Upload your {label.lower()} again.** The address cannot hold a file."
        what = what if lost == _OWN else f"This server does not have *{plain(lost)}*."
        notices.add(f"{what} Until then, this is a sample.")
    url_state.publish(name, [lost] if lost else [choice] * (choice != default))
    return choice


def token(slot: str, subject: object) -> int:
    """A number that changes with the subject. In their keys, it gives a new one fresh widgets."""
    return remembered(f"{slot}.token", subject, lambda: next(_tokens))


def _generate() -> Instance:
    from pcst.model.generators import FAMILIES, generate  # SciPy is slow to import

    family = url_state.choice("family", "Family", FAMILIES, key="graph.family")
    left, right = st.columns(2)
    with left:
        nodes = url_state.number("nodes", "Nodes", 4, 50_000, 80, key="graph.nodes")
    with right:
        seed = url_state.number("graph-seed", "Seed", 0, 10**9, 1, key="graph.seed")
    return remembered("generated", (family, nodes, seed), lambda: generate(family, nodes, seed))


def _adjust(instance: Instance, own: int) -> Instance:
    root, factor = instance.root, 1.0
    left, right = st.columns([4, 5], gap="small")
    if instance.problem != "steiner":
        with left:
            root = _pick_root(instance, f"graph.root.{own}")
    if instance.prizes.any() or instance.edge_prizes is not None:
        factor = url_state.choice(
            "prizes",
            "Prize multiplier",
            _MULTIPLIERS,
            1.0,
            key=f"graph.multiplier.{own}",
            widget=right.select_slider,
            format_func="{:g}×".format,
        )

    def adjusted() -> Instance:
        scaled = instance.with_scaled_prizes(factor)
        return scaled if root == instance.root else replace(scaled, root=root)

    st.session_state["graph.current"] = remembered("graph", (instance, root, factor), adjusted)
    current: Instance = st.session_state["graph.current"]
    return current


def _pick_root(instance: Instance, key: str) -> int | None:
    given = "" if instance.root is None else str(instance.labels[instance.root])
    if instance.node_count <= _MOST_ROOTS_LISTED:
        names = ["", *map(str, instance.labels)]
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
