"""Widgets for an algorithm and its options, read from the registry."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import streamlit as st

from pcst.model.options import Option
from pcst.solvers.registry import ALGORITHMS, Algorithm
from pcst.ui.widgets.text import plain


def pick_algorithm(names: Sequence[str], key: str) -> Algorithm:
    """A menu that keeps its choice across pages."""
    about = "\n".join(
        f"- **{name}**: {ALGORITHMS[name].title}. Guarantee: {ALGORITHMS[name].guarantee}."
        for name in names
    )
    return ALGORITHMS[
        st.selectbox("Algorithm", names, key=key, help=about, persist_state="session")
    ]


def pick_options(entry: Algorithm, key: str, skip: Collection[str] = ()) -> dict[str, Any]:
    """A widget for each of the algorithm's options; the result goes to `pcst.solve`."""
    return {
        option.name: option_widget(option, f"{key}.{entry.name}.{option.name}")
        for option in entry.options
        if option.name not in skip
    }


def option_widget(option: Option, key: str) -> Any:
    label = option.name.replace("_", " ")
    label = label.capitalize() if len(label) > 1 else label
    common: dict[str, Any] = {"key": key, "help": plain(option.help), "persist_state": "session"}
    choices, default = option.choices, option.default
    match option.kind:
        case "choice" if len("".join(choices)) <= 20:
            return st.segmented_control(
                label, choices, default=default, required=True, width="stretch", **common
            )
        case "choice":
            return st.selectbox(label, choices, choices.index(default), **common)
        case "subset":
            return tuple(st.multiselect(label, choices, list(default), **common))
        case "flag":
            return st.toggle(label, default, **common)
    kind = int if option.kind == "integer" else float
    least, most = (kind(x) if math.isfinite(x) else None for x in (option.least, option.most))
    return st.number_input(label, least, most, kind(default), **common)
