"""Messages that the sidebar has for the top of the page, since a phone hides the sidebar."""

import streamlit as st


def begin() -> None:
    """The frame calls this before a page's script."""
    st.session_state["notices"] = st.container()


def add(markdown: str) -> None:
    st.session_state["notices"].warning(markdown)
