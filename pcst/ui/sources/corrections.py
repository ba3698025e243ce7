"""Menus that overrule any guess of the reader. Graphs with prizes and with groups share them."""

from collections.abc import Sequence

import streamlit as st

from pcst.formats.hints import (
    EDGE_ROLES,
    GROUPS_ONLY,
    NO_COLUMN,
    NODE_ROLES,
    PRIZES_ONLY,
    USUAL_P_THRESHOLD,
    laid_over,
)
from pcst.formats.preview import TablePreview
from pcst.ui import url_state

_AUTOMATIC = "automatic"
_EDGE_MENUS = (*EDGE_ROLES[:3], "cost_from", "lengths", *EDGE_ROLES[3:], "directed")
_NODE_MENUS = (
    *("id", "groups", "prize", "prize_from", "problem", *NODE_ROLES[2:]),
    *("lone_nodes", "repeats", "skip_unreachable"),
)
_FORMAT_MENUS = (
    "edge_table",
    "edges_as",
    "header",
    "separator",
    "decimal",
    "encoding",
    "normalise",
)
_TITLES = {
    "id": "Node name",
    "source": "From",
    "target": "To",
    "lengths": "Costs are distances",
    "is_root": "Root",
    "repeats": "Of repeated names",
    "skip_unreachable": "Terminals out of reach",
    "lat": "Latitude",
    "lon": "Longitude",
    "problem": "Node values are",
    "directed": "Edges are",
    "edge_table": "Table of edges",
    "header": "Header row",
    "decimal": "Decimal mark",
    "encoding": "Code page",
    "normalise": "Scale weights to 0–1",
}
# The menus that list no columns: each entry's text, and the hint that it stands for.
_ENTRIES: dict[str, dict[str, object]] = {
    "cost_from": {
        "complement: 1 − x": "complement",
        "inverse: 1 / x": "inverse",
        "minus-log: −ln x": "minus-log",
        "unit: 1 each": "unit",
    },
    "prize_from": {
        "absolute value": "absolute",
        "minus-log10 of p": "minus-log10",
        "p-values: MWCS": "p-values",
    },
    "problem": {"prizes (pcst)": "pcst", "scores (mwcs)": "mwcs"},
    "directed": {"undirected": False, "directed": True},
    "edges_as": {name: name for name in ("list", "counted-list", "matrix")},
    "lone_nodes": {"keep all": True, "leave out": False},
    "lengths": {"yes": True, "no": False},
    "repeats": {"the best": "best", "the sum": "sum", "the mean": "mean"},
    "skip_unreachable": {"leave out": True},
    "header": {"yes": True, "no": False},
    "normalise": {"yes": True, "no": False},
    "separator": {name: name for name in ("comma", "semicolon", "tab", "space")},
    "decimal": {"point": ".", "comma": ","},
    "encoding": {
        "Western": "cp1252",
        "Central European": "cp1250",
        "Cyrillic": "cp1251",
        "Greek": "cp1253",
        "Turkish": "cp1254",
        "Mac Roman": "mac_roman",
        "Japanese": "cp932",
        "Chinese": "gbk",
        "Korean": "cp949",
    },
}


def role_title(name: str, grouped: bool) -> str:
    """What the page calls a hint."""
    own = {"cost": "Edge weight", "node_cost": "Node weight"} if grouped else {}
    return (_TITLES | own).get(name, name.replace("_", " ").capitalize())


def show_menus(
    key: str,
    hints: dict[str, object],
    tables: Sequence[TablePreview],
    files: Sequence[str],
    grouped: bool,
) -> None:
    """They change `hints`. A menu stays empty, showing what was found, until it is used."""
    left_out = PRIZES_ONLY if grouped else GROUPS_ONLY
    found = {role: title for table in reversed(tables) for role, title in table.roles.items()}

    def menus(names: Sequence[str], listed: Sequence[str]) -> None:
        """`listed` are the entries of those that have none of their own."""
        shown = [name for name in names if name not in left_out and (listed or name in _ENTRIES)]
        for place, name in enumerate(shown):
            if place % 3 == 0:
                columns = st.columns(3)
            optional = [NO_COLUMN] * (name not in ("source", "target"))
            entries = _ENTRIES.get(name) or {title: title for title in (*listed, *optional)}
            unused = NO_COLUMN if found and name in (*EDGE_ROLES, *NODE_ROLES) else _AUTOMATIC
            with columns[place % 3]:
                menu(key, name, role_title(name, grouped), entries, found.get(name, unused), hints)

    def titles(of_edges: bool) -> list[str]:
        return [name for each in tables if each.holds_edges == of_edges for name in each.columns]

    edges_tab, nodes_tab, format_tab = st.tabs(["Edges", "Nodes", "Format"], width=600)
    with edges_tab:
        menus(_EDGE_MENUS, titles(of_edges=True))
    with nodes_tab:
        menus(_NODE_MENUS, titles(of_edges=False))
        if hints.get("prize_from") == "p-values":
            _threshold(f"{key}.p_threshold", hints)
    with format_tab:
        menus(_FORMAT_MENUS, [table.title for table in tables] or files)


def choose(hints: dict[str, object], **chosen: object) -> None:
    """Lay choices over the hints. None clears one, and so does a choice that excludes it."""
    if chosen.get("prize_from", "p-values") != "p-values":
        hints.pop("p_threshold", None)
    for pair in (("cost_from", "lengths"), ("prize", "prize_all"), ("prize_from", "prize_all")):
        for one, other in (pair, pair[::-1]):
            if chosen.get(one):
                hints.pop(other, None)
    hints.update(laid_over(hints, chosen))
    for name in [name for name, value in hints.items() if value is None]:
        del hints[name]


def menu(
    key: str,
    name: str,
    title: str,
    entries: dict[str, object],
    found: str,
    hints: dict[str, object],
) -> None:
    key, value = f"{key}.{name}", hints.get(name)
    if value is not None and value not in entries.values():
        entries = entries | {str(value): value}
    url_state.hold(key, next((text for text, each in entries.items() if each == value), None))
    st.selectbox(
        title,
        list(entries),
        None,
        key=key,
        placeholder=found,
        on_change=lambda: choose(hints, **{name: entries.get(st.session_state[key])}),
    )


def _threshold(key: str, hints: dict[str, object]) -> None:
    value = hints.get("p_threshold")
    is_valid = isinstance(value, float) and 1e-300 <= value <= 0.999
    url_state.hold(key, value if is_valid else USUAL_P_THRESHOLD)
    st.number_input(
        "Threshold: the p-value that scores 0",
        1e-300,
        0.999,
        format="%g",
        key=key,
        on_change=lambda: choose(hints, p_threshold=st.session_state[key]),
    )
