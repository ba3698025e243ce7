"""What a reader says: its notes, and its questions with a button for each answer."""

from collections.abc import Sequence
from typing import Any, Literal

import streamlit as st

from pcst.model.errors import WarningNote
from pcst.model.questions import Choice, Question
from pcst.ui.widgets.text import plain, sentence

Hints = dict[str, object]
_MOST_SAMPLES = 3


def ask(question: Question, hints: Hints, key: str) -> None:
    """The question in a box, with a row for each answer. A click changes `hints`."""
    with st.container(border=True, key=f"question-{key}"):
        st.markdown(f"**{sentence(question.text)}**")
        for place, choice in enumerate(_offered(question)):
            with st.container(horizontal=True, vertical_alignment="center"):
                _button(choice, hints, f"{key}.{place}", "secondary")
                if choice.samples:
                    cells = (cell[:16] for cell in map(_short, choice.samples[:_MOST_SAMPLES]))
                    st.caption(plain(", ".join(cells)) + ", …")


def show_notes(notes: Sequence[str], hints: Hints, key: str) -> None:
    """A line each, with a button for each other reading."""
    for number, note in enumerate(notes):
        text = f":small[{sentence(note)}]"
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            is_warning = isinstance(note, WarningNote)
            st.markdown(":orange[:material/warning:] " * is_warning + text, width="content")
            choices = [c for each in getattr(note, "questions", ()) for c in _offered(each)]
            for place, choice in enumerate(choices):
                _button(choice, hints, f"{key}.{number}.{place}", "tertiary")


def _offered(question: Question) -> list[Choice]:
    """Columns and code pages have their menus, and terminals are named by a click."""
    return [choice for choice in question.choices if choice.needs in (None, "prize_all")]


def _button(choice: Choice, hints: Hints, key: str, kind: Literal["secondary", "tertiary"]) -> None:
    from pcst.ui.sources.corrections import choose  # Arrow would slow the first picture

    def chosen() -> None:
        given = {"prize_all": st.session_state[f"{key}.amount"]} if choice.needs else {}
        choose(hints, **(dict(choice.hints) | given))

    st.button(sentence(choice.label), key=key, on_click=chosen, type=kind)
    if choice.needs:
        field: dict[str, Any] = {
            "key": f"{key}.amount",
            "format": "%g",
            "label_visibility": "collapsed",
        }
        st.number_input("The prize of each", 0.0, 1e15, 1.0, width=90, **field)


def _short(cell: str) -> str:
    try:
        return f"{float(cell):.3g}" if "." in cell else cell
    except ValueError:
        return cell
