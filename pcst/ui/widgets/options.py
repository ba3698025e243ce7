"""Widgets for an algorithm and its options, read from the registry."""

import math
from collections.abc import Collection, Sequence
from typing import Any

from pcst.model.runs.options import Option
from pcst.solvers.registry import ALGORITHMS, Algorithm
from pcst.ui import url_state
from pcst.ui.widgets.text import plain


def pick_algorithm(names: Sequence[str], key: str) -> Algorithm:
    """A menu that keeps its choice across pages."""
    about = "\n".join(
        f"- **{name}**: {ALGORITHMS[name].title}. Guarantee: {ALGORITHMS[name].guarantee}."
        for name in names
    )
    return ALGORITHMS[url_state.choice("algorithm", "Algorithm", names, key=key, help=about)]


def pick_options(
    entry: Algorithm, key: str, skip: Collection[str] = (), prefix: str = ""
) -> dict[str, Any]:
    """A widget for each of the algorithm's options; the result goes to `pcst.solve`."""
    return {
        option.name: option_widget(option, f"{key}.{entry.name}.{option.name}", prefix)
        for option in entry.options
        if option.name not in skip
    }


def option_widget(option: Option, key: str, prefix: str = "") -> Any:
    """In the address it has the name of its flag, after `prefix`."""
    name, label = prefix + option.name.replace("_", "-"), option.name.replace("_", " ")
    label = label.capitalize() if len(label) > 1 else label
    common: dict[str, Any] = {"key": key, "help": plain(option.help)}
    choices, default = option.choices, option.default
    match option.kind:
        case "choice" if len("".join(choices)) <= 20:
            return url_state.switch(
                name, label, choices, default=default, width="stretch", **common
            )
        case "choice":
            return url_state.choice(name, label, choices, default, **common)
        case "subset":
            return tuple(url_state.choices(name, label, choices, default, **common))
        case "flag":
            return url_state.flag(name, label, default, **common)
    kind = int if option.kind == "integer" else float
    least, most = (kind(x) if math.isfinite(x) else None for x in (option.least, option.most))
    return url_state.number(name, label, least, most, kind(default), **common)
