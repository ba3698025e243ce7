"""The uploader for graphs. It keeps the files itself, so that they outlast a change of page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import streamlit as st

from pcst.formats.text.sources import Source
from pcst.model.instance import Instance
from pcst.ui.widgets.text import plain

_ABOUT = (
    "An edge table and a node table (CSV, TSV, text, .xlsx), a table of points, a matrix, GeoJSON "
    "lines with points, or a graph file: STP, GraphML, GML, GEXF, JSON, SIF, Pajek, Matrix Market "
    "or TSPLIB. They may be zipped. A new graph replaces the last; a node table is added to it."
)


@dataclass(frozen=True)
class Uploads:
    files: tuple[Source, ...] = ()
    round: int = 0  # counts the changes
    graph: int = 0  # the round in which the graph came; corrections belong to it


def upload_instance(key: str = "upload") -> Instance | None:
    """The uploaded instance, the same object until the files or the corrections change.

    None while there is no file, or after showing an error. The caller shows the instance's notes.
    """
    uploads = uploader(key, grouped=False, about=_ABOUT)
    if not uploads.files:
        return None
    from pcst.ui.sources.column_review import read_and_show  # Arrow would slow the first picture

    graph = read_and_show(uploads.files, uploads.round, key, uploads.graph, grouped=False)
    return graph if isinstance(graph, Instance) else None


def uploader(
    key: str, grouped: bool, about: str, on_upload: Callable[[], None] = lambda: None
) -> Uploads:
    """Streamlit's uploader can only add to its list, so it is emptied, and this one shown."""
    state, slot = st.session_state, f"{key}.uploads"
    uploads: Uploads = state.get(slot, Uploads())
    if arrived := state.get(f"{key}.files.{uploads.round}"):
        from pcst.ui.sources.replacing import still_wanted

        new = [Source(file.name, file.getvalue()) for file in arrived]
        with st.spinner("Reading"):
            kept = still_wanted(uploads.files, new, grouped)
        same = bool(kept) or [each.name for each in new] == [each.name for each in uploads.files]
        turn = uploads.round + 1
        uploads = state[slot] = Uploads((*kept, *new), turn, uploads.graph if same else turn)
        on_upload()
    st.file_uploader(
        "Your graph", accept_multiple_files=True, key=f"{key}.files.{uploads.round}", help=about
    )

    def remove(gone: Source) -> None:
        rest, turn = tuple(each for each in uploads.files if each is not gone), uploads.round + 1
        state[slot] = Uploads(rest, turn, uploads.graph if rest else turn)

    _list_files(uploads.files, f"{key}.remove.{uploads.round}", remove)
    return uploads


def _list_files(files: Sequence[Source], key: str, remove: Callable[[Source], None]) -> None:
    if not files:
        return
    with st.container(horizontal=True, gap="xsmall"):
        for place, file in enumerate(files):
            name = file.name if len(file.name) <= 30 else f"{file.name[:18]}…{file.name[-11:]}"
            st.button(
                f":small[{plain(name)}]",
                key=f"{key}.{place}",
                help="Remove this file",
                icon=":material/close:",
                on_click=remove,
                args=(file,),
            )
