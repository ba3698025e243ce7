"""The widgets of the controls. Pages share their values, and another graph resets them."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from pcst.model.instance import Instance
from pcst.model.runs.options import Option
from pcst.solvers.transformations import controls
from pcst.solvers.transformations.controls import named_nodes, with_controls
from pcst.solvers.transformations.forest import TREE_COST
from pcst.ui import url_state
from pcst.ui.jobs import remembered
from pcst.ui.sources.picker import token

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


def pick(instance: Instance) -> Instance:
    """The instance with the controls: the same object until something changes."""
    graph = token("controls", (instance.name, instance.node_count, instance.edge_count))
    has_prizes = instance.prizes.max() > 0 or instance.edge_prizes is not None
    # It opens by itself only at first, where the address sets a control.
    names = [_url_name(name) for name in controls.OPTIONS]
    is_open = remembered("controls.open", graph, lambda: any(n in st.query_params for n in names))
    with st.expander("Forest, hubs, size, stability", expanded=is_open):
        terms = _pick_terms(instance, graph)
        size = _pick_size(instance, graph) if has_prizes else {}
        wants_curve = has_prizes and url_state.flag(
            "curve",
            "Prize against cost",
            key=_key(graph, "curve"),
            help="A chart of answers from the smallest to the largest. Click one to see it.",
        )
        runs = _pick_stability(graph)
    unsized = remembered("controls.terms", (instance, terms), lambda: _with(instance, terms))
    st.session_state["controls.chosen"] = Chosen(unsized, wants_curve, graph)
    return remembered("controls", (unsized, size, runs), lambda: _with(unsized, size | runs))


def _with(instance: Instance, values: dict[str, object]) -> Instance:
    return with_controls(instance, **values)


def _url_name(name: str) -> str:
    return _IN_ADDRESS.get(name, name.replace("_", "-"))


def _field(
    option: Option, label: str, empty: str, graph: int, most: int | None = None, **more: object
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
        help=option.help,
        format="%d" if whole else "%g",
        **more,  # type: ignore[arg-type]
    )
    return value


def _pick_terms(instance: Instance, graph: int) -> dict[str, object]:
    left, right = st.columns(2, gap="xsmall")
    with left:
        tree_cost = _field(TREE_COST, "Tree cost", "one tree", graph)
    with right:
        hub_penalty = _field(controls.HUB_PENALTY, "Hubs", "no penalty", graph)
    sources = None if tree_cost is None else _pick_sources(instance, _key(graph, "sources"))
    return {"tree_cost": tree_cost, "sources": sources or None, "hub_penalty": hub_penalty or None}


def _pick_sources(instance: Instance, key: str) -> list[Hashable]:
    about = "Each tree must hold one of these nodes, or the root."
    if instance.node_count <= _MOST_SOURCES_LISTED:
        names = [str(label) for label in instance.labels]
        texts = url_state.choices(
            "sources", "Sources", names, key=key, placeholder="any", help=about
        )
    else:
        about += " Put commas between their names."
        texts = [url_state.text("sources", "Sources", key=key, placeholder="any", help=about)]
    return remembered("sources", (instance, texts), lambda: named_nodes(instance, texts))


def _pick_size(instance: Instance, graph: int) -> dict[str, object]:
    def clear(name: str) -> None:
        st.session_state[_key(graph, name)] = None

    left, right = st.columns(2, gap="xsmall")
    with left:
        most, drop_budget = instance.node_count, partial(clear, "budget")
        nodes = _field(controls.NODES, "Nodes", "any", graph, most, on_change=drop_budget)
    if instance.maximise:
        return {"nodes": nodes}
    with right:
        budget = _field(controls.BUDGET, "Budget", "none", graph, on_change=partial(clear, "nodes"))
    return {"nodes": nodes, "budget": budget}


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
