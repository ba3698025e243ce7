"""Read uploaded files, show what was understood, and let the user correct it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from pcst.formats.hints import EDGE_ROLES, NO_COLUMN, NODE_ROLES, Hints
from pcst.formats.reading import interpret, read_content
from pcst.formats.tables.network import Network
from pcst.formats.tables.roles.assigning import assign_roles
from pcst.formats.tables.roles.places import Roles
from pcst.formats.tables.table import Table
from pcst.formats.text.sources import open_sources
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.ui.widgets.text import plain

_AUTOMATIC = "automatic"
_TITLES = {"id": "Node name", "is_root": "Root", "lat": "Latitude", "lon": "Longitude"}
_SETTINGS: dict[str, tuple[str, dict[str, Any]]] = {
    "problem": ("Node values are", {"prizes": "pcst", "MWCS scores": "mwcs"}),
    "directed": ("Edges are", {"undirected": False, "directed": True}),
    "lengths": ("Costs come from", {"the coordinates": True}),
    "header": ("Header row", {"yes": True, "no": False}),
    "separator": ("Separator", {name: name for name in ("comma", "semicolon", "tab", "space")}),
    "decimal": ("Decimal mark", {"point": ".", "comma": ","}),
    "encoding": (
        "Code page",
        {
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
    ),
}
_PREVIEW_ROWS = 3


@dataclass(frozen=True)
class _Reading:
    """How far reading got."""

    files: str
    hints: Hints
    network: Network | None = None
    meaning: Roles | None = None
    instance: Instance | None = None
    error: str | None = None


def read_and_show(files: Sequence[Any], key: str) -> Instance | None:
    # Corrections belong to these files, so new files start afresh.
    prefix = f"{key}.{'.'.join(file.file_id for file in files)}"
    hints = _chosen_hints(prefix)
    reading: _Reading | None = st.session_state.get(f"{key}.reading")
    if reading is None or (reading.files, reading.hints) != (prefix, hints):
        with st.spinner("Reading"):
            reading = st.session_state[f"{key}.reading"] = _read(files, _Reading(prefix, hints))
    if reading.error:
        st.error(plain(reading.error))
    if reading.meaning:
        st.caption(_summary(reading.meaning))
    if reading.network or reading.error:
        with st.popover("Correct the columns", icon=":material/table_edit:", width="stretch"):
            _corrections(prefix, reading, [file.name for file in files])
    return reading.instance


def _chosen_hints(prefix: str) -> Hints:
    chosen = {}
    for name in (*EDGE_ROLES, *NODE_ROLES, "edge_table", *_SETTINGS):
        value = st.session_state.get(f"{prefix}.{name}")
        if value is not None:
            chosen[name] = _SETTINGS[name][1][value] if name in _SETTINGS else value
    return Hints(**chosen)


def _read(files: Sequence[Any], reading: _Reading) -> _Reading:
    try:
        content = read_content(open_sources(*files), reading.hints)
        if isinstance(content, Instance):
            return replace(reading, instance=content)
        reading = replace(reading, network=content)
        reading = replace(reading, meaning=assign_roles(content, reading.hints))
        return replace(reading, instance=interpret(content, reading.hints))
    except InputError as error:
        return replace(reading, error=str(error))


def _title(role: str) -> str:
    return _TITLES.get(role, role.replace("_", " ").capitalize())


def _found(meaning: Roles | None) -> dict[str, str]:
    """The column of each role that has one."""
    if meaning is None:
        return {}
    places = {"id": meaning.ids[0]} | meaning.places if meaning.ids else meaning.places
    return {role: places[role].title for role in (*EDGE_ROLES, *NODE_ROLES) if role in places}


def _summary(meaning: Roles) -> str:
    found = {role: plain(title[:30]) for role, title in _found(meaning).items()}
    ends = (
        f"Edges: {found.pop('source')} – {found.pop('target')}" if "source" in found else "Points"
    )
    return " · ".join([ends, *(f"{_title(role)}: {title}" for role, title in found.items())])


def _corrections(prefix: str, reading: _Reading, files: list[str]) -> None:
    network, found = reading.network, _found(reading.meaning)
    edges_tab, nodes_tab, format_tab = st.tabs(["Edges", "Nodes", "Format"], width=560)
    with edges_tab:
        if network and network.edges is not None:
            _columns(prefix, (network.edges,), EDGE_ROLES, found)
        if network is None or network.listed is None:
            names = [table.title for table in network.tables] if network else files
            _choice(prefix, "edge_table", "Table of edges", [*names, NO_COLUMN])
    with nodes_tab:
        if network and network.node_tables:
            _columns(prefix, network.node_tables, NODE_ROLES, found)
        else:
            st.caption("Add a second file or sheet with a name and a prize for each node.")
    with format_tab:
        columns = st.columns(3)
        for place, (name, (title, choices)) in enumerate(_SETTINGS.items()):
            with columns[place % 3]:
                _choice(prefix, name, title, list(choices))


def _columns(
    prefix: str, tables: Sequence[Table], roles: Sequence[str], found: dict[str, str]
) -> None:
    titles = list(dict.fromkeys(title for table in tables for title in table.column_titles))
    columns = st.columns(3)
    for place, role in enumerate(roles):
        optional = [] if role in ("source", "target") else [NO_COLUMN]
        with columns[place % 3]:
            _choice(prefix, role, _title(role), titles + optional, found.get(role, NO_COLUMN))
    for table in tables:
        st.caption(f"{plain(table.title)}, {len(table):,} rows")
        cells = (column[:_PREVIEW_ROWS].to_pylist() for column in table.columns)
        st.dataframe(
            dict(zip(table.column_titles, cells, strict=True)), hide_index=True, row_height=26
        )


def _choice(prefix: str, name: str, title: str, choices: list[str], found: str = "") -> None:
    """A menu that stays empty, showing what was found, until the user overrules that."""
    key = f"{prefix}.{name}"
    chosen = st.session_state.get(key)
    choices = list(dict.fromkeys([*choices, *([] if chosen is None else [chosen])]))
    st.selectbox(title, choices, index=None, key=key, placeholder=found or _AUTOMATIC)
