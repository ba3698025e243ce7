"""The marks that the user draws on the picture, as corrections."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from PIL import Image, ImageDraw

from pcst.images.corrections import Corrections, Point
from pcst.model.arrays import Flags

_MOST_POINTS = 50_000
_FARTHEST = 1_000_000


class Mark(NamedTuple):
    """As in view/player/corrections/marks.js."""

    kind: str
    points: tuple[Point, ...]
    radius: float


def marks_on(picture: int) -> tuple[Mark, ...]:
    """`picture` is the number that changes with the picture."""
    known, marks = st.session_state.get("images.marks", (None, ()))
    return marks if known == picture else ()


def receive(message: Any) -> None:
    """The player sends all its marks at each change. What cannot be read changes nothing."""
    try:
        marks = tuple(
            Mark(
                str(mark["kind"]),
                tuple((int(x), int(y)) for x, y in mark["points"]),
                min(max(0.5, float(mark["radius"])), _FARTHEST),
            )
            for mark in message["marks"]
        )
        picture = message["picture"]
    except (KeyError, TypeError, ValueError, OverflowError):
        return
    points = [point for mark in marks for point in mark.points]
    is_near = all(math.hypot(*point) < _FARTHEST for point in points)
    if is_near and len(points) <= _MOST_POINTS and all(mark.points for mark in marks):
        st.session_state["images.marks"] = (picture, marks)


def of_kind(kind: str, marks: Sequence[Mark]) -> tuple[Mark, ...]:
    return tuple(mark for mark in marks if mark.kind == kind)


def corrections_of(marks: Sequence[Mark], shape: tuple[int, int]) -> Corrections:
    erase, region = (painted(of_kind(kind, marks), shape) for kind in ("erase", "region"))
    return Corrections(tuple(mark.points for mark in of_kind("join", marks)), erase, region)


def painted(marks: Sequence[Mark], shape: tuple[int, int]) -> Flags | None:
    if not marks:
        return None
    sheet = Image.new("1", shape[::-1])
    draw = ImageDraw.Draw(sheet)
    for kind, points, radius in marks:
        if kind == "region":
            draw.polygon(points * 2 if len(points) == 1 else points, fill=1)
            continue
        draw.line(points, fill=1, width=round(2 * radius))
        for point in points:
            draw.circle(point, radius, fill=1)
    return np.asarray(sheet)
