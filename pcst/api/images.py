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

    Given only the image, it traces lines, such as cracks or vessels, and reads their polarity,
    width and number off the picture. Given a size, a cost, `trees` or an option for prizes, it
    takes each pixel's plain contrast as its prize and finds one tree, unless ``method="lines"``
    or a `width` is given too.

    Parameters
    ----------
    image : path, array, Pillow image or Instance
        An array has rows, columns and perhaps channels. An instance must be a grid.
    pixels : int, optional
        The size wanted, in pixels of the input. Give at most one of this and the next two.
    share : float, optional
        The size wanted, as a share of all pixels.
    edge_cost : float, optional
        The cost of a step from one pixel to the next, where the largest prize is 1.
    trees : int, optional
        The number of pieces allowed.
    join : list of points, or list of such lists, optional
        Points (x, y) that must end up in one piece.
    erase : array or path, optional
        A mask of the image's size, of the pixels to leave out.
    region : array or path, optional
        A mask of the only pixels to search.
    like : array or path, optional
        A mask with a few strokes on the thing sought. A classifier learns the prizes from it.
    unlike : array or path, optional
        A mask with a few strokes on other things.
    strokes : path, Support, or list of those, optional
        The strokes of other pictures, to learn from too. `write_strokes` makes such files.
    evidence : array or path, optional
        A probability for each pixel from any other tool, to be taken as the prizes.
    frame : int or str, optional
        Which frame of a stack to use: a number from 1 on, ``"max"``, ``"min"`` or ``"mean"``.
    pixel_size : str, optional
        The side of a pixel, such as ``"0.5mm"``. It overrules a TIFF's own calibration.
    time_limit : float, optional
        The seconds after which the search for a size tries no further edge cost.
    control : Control, optional
        Lets another thread stop the run.
    **options
        Any of the keywords below. All but the first two are the options for prizes.

    Returns
    -------
    Support
        Its `verdict` says whether it stands out from the picture's texture. If a size is wanted,
        it is within 5 % of it, or else the nearest that was found, with a note that says so.

    Other Parameters
    ----------------
    method : str, default "auto"
        ``"lines"`` or ``"contrast"``, as described above.
    width : float, optional
        The usual width of the lines, in pixels. By default it is estimated.
    polarity : str, default "auto"
        Whether the thing sought is ``"bright"`` or ``"dark"``.
    channel : str or int, default "auto"
        ``"grey"``, ``"red"``, ``"green"`` or ``"blue"``, or the number of a TIFF's channel.
    crop : tuple of int, optional
        Use only this part of the image: left, top, right and bottom.
    downscale : int, optional
        Average squares of this many pixels a side. By default it depends on the image's size.
    neighbours : int, default 4
        With 8, diagonal pixels are joined too.
    background : str or float, default "auto"
        For the method ``"contrast"``: by default the background may vary over the image. Give
        ``"flat"`` to take the median of the image, or give its value.
    prize : str, default "intensity"
        For the method ``"contrast"``: ``"square"`` squares each pixel's contrast.
    smoothing : float, optional
        For the method ``"contrast"``: the width of a Gaussian blur, in pixels. By default, noisy
        images are blurred lightly.
    noise : float, default 0
        Gaussian noise to add as an experiment, as a share of the image's range.
    seed : int, default 0
        The seed of that noise.

    References
    ----------
    C. Hegde, P. Indyk and L. Schmidt. A fast, adaptive variant of the Goemans-Williamson
    scheme for the prize-collecting Steiner tree problem. 11th DIMACS Challenge Workshop, 2014.

    Examples
    --------
    A bright line of 3 × 80 pixels lies in noise.

    >>> import numpy as np, pcst
    >>> image = np.random.default_rng(0).normal(0, 0.2, (60, 90))
    >>> image[29:32, 5:85] += 1
    >>> support = pcst.find_support(image)
    >>> support.pieces, round(support.length, -1)
    (1, 80.0)
    >>> pcst.find_support(image, pixels=240).pixels in range(228, 253)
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
    """Save the strokes that a support was learnt from, to use them on other pictures.

    They carry over only to pictures of the same kind, size of line and lighting.

    Parameters
    ----------
    support : Support
        A result of `find_support` that was given ``like``, ``unlike`` or ``strokes``.
    path : str or path
        The JSON file to write. It holds filter values of the marked pixels, not the picture.

    Raises
    ------
    InputError
        If the support was not learnt from strokes, or the file cannot be written.

    Examples
    --------
    >>> import numpy as np, pcst
    >>> image = np.random.default_rng(0).normal(0, 0.2, (60, 90))
    >>> image[29:32, 5:85] += 1
    >>> stroke = np.zeros(image.shape, bool)
    >>> stroke[30, 10:40] = True
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pcst.write_strokes(pcst.find_support(image, like=stroke), f"{folder}/line.json")
    ...     pcst.find_support(image[::-1], strokes=f"{folder}/line.json").pieces
    1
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
