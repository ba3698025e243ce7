"""The exercises and the glossary, which are the static site's own HTML."""

from collections.abc import Callable
from functools import cache
from urllib.parse import urlencode

import streamlit as st

from pcst.course.exercises.graphs import LEVELS
from pcst.course.exercises.kinds import KINDS, MOST_EXERCISES, exercises
from pcst.course.web import documents
from pcst.ui import jobs, url_state
from pcst.ui.streamlit_internals import DeltaGenerator
from pcst.ui.widgets import figures

# The answers given so far live in the page, so it is replaced only when its HTML changes.
_GLUE = """
export default ({ parentElement, data }) => {
  const page = parentElement.querySelector(".course");
  if (page.source === data) return;
  page.innerHTML = page.source = data;
  practise(page);
};
"""
_RISING = 0


@cache
def _component() -> Callable[..., object]:
    return st.components.v2.component(
        "pcst_course",
        html='<div class="course"></div>',
        css=documents.asset("course.css"),
        js=documents.asset("practice.js") + _GLUE,
    )


def show_exercises(controls: DeltaGenerator) -> None:
    levels = {_RISING: "Rising"} | {level: f"{level}: {what}" for level, what in LEVELS.items()}
    with controls:
        left, right = st.columns(2)
        with left:
            seed = url_state.number("seed", "Seed", 0, None, 1, key="exercises.seed")
        with right:
            count = url_state.number("count", "Count", 1, MOST_EXERCISES, 5, key="exercises.count")
        level = url_state.choice(
            "level", "Level", levels, key="exercises.level", format_func=levels.get
        )
        kinds = url_state.choices(
            "kind",
            "Ask for",
            list(KINDS),
            key="exercises.kinds",
            format_func=KINDS.get,
            placeholder="The five usual kinds",
        )
    settings = (seed, count, level or None, tuple(kinds))
    chosen = jobs.run("exercises", settings, lambda _: exercises(*settings), "Making exercises")
    with figures.two_lines(
        "**Exercises**", "Work each on paper, then check. Another seed gives others."
    ):
        for name, make in (
            ("Sheet", lambda: documents.sheet(chosen)),
            ("Key", lambda: documents.key(chosen, seed)),
        ):
            file = f"{name.lower()}.html"
            st.download_button(
                name, make, file, "text/html", icon=":material/print:", on_click="ignore"
            )
    _component()(key="exercises.page", data=documents.practice(chosen))


def show_glossary() -> None:
    with figures.two_lines("**Glossary**", "Each term leads to the lesson that introduces it."):
        pass
    _component()(key="glossary.page", data=documents.glossary(_url_text))


def show_lectures() -> None:
    with figures.two_lines("**Lecture outlines**", "Each link opens a lesson on that path."):
        pass
    html = documents.lectures(lambda lesson, path: _url_text(lesson, path=path))
    _component()(key="lectures.page", data=html)


def _url_text(lesson: str, **more: str) -> str:
    """Following it loads the page anew, so it takes the drawing along."""
    return "?" + urlencode(st.query_params.to_dict() | {"lesson": lesson} | more)
