"""What the user supplies in place of our prizes: strokes, saved strokes, or a map of evidence."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from pcst.formats.images.masks import probabilities_of
from pcst.formats.images.reading import read_picture
from pcst.formats.images.stroke_files import read_strokes
from pcst.formats.text.sources import Source
from pcst.images.learning.features import features_of
from pcst.images.learning.probabilities import given_prizes, learnt_prizes, strokes_on
from pcst.images.options import CONTRAST_ONLY
from pcst.images.prizes import PrizeMap
from pcst.images.solving import grid_and_settings
from pcst.model.errors import InputError
from pcst.model.pixels.strokes import Strokes
from pcst.model.words import counted
from pcst.ui import jobs
from pcst.ui.images.marks import brushes, marks_on, of_kind
from pcst.ui.images.pictures import Choice, own_tokens
from pcst.ui.sources import upload
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain


def _kept(name: str) -> dict[Any, Any]:
    kept: dict[Any, Any] = st.session_state.setdefault(f"images.{name}", {})
    return kept


def _other_strokes(choice: Choice, token: int) -> tuple[Strokes, ...]:
    """Those of the saved files, and for a picture of the user's, those of the others."""
    drawn = _kept("drawn_strokes")
    tokens = [each for each in own_tokens() if each != token and each in drawn and choice.is_own]
    saved = (strokes for file in _kept("saved_strokes").values() for strokes in file)
    return (*saved, *(drawn[each] for each in tokens))


def pick_teaching(choice: Choice, token: int) -> None:
    def take_strokes(file: Source) -> None:
        _kept("saved_strokes")[file] = read_strokes(file)

    def take_evidence(file: Source) -> None:
        _kept("evidence")[token] = file, *probabilities_of(read_picture(file), choice.picture)

    if others := _other_strokes(choice, token):
        st.toggle(
            f"Use the strokes of {counted(len(others), 'other picture')}",
            True,
            key=f"images.shares.{token}",
            persist_state="session",
            help="They carry over only to like pictures. Strokes on this one are added to them.",
        )
    with st.expander("Saved strokes and evidence"):
        _uploader("Saved strokes", "strokes", take_strokes, "From **Download** on this page.")
        if _kept("saved_strokes"):
            st.button("Forget the saved strokes", on_click=_kept("saved_strokes").clear)
        about = "A probability for each pixel, from any network or tool, to be taken as the prizes."
        _uploader("Evidence", "evidence", take_evidence, about)
        if token in _kept("evidence"):
            st.button("Forget the evidence", on_click=_kept("evidence").pop, args=(token, None))


def _uploader(label: str, slot: str, take: Callable[[Source], None], about: str) -> None:
    """A bad file gives a message, and the page keeps what it had."""

    def attempt(files: list[Source]) -> None:
        _kept("errors").clear()
        for file in files:
            try:
                take(file)
            except InputError as error:
                _kept("errors")[slot] = error.plain

    upload.uploader(label, f"images.{slot}", attempt, about)
    if slot in _kept("errors"):
        st.error(plain(_kept("errors")[slot]))


def taught_prizes(choice: Choice, token: int, options: dict[str, Any]) -> PrizeMap | None:
    """None if the user has taught nothing, so that the method of `options` is to be used."""
    picture, marks = choice.picture, of_kind(marks_on(token), "like", "unlike")
    options = {name: options[name] for name in options.keys() - set(CONTRAST_ONLY)}
    if token in _kept("evidence"):
        file, likely, notes = _kept("evidence")[token]
        if marks:
            notices.add("The strokes are not used while there is evidence.")
        return jobs.run(
            "images.given",
            (picture, options, file),
            lambda _: replace(
                given_prizes(*grid_and_settings(picture, options), likely), notes=notes
            ),
            "Reading the evidence",
        )
    shares = st.session_state.get(f"images.shares.{token}", True)
    others = _other_strokes(choice, token) if shares else ()
    if not marks:
        _kept("drawn_strokes").pop(token, None)
        if not others:
            return None
    features = jobs.run(
        "images.features",
        (picture, options),
        lambda _: features_of(*grid_and_settings(picture, options)),
        "Measuring the picture",
    )
    painted = jobs.remembered(
        "images.brushes", (marks, picture), lambda: brushes(marks, picture.shape)
    )
    own = jobs.remembered(
        "images.own_strokes", (features, marks), lambda: strokes_on(features, *painted)
    )
    if marks:
        _kept("drawn_strokes")[token] = own
    if not any(len(each.like) for each in (own, *others)):
        if marks:
            notices.add("To learn from strokes, brush over some of it with **Like this** too.")
        return None
    return jobs.run(
        "images.learnt",
        (features, marks, others),
        lambda _: learnt_prizes(features, *painted, others),
        "Learning from the strokes",
    )
