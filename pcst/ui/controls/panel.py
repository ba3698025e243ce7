"""The widgets of the controls. Pages share their values, and another graph resets them."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from pcst.model.instance import Instance
from pcst.model.raster import nameable_count
from pcst.model.runs.options import Option
from pcst.model.words import number
from pcst.solvers.transformations import controls
from pcst.solvers.transformations.controls import named_nodes, with_controls
from pcst.solvers.transformations.forest import TREE_COST
from pcst.ui import jobs, url_state
from pcst.ui.controls.ranges import Ranges, own_size, ranges_of
from pcst.ui.jobs import remembered
from pcst.ui.sources import picker
from pcst.ui.widgets import notices

_MOST_SOURCES_LISTED = 3_000
_MOST_RUNS = 10_000
_IN_ADDRESS = {"nodes": "tree-nodes", "seed": "noise-seed"}  # a generated graph has the plain names


@dataclass(frozen=True)
class Chosen:
    """What `results` needs to know of the panel."""

    unsized: Instance  # with its tree cost and hub penalty, which the curve keeps
    wants_curve: bool
    graph: int

    def key(self, name: str) -> str:
        return _key(self.graph, name)


def _key(graph: int, name: str) -> str:
    return f"controls.{graph}.{name}"


def chosen() -> Chosen:
    state: Chosen = st.session_state["controls.chosen"]
    return state


def pick(instance: Instance, with_extras: bool = True) -> Instance:
    """The instance with the controls: the same object until something changes.

    Call it after `pick_instance`. The four usual ones are in sight, in one row where there is room.
    The extras are the curve and the stability runs, which `results` shows.
    """
    graph = picker.token("controls", (instance.name, instance.node_count, instance.edge_count))
    if instance.pairs:
        st.caption("Sizes, budgets, hub penalties and tree costs cannot be combined with pairs.")
        st.session_state["controls.chosen"] = Chosen(instance, False, graph)
        return instance
    has_prizes = instance.prizes.max() > 0 or instance.edge_prizes is not None
    ranges = _ranges(instance)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key="controls"):
        size = _pick_size(instance, graph, ranges) if has_prizes else {}
        menus = st.container(horizontal=True, gap="xsmall", key="controls-menus")
        more = st.popover("More", icon=":material/tune:", key="controls-more")
    with more, st.container(width=300):
        terms = _pick_terms(instance, graph)
        wants_curve = (
            with_extras
            and has_prizes
            and url_state.flag(
                "curve",
                "Prize against cost",
                key=_key(graph, "curve"),
                help="A chart of answers from the smallest to the largest. Click one to see it.",
            )
        )
        runs = _pick_stability(graph) if with_extras else {}
    with menus:
        _offer_hubs(instance, graph, ranges, keeps_size=has_prizes and not any(size.values()))
        _offer_trees(graph, ranges)
    unsized = remembered("controls.terms", (instance, terms), lambda: _with(instance, terms))
    st.session_state["controls.chosen"] = Chosen(unsized, wants_curve, graph)
    return remembered("controls", (unsized, size, runs), lambda: _with(unsized, size | runs))


def _ranges(instance: Instance) -> Ranges:
    """They do not depend on how large the prizes are, so a multiplier needs no new ones."""
    wanted = np.flatnonzero(instance.prizes > 0).tobytes(), instance.required.tobytes()
    key = picker.loaded(), wanted
    waiting = jobs.Waiting("Looking at the graph", "gw", instance, again=None)
    with notices.place():
        return jobs.run("controls.ranges", key, lambda _: ranges_of(instance), waiting)


def _with(instance: Instance, values: dict[str, object]) -> Instance:
    return with_controls(instance, **values)


def _url_name(name: str) -> str:
    return _IN_ADDRESS.get(name, name.replace("_", "-"))


def _field(
    option: Option, label: str, empty: str, graph: int, most: int | None = None, **more: Any
) -> float | None:
    """A number that may be left out. `empty` says what that means."""
    whole = option.kind == "integer"
    value: float | None = url_state.number(
        _url_name(option.name),
        label,
        (int if whole else float)(option.least),
        most,
        None,
        key=_key(graph, option.name),
        placeholder=empty,
        format="%d" if whole else "%g",
        help=more.pop("help", option.help),
        **more,
    )
    return value


def _pick_terms(instance: Instance, graph: int) -> dict[str, object]:
    left, right = st.columns(2, gap="xsmall")
    with left:
        tree_cost = _field(TREE_COST, "Tree cost", "one tree", graph)
    with right:
        hub_penalty = _field(controls.HUB_PENALTY, "Hub penalty", "none", graph)
    sources = None if tree_cost is None else _pick_sources(instance, _key(graph, "sources"))
    return {"tree_cost": tree_cost, "sources": sources or None, "hub_penalty": hub_penalty or None}


def _pick_sources(instance: Instance, key: str) -> list[Hashable]:
    about = "Each tree must hold one of these nodes, or the root."
    if (count := nameable_count(instance)) <= _MOST_SOURCES_LISTED:
        names = [str(label) for label in instance.labels[:count]]
        texts = url_state.choices(
            "sources", "Sources", names, key=key, placeholder="any", help=about
        )
    else:
        about += " Put commas between their names."
        texts = [url_state.text("sources", "Sources", key=key, placeholder="any", help=about)]
    return remembered("sources", (instance, texts), lambda: named_nodes(instance, texts))


def _pick_size(instance: Instance, graph: int, ranges: Ranges) -> dict[str, object]:
    """An empty field shows the range in which it makes a difference."""

    def clear(name: str) -> None:
        st.session_state[_key(graph, name)] = None

    terms, span = picker.loaded().terms, f"{ranges.fewest:,} to {ranges.most:,}"
    nodes = _field(
        controls.NODES,
        f"Size, in {terms.node}s",
        span,
        graph,
        instance.node_count,
        help=f"About this many, from {span}. Left empty, the prizes and costs decide.",
        on_change=partial(clear, "budget"),
    )
    if instance.maximise:
        return {"nodes": nodes}
    # The budget pays for these too, and the range does not know them.
    has_penalties = any(st.session_state.get(_key(graph, n)) for n in ("hub_penalty", "tree_cost"))
    budget = _field(
        controls.BUDGET,
        f"Budget, in {terms.unit}" if terms.unit else "Budget",
        "any" if has_penalties else f"up to {number(ranges.cost)}",
        graph,
        help=f"The most prize for at most this cost. For about {number(ranges.cost)}, one tree "
        "reaches all that can be joined.",
        on_change=partial(clear, "nodes"),
    )
    return {"nodes": nodes, "budget": budget}


def _offer_hubs(instance: Instance, graph: int, ranges: Ranges, keeps_size: bool) -> None:
    def keep_size() -> None:
        """Dearer edges alone would shrink the answer, often to one node."""
        size = own_size(instance) if keeps_size else 0
        if size > 1:
            st.session_state[_key(graph, "nodes")] = size

    about = "Go around nodes that are linked to very many others. The answer keeps its size."
    levels = {"No": None, "A little": ranges.hubs[0], "Strongly": ranges.hubs[1]}
    _levels("Avoid hubs", _key(graph, "hub_penalty"), levels, "Penalty", about, keep_size)


def _offer_trees(graph: int, ranges: Ranges) -> None:
    about = "Let the answer fall into separate trees, each at a price. The lower, the more trees."
    levels = {"No": None, "A few": ranges.trees[0], "Many": ranges.trees[1]}
    _levels("Several trees", _key(graph, "tree_cost"), levels, "Each costs", about, lambda: None)


def _levels(
    label: str,
    field: str,
    levels: dict[str, float | None],
    other: str,
    about: str,
    after: Callable[[], None],
) -> None:
    """A menu that fills in a field under More. `other` introduces a value that it does not list."""
    state, key = st.session_state, f"{field}.level"
    if state[field] not in levels.values():
        levels = levels | {f"{other} {state[field]:g}": state[field]}

    def chosen() -> None:
        state[field] = levels[state[key]]
        if state[field] is not None:
            after()

    url_state.hold(key, next(name for name, value in levels.items() if value == state[field]))
    st.selectbox(label, list(levels), key=key, help=about, on_change=chosen, filter_mode=None)


def _pick_stability(graph: int) -> dict[str, object]:
    runs = _field(controls.STABILITY, "Stability runs", "none", graph, _MOST_RUNS, step=10)
    if not runs:
        return {}
    left, right = st.columns(2, gap="xsmall")
    with left:
        noise = _field(controls.NOISE, "Noise", f"{controls.NOISE.default:g}", graph)
    with right:
        seed = _field(controls.SEED, "Seed", f"{controls.SEED.default}", graph)
    return {"stability": runs, "noise": noise, "seed": seed}
