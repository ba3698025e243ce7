"""The choice of a graph with groups: a sample, an upload, or files of the `--data` folder."""

import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st

from pcst.formats.groups.published_files import collection_of
from pcst.formats.groups.reading import read_groups
from pcst.formats.text.sources import is_clutter
from pcst.model.errors import InputError
from pcst.model.groups import GroupGraph
from pcst.model.words import counted
from pcst.paths import SAMPLE_FOLDER
from pcst.ui import jobs
from pcst.ui.widgets.text import plain

_SAMPLES = {"Sample: City": "city", "Sample: Co-authors": "coauthors"}
_UPLOAD, _LOOSE = "Your upload", "Folder: choose files…"
_WHOLE_GRAPHS = (".zip", ".tar", ".tgz", ".tar.gz", ".xlsx")
_COLUMNS = {"groups": "Groups", "node_cost": "Node weight", "cost": "Edge weight", "id": "Node id"}
_SNIFFED_BYTES = 1 << 14
# Sessions that open the same large files share one graph.
_from_folder: WeakValueDictionary[Any, GroupGraph] = WeakValueDictionary()


def pick_graph() -> GroupGraph:
    """Call it in the sidebar. If files cannot be read, it says why and keeps the last graph."""
    menu, state = st.container(), st.session_state
    st.file_uploader(
        "Your graph",
        accept_multiple_files=True,
        key="groups.files",
        on_change=_take_uploads,
        label_visibility="collapsed",
    )
    uploads = state.get("groups.uploads", ())
    folder = Path(os.environ["PCST_DATA"]) if os.environ.get("PCST_DATA") else None
    offered = folder_entries(folder) if folder else {}
    choices = [*([_UPLOAD] if uploads else []), *_SAMPLES, *offered]
    if state.get("groups.source") not in choices:
        state["groups.source"] = next(iter(_SAMPLES))
    choice = menu.selectbox(
        "Graph",
        choices,
        key="groups.source",
        persist_state="session",
        help="The samples are generated, not real data. Upload the Toronto, DBLP or MovieLens "
        "files of Sun et al., or an edge table and a node table (id, weight, groups), loose or "
        "zipped. For large files, start the app with `pcst app --data FOLDER`.",
    )
    files: Sequence[Any] = uploads if choice == _UPLOAD else offered.get(choice, ())
    if choice == _LOOSE:
        by_name = {path.name: path for path in files}
        names = menu.multiselect("Files", by_name, key="groups.loose", persist_state="session")
        files = [by_name[name] for name in names]
    try:
        if choice in _SAMPLES:
            state["groups.graph"] = _sample(_SAMPLES[choice])
        elif files:
            state["groups.graph"] = _read(files, _corrections(), uploaded=choice == _UPLOAD)
    except InputError as error:
        st.error(plain(error))
    graph: GroupGraph = state.get("groups.graph") or _sample("city")
    sizes = (graph.node_count, "node"), (graph.edge_count, "edge"), (len(graph.groups), "group")
    kept = "" if choice in _SAMPLES else f"{plain(graph.name)}: "
    st.caption(kept + ", ".join(counted(*size) for size in sizes))
    if graph.notes:
        st.warning("\n\n".join(map(plain, graph.notes)))
    return graph


def folder_entries(folder: Path) -> dict[str, list[Path]]:
    """The menu's entries: each subfolder, archive and set of Sun et al.'s files, and all files."""
    entries: dict[str, list[Path]] = {}
    try:
        paths = [path for path in sorted(folder.iterdir()) if not is_clutter(path.name)]
    except OSError:
        return entries
    for path in paths:
        if path.is_dir() or path.name.lower().endswith(_WHOLE_GRAPHS):
            entries[f"Folder: {path.name}"] = [path]
        elif collection := _collection_in(path):
            entries.setdefault(f"Folder: the {collection} files", []).append(path)
    loose = [path for path in paths if path.is_file()]
    return entries | ({_LOOSE: loose} if loose else {})


def _collection_in(path: Path) -> str | None:
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return collection_of(file.read(_SNIFFED_BYTES))
    except OSError:
        return None


def _take_uploads() -> None:
    """The uploader forgets its files on another page, so they are kept here."""
    st.session_state["groups.uploads"] = files = st.session_state["groups.files"]
    if files:
        st.session_state["groups.source"] = _UPLOAD


@cache
def _sample(name: str) -> GroupGraph:
    return read_groups(SAMPLE_FOLDER / "groups" / name)


def _corrections() -> dict[str, Any]:
    """What the user says about how to read the files; None leaves it to the reader."""
    hints: dict[str, Any] = {}
    with st.popover("How to read them", icon=":material/table_edit:", width="stretch"):
        for (role, title), column in zip(_COLUMNS.items(), [*st.columns(2)] * 2, strict=True):
            typed = column.text_input(f"{title} column", **_automatic(role))
            hints[role] = typed.strip() or None
        left, right = st.columns(2)
        hints["decimal"] = left.selectbox("Decimal mark", ".,", None, **_automatic("decimal"))
        scale = right.selectbox("Scale weights to 0–1", ("yes", "no"), None, **_automatic("scale"))
        hints["encoding"] = left.text_input("Encoding", **_automatic("encoding")).strip() or None
    return hints | {"normalise": scale and scale == "yes"}


def _automatic(name: str) -> dict[str, Any]:
    return {"key": f"groups.read.{name}", "placeholder": "automatic", "persist_state": "session"}


def _read(files: Sequence[Any], hints: dict[str, Any], uploaded: bool) -> GroupGraph:
    key = (tuple(file.file_id if uploaded else _stamp(file) for file in files), *hints.items())

    def read(_: object) -> GroupGraph:
        if uploaded:
            return read_groups(*files, **hints)
        return _from_folder.get(key) or _from_folder.setdefault(key, read_groups(*files, **hints))

    return jobs.run("groups.read", key, read, "Reading")


def _stamp(path: Path) -> Any:
    """Changes when the file or the folder's files do."""
    try:
        paths = sorted(path.iterdir()) if path.is_dir() else [path]
        return tuple((each, each.stat().st_mtime_ns, each.stat().st_size) for each in paths)
    except OSError:
        return path
