"""One lesson in the player."""

from functools import partial

import streamlit as st

from pcst.course import contents
from pcst.model.sketch import SavedWork
from pcst.ui import jobs
from pcst.ui.learn import editor
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_row
from pcst.ui.widgets.player import play
from pcst.ui.widgets.text import plain
from pcst.view.bundle import standalone_html

CHOSEN = "learn.lesson"  # the key of the list of lessons


def show(name: str, order: list[str]) -> None:
    """`order` holds the lessons of the chosen path."""
    waiting = jobs.Waiting("Solving", algorithm=contents.COURSE[name].algorithm, again=None)
    lesson = jobs.run("lesson", contents.edition(name), lambda _: contents.lesson(name), waiting)
    scenes, work = lesson.example.scenes, lesson.example.work
    with figures.two_lines(
        f"**{contents.NUMBERS[name]}\\. {plain(lesson.title)}**",
        "Point at an underlined term to see it in the picture.",
    ):
        if work is not None:
            st.button(
                "Edit this lesson's graph", on_click=_edit, args=(work,), icon=":material/edit:"
            )
        with st.popover("Download", icon=":material/download:"):
            page = {".html": lambda: standalone_html(scenes, **lesson.player_options())}
            download_row("Lesson", f"lesson-{name}", page, "learn")
    options = lesson.player_options("Exercises" if name == order[-1] else "Next lesson")
    play(scenes, "learn", handlers={"turn": partial(_turn, name, [*order, "exercises"])}, **options)


def _turn(name: str, order: list[str], direction: object) -> None:
    st.session_state[CHOSEN] = order[max(0, order.index(name) + (1 if direction == 1 else -1))]


def _edit(work: SavedWork) -> None:
    editor.keep(work, replaces_canvas=True)
    st.session_state[CHOSEN] = "editor"
