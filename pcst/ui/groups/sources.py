"""The choice of a graph with groups: a sample, an upload, or files of the `--data` folder."""

import os
from collections.abc import Hashable
from functools import cache
from pathlib import Path

import streamlit as st

from pcst.formats.groups.published_files import collection_of
from pcst.formats.groups.reading import read_groups
from pcst.formats.text.sources import Source, is_clutter
from pcst.model.groups import GroupGraph
from pcst.model.words import counted
from pcst.paths import SAMPLE_FOLDER
from pcst.ui import shell, url_state
from pcst.ui.jobs import remembered
from pcst.ui.sources import importing, upload
from pcst.ui.sources.picker import menu
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain

_SAMPLES = {"city": "Sample: City", "coauthors": "Sample: Co-authors"}
_UPLOAD, _LOOSE = "own", "Folder: choose files…"
_WHOLE_GRAPHS = (".zip", ".zip.001", ".tar", ".tgz", ".tar.gz", ".xlsx")
_SNIFFED_BYTES = 1 << 14
_ABOUT = (
    "The Toronto, DBLP or MovieLens files of Sun et al., or an edge table and a node table (id, "
    "weight, groups), loose or zipped, with all parts of a split zip. Whoever starts the app can "
    "also offer a folder of large files; the manual says how."
)


def pick_graph() -> GroupGraph:
    """Call it in the sidebar. If files cannot be read, it says why and keeps the user's last."""
    above, state, uploads = st.container(), st.session_state, upload.restored("groups")

    def take(files: list[Source]) -> None:
        uploads.add(files, grouped=True)
        state["groups.source.chosen"] = _UPLOAD

    upload.uploader("Your files", "groups", take, _ABOUT)
    folder = Path(os.environ["PCST_DATA"]) if os.environ.get("PCST_DATA") else None
    offered = folder_entries(folder) if folder else {}
    titles = ({_UPLOAD: "Your upload"} if uploads.files else {}) | _SAMPLES
    with above:
        titles |= {entry: entry for entry in offered}
        choice = menu("Graph", titles, "groups.source", "city", name="graph")
        paths = offered.get(choice, [])
        if choice == _LOOSE:
            by_name = {path.name: path for path in paths}
            names = url_state.choices("file", "Files", list(by_name), key="groups.loose")
            paths = [by_name[name] for name in names]
    found = None
    if choice == _UPLOAD:
        found = importing.read_upload(uploads, "groups", take, grouped=True)
    elif paths:
        hints: dict[str, object] = remembered("groups.hints", choice, dict)
        found = importing.read_paths(paths, tuple(map(_stamp, paths)), hints, "groups", True)
    if found and isinstance(found.graph, GroupGraph):
        state["groups.own"] = found.graph
    elif found and ("groups.own" not in state or (found.error and found.error.questions)):
        shell.end()
    elif found:
        notices.place().caption("Below is still your last graph.")
    graph: GroupGraph = (
        state["groups.own"] if found else _sample(choice if choice in _SAMPLES else "city")
    )
    sizes = (graph.node_count, "node"), (graph.edge_count, "edge"), (len(graph.groups), "group")
    kept = f"{plain(graph.name)}: " if found else ""
    st.caption(kept + ", ".join(counted(*size) for size in sizes))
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


@cache
def _sample(name: str) -> GroupGraph:
    return read_groups(SAMPLE_FOLDER / "groups" / name)


def _stamp(path: Path) -> Hashable:
    """Changes when the file or the folder's files do."""
    try:
        paths = sorted(path.iterdir()) if path.is_dir() else [path]
        return tuple((each, each.stat().st_mtime_ns, each.stat().st_size) for each in paths)
    except OSError:
        return path
