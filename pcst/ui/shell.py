"""The frame around every page: navigation, style, and errors as messages."""

import logging
import threading
from pathlib import Path
from typing import NoReturn

import streamlit as st

from pcst.model.errors import InputError, PcstError
from pcst.model.runs.search_pauses import ask_for_room
from pcst.paths import APP_FOLDER
from pcst.ui import precompile, url_state
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain

_PAGES = {
    "home": ("Home", "home"),
    "solve": ("Solve", "account_tree"),
    "learn": ("Learn", "school"),
    "moats": ("Moats", "radar"),
    "images": ("Images", "image"),
    "groups": ("Groups", "groups"),
    "exact": ("Exact", "verified"),
    "compare": ("Compare", "compare"),
}
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">'
    '<circle cx="11" cy="20" r="11" fill="#56b4e9"/><circle cx="25" cy="8" r="7" fill="#e69f00"/>'
    '<path d="M11 20 25 8" stroke="#1d2530" stroke-width="3.5" stroke-linecap="round"/></svg>'
)
_STYLE = Path(__file__).with_name("style.css")
_running = threading.local()


class _EndOfPage(Exception):
    pass


def navigate() -> None:
    """Set the page up and run the script that the address asks for."""
    ask_for_room()
    st.set_page_config("pcst", _ICON, layout="wide", initial_sidebar_state=290)
    st.html(_STYLE)
    pages = [
        st.Page(
            APP_FOLDER / "pages" / f"{name}.py",
            title=title,
            icon=f":material/{icon}:",
            default=name == "home",
        )
        for name, (title, icon) in _PAGES.items()
    ]
    page = st.navigation(pages, position="top")
    st.set_page_config(f"{page.title} · pcst")
    precompile.start()
    url_state.begin(page.title)
    notices.begin()
    _running.page = True
    try:
        page.run()
    except _EndOfPage:
        pass
    except InputError as error:
        notices.show_error(error)
    except PcstError as error:
        st.error(plain(error))
    except MemoryError:
        st.error("There is not enough memory for this input.")
    except Exception as error:
        logging.getLogger("pcst").exception("The page failed")
        st.error(plain(f"This is a fault in pcst: {error!r}. The server's log has the details."))
    finally:
        _running.page = False
    url_state.finish()
    if precompile.is_running():
        st.sidebar.caption("The other solvers are being made ready in the background.")


def begin() -> None:
    """Every page's first call. A server that has just started runs a deep-linked page without
    app.py, since the folder is named `pages`; this goes back through the frame."""
    if not getattr(_running, "page", False):
        navigate()
        st.stop()


def end() -> NoReturn:
    """Leave a page's script early. Unlike `st.stop`, this lets the frame finish."""
    raise _EndOfPage
