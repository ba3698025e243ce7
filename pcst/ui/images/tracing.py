"""The page's jobs, from a picture and its marks to a support."""

from collections.abc import Sequence
from typing import Any

from pcst.images.corrections import Corrections
from pcst.images.prizes import PrizeMap
from pcst.images.solving import prize_map, support_of
from pcst.images.support import Support
from pcst.model.errors import InputError
from pcst.model.pixels.picture import Picture
from pcst.ui import jobs
from pcst.ui.images.controls import pick_size
from pcst.ui.images.marks import Mark, corrections_of, marks_on, of_kind, painted
from pcst.ui.images.pictures import Choice
from pcst.ui.images.teaching import taught_prizes
from pcst.ui.streamlit_internals import DeltaGenerator
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain


def trace(
    choice: Choice, token: int, options: dict[str, Any], size_controls: DeltaGenerator
) -> tuple[Support, Corrections, int | None]:
    """The support, the corrections in it, and the most pieces allowed.

    Marks that cannot be obeyed are set aside, so that the picture stays and they can be undone.
    """
    marks = of_kind(marks_on(token), "join", "erase", "region")
    prizes = taught_prizes(choice, token, options) or _own_prizes(choice.picture, options, marks)
    with size_controls:
        size = pick_size(choice, token, prizes)
    try:
        return *_support("images.support", prizes, size, marks), size["trees"]
    except InputError as error:
        if not marks:
            raise
        unmarked = _support("images.unmarked", prizes, size, ())
        notices.add(f"The marks are not applied: {plain(error)}. Undo takes the last one back.")
        return *unmarked, size["trees"]


def _own_prizes(picture: Picture, options: dict[str, Any], marks: Sequence[Mark]) -> PrizeMap:
    regions = of_kind(marks, "region")
    try:
        return _prizes("images.prizes", picture, options, regions)
    except InputError:
        if not regions:
            raise
        return _prizes("images.unmarked_prizes", picture, options, ())


def _prizes(
    slot: str, picture: Picture, options: dict[str, Any], regions: Sequence[Mark]
) -> PrizeMap:
    return jobs.run(
        slot,
        (picture, options, regions),
        lambda _: prize_map(picture, region=painted(regions, picture.shape), **options),
        "Measuring the picture",
    )


def _support(
    slot: str, prizes: PrizeMap, size: dict[str, Any], marks: Sequence[Mark]
) -> tuple[Support, Corrections]:
    shape = prizes.raster.picture.shape
    corrections = jobs.remembered(slot, (marks, shape), lambda: corrections_of(marks, shape))
    support = jobs.run(
        slot,
        (prizes, size, marks),
        lambda monitor: support_of(prizes, monitor, corrections, **size),
        jobs.Waiting("Tracing", algorithm="gw"),
    )
    return support, corrections
