"""`pcst.find_support` and `pcst.write_strokes`."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from pcst.formats.images.arrays import picture_of_axes
from pcst.formats.images.masks import Mask, probabilities_of, read_marks
from pcst.formats.images.photos import values_of
from pcst.formats.images.reading import read_picture
from pcst.formats.images.stacks import Frame, picture_of_stack
from pcst.formats.images.stroke_files import read_strokes, strokes_json
from pcst.formats.text.sources import Input, Source
from pcst.formats.text.writing import write_file
from pcst.images.corrections import Corrections, checked_groups
from pcst.images.learning.features import features_of
from pcst.images.learning.probabilities import given_prizes, learnt_prizes
from pcst.images.options import CONTRAST_ONLY, OPTIONS, SIZES, chosen_method
from pcst.images.solving import grid_and_settings, prize_map, support_of
from pcst.images.support import Support
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.pixels.picture import Picture, picture_of_grid
from pcst.model.pixels.pixel_size import parse_length
from pcst.model.pixels.strokes import Strokes
from pcst.model.runs.monitor import Monitor
from pcst.solvers import running

__all__ = ["Support", "find_support", "write_strokes"]

_FOR_CONTRAST = {*SIZES, *CONTRAST_ONLY, *OPTIONS, "crop"} - {"method", "width"}


def find_support(
    image: Input | ArrayLike | Image.Image | Picture | Instance,
    pixels: int | None = None,
    *,
    share: float | None = None,
    edge_cost: float | None = None,
    trees: int | None = None,
    join: Sequence[ArrayLike] | None = None,
    erase: Input | ArrayLike | None = None,
    region: Input | ArrayLike | None = None,
    like: Input | ArrayLike | None = None,
    unlike: Input | ArrayLike | None = None,
    strokes: Input | Support | Sequence[Input | Support | Strokes] | None = None,
    evidence: Input | ArrayLike | Picture | None = None,
    frame: Frame = None,
    pixel_size: str | None = None,
    time_limit: float | None = None,
    control: Monitor | None = None,
    **options: Any,
) -> Support:
    """Find the pixels of something thin and connected in a photograph or a noisy image.

    Given only the image, it traces lines: their polarity, width, size and pieces are read off the
    picture. Given a size, a cost, `trees` or an option for prizes, it takes plain contrast as the
    prize and finds one tree, unless `method="lines"` or a `width` is given too.

    Parameters
    ----------
    image : a path, an array (rows, columns, perhaps channels), a Pillow image or a grid instance.
    pixels, share, edge_cost : at most one of them. The size wanted, in the input's pixels or as a
        share of them; or the edge cost itself, the largest prize being 1.
    trees : the number of pieces allowed.
    join : points (x, y) that must end up in one piece, or several lists of them.
    erase, region : masks of the image's size, as arrays or files: the pixels that must go, and
        those to search.
    like, unlike : masks with a few strokes on the thing sought, and on what is not. A classifier
        learns the prizes from them.
    strokes : those of other pictures, to learn from too: files of `write_strokes`, or supports.
    evidence : a probability for each pixel from any other tool, to be taken as the prizes.
    frame : of a stack: a number from 1 on, "max", "min" or "mean".
    pixel_size : such as "0.5mm". It overrules a TIFF's own calibration.
    time_limit : seconds after which the search for a size tries no further edge cost.
    **options : `method`, `width`, and the options for prizes: `polarity`, `background`, `channel`,
        `prize`, `neighbours`, `crop`, `downscale`, `smoothing`, `noise` and `seed`.

    Returns
    -------
    A `Support`, whose `verdict` says whether it stands out from the picture's texture. If a size
    is wanted it is within 5 % of it, or else the nearest, with a note that says so. For its edge
    cost it is within twice the optimum (Hegde, Indyk and Schmidt, 5.3).

    Examples
    --------
    >>> import numpy as np
    >>> image = np.random.default_rng(0).normal(0, 0.2, (60, 90))
    >>> image[29:32, 5:85] += 1
    >>> support = find_support(image)
    >>> support.pieces, round(support.length, -1)
    (1, 80.0)
    >>> find_support(image, pixels=240).pixels in range(228, 253)
    True
    """
    picture = _as_picture(image, frame, options)
    if pixel_size is not None:
        notes = tuple(note for note in picture.notes if "pixel size" not in note)
        picture = replace(picture, pixel_size=parse_length(pixel_size), notes=notes)
    size: dict[str, Any] = dict(zip(SIZES, (pixels, share, edge_cost, trees), strict=True))
    given = {name: value for name, value in size.items() if value is not None} | options
    is_grid = picture.instance is not None
    is_taught = any(each is not None for each in (like, unlike, strokes, evidence))
    usual = "contrast" if is_grid and not is_taught else "lines"
    method = options["method"] = chosen_method(given, () if is_taught else _FOR_CONTRAST, usual)
    named = {"erase": erase, "region": region, "like": like, "unlike": unlike}
    masks = {name: _as_mask(x, name, picture) for name, x in named.items() if x is not None}
    marked = {name: mask.pixels for name, mask in masks.items()}
    corrections = Corrections(checked_groups(join), marked.get("erase"), marked.get("region"))
    notes = tuple(note for mask in masks.values() for note in mask.notes)
    if is_taught and method == "contrast":
        raise InputError("strokes and evidence give prizes of their own, so not those of contrast")
    if evidence is not None:
        if any(each is not None for each in (like, unlike, strokes)):
            raise InputError("give strokes or evidence, not both")
        likely, more = probabilities_of(_as_picture(evidence, None, {}), picture)
        prizes, notes = given_prizes(*grid_and_settings(picture, options), likely), notes + more
    elif is_taught:
        others = strokes_in(strokes)
        features = features_of(*grid_and_settings(picture, options))
        prizes = learnt_prizes(features, marked.get("like"), marked.get("unlike"), others)
    else:
        prizes = prize_map(picture, region=corrections.region, **options)
    if method == "contrast" and not is_grid and not given.keys() & {*SIZES, "method"}:
        notes += ('with an option for prizes, plain contrast is used; method="lines" traces lines',)
    prizes = replace(prizes, notes=prizes.notes + notes)
    running.warm_up("gw")
    monitor = control or Monitor()
    with monitor.running(running.checked_time_limit(time_limit)):
        return support_of(prizes, monitor, corrections, **size)


def write_strokes(support: Support, path: str | os.PathLike[str]) -> None:
    """Save all strokes that a support was learnt from as JSON, for `find_support(strokes=path)`.

    They carry over only to pictures of the same kind, size of line and lighting.
    """
    write_file(path, strokes_json(strokes_in(support)))


def strokes_in(given: Any) -> tuple[Strokes, ...]:
    """Of a file, a support, or a list of those."""
    if isinstance(given, Strokes):
        return (given,)
    if isinstance(given, Support):
        if not given.prize_map.strokes:
            raise InputError("this support was not learnt from strokes")
        return given.prize_map.strokes
    if _is_file(given):
        return read_strokes(given)
    if not isinstance(given, list | tuple | None):
        raise InputError("strokes takes files of strokes, or supports; a mask goes to like")
    return tuple(dict.fromkeys(strokes for each in given or () for strokes in strokes_in(each)))


def _is_file(given: object) -> bool:
    return isinstance(given, str | os.PathLike | Source) or hasattr(given, "read")


def picture_in(file: Input, frame: Frame, options: dict[str, Any]) -> Picture:
    """A numbered channel is picked while reading, so it is taken out of the options."""
    channel = str(options.get("channel"))
    if not channel.isdecimal():
        return read_picture(file, frame)
    picture = read_picture(file, frame, int(options.pop("channel")))
    if picture.channels == 1:
        cause = "only the channels of a TIFF have numbers; here, name red, green or blue"
        raise InputError(cause, picture.name)
    return picture


def _as_picture(image: Any, frame: Frame, options: dict[str, Any]) -> Picture:
    if isinstance(image, Picture):
        return image
    if isinstance(image, Instance):
        return picture_of_grid(image)
    if isinstance(image, Image.Image):
        return picture_of_stack(1, lambda _: values_of(image), "image", frame)
    if _is_file(image):
        return picture_in(image, frame, options)
    return picture_of_axes(image, frame=frame)


def _as_mask(mask: Any, name: str, picture: Picture) -> Mask:
    if isinstance(mask, Mask):
        return mask
    if _is_file(mask):
        return read_marks(mask, picture)
    values = np.asarray(mask)
    if values.shape != picture.shape or values.dtype.kind not in "biuf":
        raise InputError(
            f"{name} must be a mask of the shape {picture.shape}, not {values.dtype} {values.shape}"
        )
    return Mask(values != 0, ())
