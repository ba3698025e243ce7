"""The uploader for graphs."""

import streamlit as st

from pcst.model.instance import Instance


def upload_instance(key: str = "upload") -> Instance | None:
    """The uploaded instance, the same object until the files or the corrections change.

    None while there is no file, or after showing an error. The caller shows the instance's notes.
    """
    files = st.file_uploader(
        "Your graph",
        accept_multiple_files=True,
        key=f"{key}.files",
        help="An edge table and a node table (CSV, TSV, text, .xlsx), a table of points, or one "
        "STP, GraphML, GML, GEXF, JSON or SIF file. They may be zipped.",
    )
    if not files:
        st.session_state.pop(f"{key}.reading", None)
        return None
    from pcst.ui.sources.column_review import read_and_show  # Arrow would slow the first picture

    return read_and_show(files, key)
