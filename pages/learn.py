"""Short lessons on Goemans-Williamson, and an editor to try it on a graph of your own."""

import streamlit as st

from pcst.course.contents import COURSE, lesson
from pcst.ui import jobs, shell
from pcst.ui.learn import editor
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_row
from pcst.ui.widgets.player import play
from pcst.view.bundle import standalone_html

shell.begin()

EDITOR = "editor"
titles = {name: f"{place}. {COURSE[name].title}" for place, name in enumerate(COURSE, 1)}
titles[EDITOR] = "Draw your own"
names = list(titles)

# The address names the lesson, so that a lecturer can link to it and a reload stays on it.
if editor.open_link():
    st.session_state["learn.lesson"] = EDITOR
elif "learn.lesson" not in st.session_state and st.query_params.get("lesson") in titles:
    st.session_state["learn.lesson"] = st.query_params["lesson"]
name = st.sidebar.radio(
    "Lessons",
    names,
    format_func=lambda each: titles[each].replace(".", "\\."),
    key="learn.lesson",
    persist_state="session",
)
if st.query_params.get("lesson") != name:
    st.query_params["lesson"] = name

if name == EDITOR:
    editor.show()
    st.stop()

shown = jobs.run(
    "lesson",
    name,
    lambda _: lesson(name),
    jobs.Waiting("Solving", algorithm=COURSE[name].algorithm, again=None),
)
following = names[names.index(name) + 1]
options = {"cues": [{"at": at, "text": text} for at, text in shown.cues], **shown.options}
with (
    figures.two_lines(
        f"**{titles[name]}**",
        "Continue plays on to the next moment. Hover over anything for its figures.",
    ),
    st.popover("Download", icon=":material/download:"),
):
    download_row(
        "Lesson",
        f"lesson-{name}",
        {".html": lambda: standalone_html(shown.scenes, **options)},
        "learn",
    )
play(
    shown.scenes,
    "learn.player",
    on={"onward": lambda: st.session_state.update({"learn.lesson": following})},
    onward="Draw your own" if following == EDITOR else "Next lesson",
    **options,
)
