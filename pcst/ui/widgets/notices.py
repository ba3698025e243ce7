"""The top of the page, for what the sidebar has to show there, since a phone hides the sidebar."""

import streamlit as st

from pcst.ui.streamlit_internals import DeltaGenerator


def begin() -> None:
    """The frame calls this before a page's script."""
    st.session_state["notices"] = st.container()


def place() -> DeltaGenerator:
    container: DeltaGenerator = st.session_state["notices"]
    return container


def add(markdown: str) -> None:
    place().warning(markdown)
