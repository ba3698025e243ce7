"""A reader's notes in the sidebar."""

from collections.abc import Sequence

import streamlit as st

from pcst.model.errors import Doubt
from pcst.ui.widgets.text import plain


def show_notes(notes: Sequence[str]) -> None:
    """Those that may change the meaning as a warning, and the others in small print."""
    if doubts := [note for note in notes if isinstance(note, Doubt)]:
        st.warning("\n\n".join(f":small[{plain(note)}]" for note in doubts))
    if others := [note for note in notes if not isinstance(note, Doubt)]:
        st.caption("  \n".join(f":small[{plain(note)}]" for note in others))
