"""Read files, and let the user correct how. Graphs with prizes and with groups share this."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st

from pcst.formats.groups.reading import interpret_groups, read_group_content
from pcst.formats.hints import (
    EDGE_ROLES,
    GROUPS_ONLY,
    NO_COLUMN,
    NODE_ROLES,
    PRIZES_ONLY,
    USUAL_P_THRESHOLD,
    Hints,
)
from pcst.formats.reading import blaming, interpret, read_content
from pcst.formats.tables.network import Network
from pcst.formats.tables.roles.assigning import assign_roles
from pcst.formats.tables.table import Table
from pcst.formats.text.sources import Input, open_sources
from pcst.model.errors import InputError
from pcst.model.groups import GroupGraph
from pcst.model.instance import Instance
from pcst.ui import jobs
from pcst.ui.widgets.text import plain

_AUTOMATIC = "automatic"
_LENGTHS = "lengths"
_EDGE_MENUS = ("source", "target", "cost", "cost_from", "edge_prize", "direction", "directed")
_NODE_MENUS = ("id", "groups", "prize", "prize_from", "problem", *NODE_ROLES[2:], "lone_nodes")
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
    "is_root": "Root",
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
        "lengths: coordinates": _LENGTHS,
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
_PREVIEW_ROWS = 3


@dataclass(frozen=True)
class Reading:
    """How far reading got."""

    network: Network | None = None
    found: dict[str, str] = field(default_factory=dict)  # the column of each role that has one
    graph: Instance | GroupGraph | None = None
    error: InputError | None = None


# Sessions that open the same large files of the server share one graph.
_shared: WeakValueDictionary[Hashable, Reading] = WeakValueDictionary()


def read_and_show(
    files: Sequence[Input],
    version: Hashable,
    key: str,
    owner: Hashable,
    grouped: bool,
    share: bool = False,
) -> Instance | GroupGraph | None:
    """The graph, or None after showing why not. It is read again when `version` changes.

    The corrections belong to `owner`, so another one starts afresh.
    """
    prefix = f"{key}.{owner}"
    hints = _chosen_hints(prefix)

    def read(_: object) -> Reading:
        known = _shared.get((version, hints)) if share else None
        reading = known or read_as_far_as_possible(files, hints, grouped)
        return _shared.setdefault((version, hints), reading) if share else reading

    reading = jobs.run(f"{key}.read", (version, hints), read, "Reading")
    above = st.container()  # always there, or the popover would move and so close
    if reading.error:
        above.error(plain(reading.error))
        if "--" in reading.error.cause:
            above.caption("Here, these choices are under **Correct the columns**.")
    if reading.network or reading.error or grouped or hints != Hints():
        with st.popover("Correct the columns", icon=":material/table_edit:", width="stretch"):
            _corrections(prefix, reading, [str(getattr(f, "name", f)) for f in files], grouped)
    return reading.graph


def read_as_far_as_possible(files: Sequence[Input], hints: Hints, grouped: bool) -> Reading:
    reading = Reading()
    try:
        sources = open_sources(*files)
        with blaming(sources[0].name):
            content = (read_group_content if grouped else read_content)(sources, hints)
            if not isinstance(content, Network):
                return Reading(graph=content)
            reading = Reading(content)
            roles = assign_roles(content, hints, grouped)
            firsts = {"id": roles.ids[:1], "groups": roles.groups[:1]}
            places = {role: found[0] for role, found in firsts.items() if found} | roles.places
            reading = Reading(content, {role: place.title for role, place in places.items()})
            return replace(
                reading, graph=(interpret_groups if grouped else interpret)(content, hints)
            )
    except InputError as error:
        return replace(reading, error=error.with_traceback(None))


def _chosen_hints(prefix: str) -> Hints:
    chosen: dict[str, Any] = {}
    for name in (*_EDGE_MENUS, *_NODE_MENUS, *_FORMAT_MENUS):
        if (value := st.session_state.get(f"{prefix}.{name}")) is not None:
            chosen[name] = _ENTRIES[name][value] if name in _ENTRIES else value
    if chosen.get("cost_from") == _LENGTHS:
        chosen |= {"cost_from": None, "lengths": True}
    if chosen.get("prize_from") == "p-values":
        chosen["p_threshold"] = st.session_state.get(f"{prefix}.p_threshold", USUAL_P_THRESHOLD)
    return Hints(**chosen)


def _corrections(prefix: str, reading: Reading, files: list[str], grouped: bool) -> None:
    network, left_out = reading.network, PRIZES_ONLY if grouped else GROUPS_ONLY

    def menus(names: Sequence[str], listed: Sequence[str]) -> None:
        """`listed` are the entries of those that have none of their own."""
        shown = [name for name in names if name not in left_out and (listed or name in _ENTRIES)]
        for place, name in enumerate(shown):
            if place % 3 == 0:
                columns = st.columns(3)
            optional = [NO_COLUMN] * (name not in ("source", "target"))
            found = (
                NO_COLUMN if reading.found and name in (*EDGE_ROLES, *NODE_ROLES) else _AUTOMATIC
            )
            with columns[place % 3]:
                entries = list(_ENTRIES.get(name, [*listed, *optional]))
                _menu(
                    f"{prefix}.{name}",
                    _title(name, grouped),
                    entries,
                    reading.found.get(name, found),
                )

    edge_tables = [network.edges] if network and network.edges is not None else []
    node_tables = network.node_tables if network else ()
    edges_tab, nodes_tab, format_tab = st.tabs(["Edges", "Nodes", "Format"], width=600)
    with edges_tab:
        menus(_EDGE_MENUS, _column_titles(edge_tables))
        _preview(edge_tables)
    with nodes_tab:
        menus(_NODE_MENUS, _column_titles(node_tables))
        if _chosen_hints(prefix).p_threshold:
            st.number_input(
                "Threshold: the p-value that scores 0",
                1e-300,
                0.999,
                USUAL_P_THRESHOLD,
                format="%g",
                key=f"{prefix}.p_threshold",
                persist_state="session",
            )
        _preview(node_tables)
        if network and not node_tables:
            st.caption("Add a second file or sheet with a name and a value for each node.")
    with format_tab:
        tables = [table.title for table in network.tables] if network else files
        menus(_FORMAT_MENUS, [] if network and network.listed is not None else tables)


def _title(name: str, grouped: bool) -> str:
    own = {"cost": "Edge weight", "node_cost": "Node weight"} if grouped else {}
    return (_TITLES | own).get(name, name.replace("_", " ").capitalize())


def _column_titles(tables: Sequence[Table]) -> list[str]:
    return list(dict.fromkeys(title for table in tables for title in table.column_titles))


def _preview(tables: Sequence[Table]) -> None:
    for table in tables:
        st.caption(f"{plain(table.title)}, {len(table):,} rows")
        cells = (column[:_PREVIEW_ROWS].to_pylist() for column in table.columns)
        st.dataframe(
            dict(zip(table.column_titles, cells, strict=True)), hide_index=True, row_height=26
        )


def _menu(key: str, title: str, entries: list[str], found: str) -> None:
    """It stays empty, showing what was found, until the user overrules that."""
    chosen = st.session_state.get(key)
    entries = list(dict.fromkeys([*entries, *([] if chosen is None else [chosen])]))
    st.selectbox(title, entries, None, key=key, placeholder=found, persist_state="session")
