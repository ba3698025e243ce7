"""What a reader says: its notes, and its questions with a button for each answer."""

from collections.abc import Sequence
from typing import Any, Literal

import streamlit as st

from pcst.model.errors import WarningNote
from pcst.model.questions import Choice, Question
from pcst.model.words import number
from pcst.ui.sources.corrections import choose
from pcst.ui.widgets.text import plain, sentence

Hints = dict[str, object]
Kind = Literal["primary", "secondary"]
_MOST_SAMPLES = 3
_MEANINGS = {
    "minus-log10": "The smaller p, the larger the prize.",
    "p-values": "A p above 0.05 counts against a node.",
    "absolute": "Up and down count alike.",
}


def ask(question: Question, hints: Hints, key: str) -> None:
    """The question in a box, with a button for each answer. A click changes `hints`."""
    choices = _offered(question)
    with st.container(border=True, key=f"question-{key}"):
        text = f"**{sentence(question.text)}**"
        if any("prize" in choice.hints for choice in choices):
            text += " A prize is what it is worth to have a node in the answer."
        st.markdown(text)
        with st.container(key=f"answers-{key}"):
            for place, choice in enumerate(choices):
                meaning = _MEANINGS.get(str(choice.hints.get("prize_from")), "")
                with st.container(gap=None):
                    with st.container(horizontal=True, wrap=False, gap="xsmall"):
                        # Conversions come likeliest first, whereas plain columns have no order.
                        kind: Kind = "primary" if meaning and not place else "secondary"
                        _button(choice, hints, f"{key}.{place}", kind)
                    cells = " · ".join(_short(cell) for cell in choice.samples[:_MOST_SAMPLES])
                    if about := meaning + f" Values: {cells} …" * bool(cells):
                        st.caption(plain(about))


def show_notes(notes: Sequence[str], hints: Hints, key: str) -> None:
    """A line each, with a button for each other reading."""
    for row, note in enumerate(notes):
        text = f":small[{sentence(note)}]"
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            is_warning = isinstance(note, WarningNote)
            st.markdown(":orange[:material/warning:] " * is_warning + text, width="content")
            choices = [c for each in getattr(note, "questions", ()) for c in _offered(each)]
            for place, choice in enumerate(choices):
                _button(choice, hints, f"{key}.{row}.{place}", "secondary")


def _offered(question: Question) -> list[Choice]:
    """Columns and code pages have their menus, and terminals are named by a click."""
    return [choice for choice in question.choices if choice.needs in (None, "prize_all")]


def _button(choice: Choice, hints: Hints, key: str, kind: Kind) -> None:
    def chosen() -> None:
        given = {"prize_all": st.session_state[f"{key}.amount"]} if choice.needs else {}
        choose(hints, **(dict(choice.hints) | given))

    is_column = choice.label in choice.hints.values()
    st.button(
        plain(choice.label) if is_column else sentence(choice.label),
        key=key,
        on_click=chosen,
        type=kind,
        wrap=True,
    )
    if choice.needs:
        field: dict[str, Any] = {
            "key": f"{key}.amount",
            "format": "%g",
            "label_visibility": "collapsed",
        }
        st.number_input("The prize of each", 0.0, 1e15, 1.0, width=90, **field)


def _short(cell: str) -> str:
    try:
        return number(float(cell)) if "." in cell else cell[:20]
    except ValueError:
        return cell[:20]
