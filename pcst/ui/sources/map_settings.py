"""The menus of a map: each layer's role, and how lines and sites are joined."""

from collections.abc import Sequence

import streamlit as st

from pcst.formats.hints import CHOICES, LAYER_ROLES
from pcst.formats.tables.network import LayerRole
from pcst.ui import url_state
from pcst.ui.sources.corrections import choose, menu
from pcst.ui.widgets.text import plain

_AMOUNTS = {
    "snap": ("Close gaps up to, in m", "A line that ends this near another is joined to it."),
    "drop_cost": (
        "Cost of the way to a site",
        "For each unit of length from a site to its line. With 1 it costs as much as a route.",
    ),
}


def show_map_settings(key: str, hints: dict[str, object], layers: Sequence[LayerRole]) -> None:
    """They change `hints`."""
    with st.container(width=440):
        for place, layer in enumerate(layers):
            _role(f"{key}.layer.{place}", hints, layer)
        for column, name in zip(st.columns(2), _AMOUNTS, strict=True):
            with column:
                _amount(f"{key}.{name}", name, hints)
        left, right = st.columns(2)
        with left:
            ways = {"pass, as at a bridge": False, "meet": True}
            menu(key, "join_crossings", "Lines that cross", dict(ways), next(iter(ways)), hints)
        with right:
            menu(key, "unit", "Lengths in", {it: it for it in CHOICES["unit"]}, "automatic", hints)


def _role(key: str, hints: dict[str, object], layer: LayerRole) -> None:
    url_state.hold(key, layer.role)
    st.selectbox(
        plain(layer.title),
        layer.possible,
        format_func=LAYER_ROLES.__getitem__,
        key=key,
        on_change=lambda: choose(hints, **{st.session_state[key]: (layer.name,)}),
    )


def _amount(key: str, name: str, hints: dict[str, object]) -> None:
    title, about = _AMOUNTS[name]
    value = hints.get(name)
    url_state.hold(key, float(value) if isinstance(value, int | float) else None)
    st.number_input(
        title,
        0.0,
        1e14,
        None,
        0.5,
        format="%g",
        key=key,
        placeholder="0",
        help=about,
        on_change=lambda: choose(hints, **{name: st.session_state[key]}),
    )
