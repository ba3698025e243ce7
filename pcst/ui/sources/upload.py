"""The uploader for graphs. It keeps the files itself, so that they outlast a change of page."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from pcst.formats.text.sources import Source
from pcst.model.instance import Instance
from pcst.ui.widgets.text import plain

_ABOUT = (
    "An edge table and a node table (CSV, TSV, text, .xlsx), a table of points, a matrix, GeoJSON "
    "lines with points, or a graph file: STP, GraphML, GML, GEXF, JSON, SIF, Pajek, Matrix Market "
    "or TSPLIB. They may be zipped. A new graph replaces the last; a node table is added to it."
)


@dataclass
class Uploads:
    """Streamlit's widget shows the files that it was given, but forgets them on another page."""

    held: dict[str, Source] = field(default_factory=dict)  # by the id of the upload
    in_widget: tuple[str, ...] = ()
    widget: int = 0  # a new number makes a new, empty one
    graph: int = 0  # counts the graphs; corrections belong to one

    @property
    def files(self) -> list[Source]:
        return list(self.held.values())

    @property
    def version(self) -> tuple[str, ...]:
        return tuple(self.held)

    def remove(self, upload: str) -> None:
        self.held.pop(upload, None)

    def follow(self, shown: Sequence[UploadedFile], grouped: bool) -> None:
        """The user has changed what the widget shows."""
        from pcst.ui.sources.replacing import still_wanted  # Arrow would slow the first picture

        ids = {file.file_id for file in shown}
        old = {at: file for at, file in self.held.items() if at in ids or at not in self.in_widget}
        new = {f.file_id: Source(f.name, f.getvalue()) for f in shown if f.file_id not in self.held}
        kept = still_wanted([*old.values()], [*new.values()], grouped) if new else [*old.values()]
        edited = old and {file.name for file in old.values()} == {
            file.name for file in new.values()
        }
        self.graph += not kept and not edited
        self.held = {at: file for at, file in old.items() if file in kept} | new
        self.widget += not ids <= self.held.keys()  # it cannot drop a file but by starting afresh


def upload_instance(key: str = "upload") -> Instance | None:
    """The uploaded instance, the same object until the files or the corrections change.

    None while there is no file, or after showing an error. The caller shows the instance's notes.
    """
    uploads = uploader(key, grouped=False, about=_ABOUT)
    if not uploads.files:
        return None
    from pcst.ui.sources.column_review import read_and_show  # Arrow would slow the first picture

    graph = read_and_show(uploads.files, uploads.version, key, uploads.graph, grouped=False)
    return graph if isinstance(graph, Instance) else None


def uploader(
    key: str, grouped: bool, about: str, on_upload: Callable[[], None] = lambda: None
) -> Uploads:
    """The widget, and below it the files that it has forgotten."""
    uploads: Uploads = st.session_state.setdefault(f"{key}.uploads", Uploads())
    widget = f"{key}.files.{uploads.widget}"

    def changed() -> None:
        before = uploads.version
        uploads.follow(st.session_state.get(widget) or (), grouped)
        if uploads.held and uploads.version != before:
            on_upload()

    shown = st.file_uploader(
        "Your graph", accept_multiple_files=True, key=widget, on_change=changed, help=about
    )
    uploads.in_widget = tuple(file.file_id for file in shown or ())
    if others := {at: file for at, file in uploads.held.items() if at not in uploads.in_widget}:
        with st.container(horizontal=True, gap="xsmall"):
            for at, file in others.items():
                name = file.name if len(file.name) <= 30 else f"{file.name[:18]}…{file.name[-11:]}"
                st.button(
                    f":small[{plain(name)}]",
                    key=f"{key}.remove.{at}",
                    help="Remove this file",
                    icon=":material/close:",
                    on_click=uploads.remove,
                    args=(at,),
                )
    return uploads
