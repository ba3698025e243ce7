"""The top of the page, for what the sidebar has to show there, since a phone hides the sidebar."""

from collections.abc import Callable

import streamlit as st

from pcst.model.errors import InputError
from pcst.ui.streamlit_internals import DeltaGenerator
from pcst.ui.widgets.text import plain


def begin() -> None:
    """The frame calls this before a page's script."""
    st.session_state["notices"] = st.container()
    answer_with(lambda _: False)


def place() -> DeltaGenerator:
    container: DeltaGenerator = st.session_state["notices"]
    return container


def add(markdown: str) -> None:
    place().warning(markdown)


def answer_with(offer: Callable[[InputError], bool]) -> None:
    """For this run: what shows an error's questions as buttons, and says whether it did."""
    st.session_state["notices.offer"] = offer


def show_error(error: InputError) -> None:
    if not st.session_state["notices.offer"](error):
        st.error(plain(error.plain))
