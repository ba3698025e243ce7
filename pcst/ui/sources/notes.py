"""A reader's notes in the sidebar."""

from collections.abc import Sequence

import streamlit as st

from pcst.model.errors import WarningNote
from pcst.ui.widgets.text import plain

_MOST_SHOWN = 220  # characters


def show_notes(notes: Sequence[str]) -> None:
    """Those that may change the meaning as a warning, and the others in small print."""
    if doubts := [note for note in notes if isinstance(note, WarningNote)]:
        st.warning("\n\n".join(f":small[{plain(note)}]" for note in doubts))
    others = [note for note in notes if not isinstance(note, WarningNote)]
    if sum(map(len, others)) > _MOST_SHOWN:  # they would push the controls out of sight
        for note in others:
            if note.startswith("columns used"):
                st.caption(plain(note.partition("; passed over")[0]))
        with st.expander("How the files were read"):
            st.caption("\n\n".join(map(plain, others)))
    elif others:
        st.caption("  \n".join(map(plain, others)))
