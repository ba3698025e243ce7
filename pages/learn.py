"""A course on Goemans-Williamson, with exercises and an editor for a graph of your own."""

import streamlit as st

from pcst.course import contents
from pcst.course.paths import PATHS
from pcst.ui import shell, url_state
from pcst.ui.learn import editor, lessons, practice
from pcst.ui.sources import drawing

shell.begin()

if editor.open_link():
    url_state.arriving("lesson")  # a link to a drawing need name no lesson
    st.session_state[lessons.CHOSEN] = "editor"
# What a page needs goes above the long list of lessons.
controls = st.sidebar.container()
path = url_state.choice(
    "path",
    "Path",
    PATHS,
    key="learn.path",
    widget=st.sidebar.selectbox,
    format_func=lambda name: PATHS[name].title,
)
order = PATHS[path].order
titles = {name: f"{contents.NUMBERS[name]}\\. {contents.title(name)}" for name in order}
titles |= {"exercises": "Exercises", "editor": "Draw your own"}
titles |= {"lectures": "Lecture outlines", "glossary": "Glossary"}
name = url_state.choice(
    "lesson",
    "Lessons",
    titles,
    key=lessons.CHOSEN,
    widget=st.sidebar.radio,
    format_func=titles.__getitem__,
)
if name != "editor":
    drawing.publish("drawing")

if name == "editor":
    editor.show(controls)
elif name == "exercises":
    practice.show_exercises(controls)
elif name == "lectures":
    practice.show_lectures()
elif name == "glossary":
    practice.show_glossary()
else:
    lessons.show(name, order)
