"""The marks that the user draws on the picture, as corrections."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from PIL import Image, ImageDraw

from pcst.images.corrections import Corrections, Point
from pcst.model.arrays import Bytes, Flags

_MOST_POINTS = 50_000
_FARTHEST = 1_000_000


class Mark(NamedTuple):
    """As in view/player/corrections/marks.js."""

    kind: str
    points: tuple[Point, ...]
    radius: float
    text: str = ""  # of a scale: its length


def marks_on(picture: int) -> tuple[Mark, ...]:
    """`picture` is the number under which a picture's marks are kept."""
    marks: tuple[Mark, ...] = st.session_state.get("images.marks", {}).get(picture, ())
    return marks


def receive(message: Any) -> None:
    """The player sends all its marks at each change. What cannot be read changes nothing."""
    try:
        marks = tuple(
            Mark(
                str(mark["kind"]),
                tuple((int(x), int(y)) for x, y in mark["points"]),
                min(max(0.5, float(mark["radius"])), _FARTHEST),
                str(mark.get("text", ""))[:40],
            )
            for mark in message["marks"]
        )
        picture = int(message["picture"])
    except (KeyError, TypeError, ValueError, OverflowError):
        return
    points = [point for mark in marks for point in mark.points]
    is_near = all(math.hypot(*point) < _FARTHEST for point in points)
    if is_near and len(points) <= _MOST_POINTS and all(mark.points for mark in marks):
        st.session_state.setdefault("images.marks", {})[picture] = marks


def of_kind(marks: Sequence[Mark], *kinds: str) -> tuple[Mark, ...]:
    return tuple(mark for mark in marks if mark.kind in kinds)


def corrections_of(marks: Sequence[Mark], shape: tuple[int, int]) -> Corrections:
    erase, region = (painted(of_kind(marks, kind), shape) for kind in ("erase", "region"))
    return Corrections(tuple(mark.points for mark in of_kind(marks, "join")), erase, region)


def brushes(marks: Sequence[Mark], shape: tuple[int, int]) -> tuple[Flags, Flags]:
    """The pixels marked as like and as unlike. A later stroke covers an earlier one."""
    sheet = _sheet(marks, shape)
    return sheet == 1, sheet == 2


def painted(marks: Sequence[Mark], shape: tuple[int, int]) -> Flags | None:
    return _sheet(marks, shape) > 0 if marks else None


def _sheet(marks: Sequence[Mark], shape: tuple[int, int]) -> Bytes:
    sheet = Image.new("L", shape[::-1])
    draw = ImageDraw.Draw(sheet)
    for kind, points, radius, _ in marks:
        ink = 2 if kind == "unlike" else 1
        if kind == "region":
            draw.polygon(points * 2 if len(points) == 1 else points, fill=ink)
            continue
        draw.line(points, fill=ink, width=round(2 * radius))
        for point in points:
            draw.circle(point, radius, fill=ink)
    return np.asarray(sheet)
