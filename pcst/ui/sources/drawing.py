"""The editor's drawing. Each page that shows it has it in the address, so a reload keeps it."""

import streamlit as st

from pcst.formats.results.saved_work import link_token, read_link
from pcst.model.errors import InputError
from pcst.model.sketch import SavedWork
from pcst.ui import url_state
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain


def current() -> SavedWork | None:
    """None until the user has drawn or opened something."""
    return st.session_state.get("drawing.work")


def revision() -> int:
    """It changes when the editor must start afresh from `current`."""
    return int(st.session_state.get("drawing.revision", 0))


def keep(work: SavedWork, replaces_canvas: bool) -> None:
    st.session_state["drawing.work"] = work
    st.session_state["drawing.revision"] = revision() + replaces_canvas


def arriving(name: str) -> SavedWork | None:
    """Keep the drawing that the address has just brought under this name, and return it."""
    tokens = url_state.arriving(name)
    if not tokens:
        return None
    try:
        keep(read_link(tokens[-1]), replaces_canvas=True)
    except InputError as error:
        notices.place().error(plain(error))
        return None
    return current()


def publish(name: str) -> None:
    if work := current():
        url_state.publish(name, [link_token(work)])
