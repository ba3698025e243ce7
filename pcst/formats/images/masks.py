"""Masks for a picture: the truth to score against, the user's marks, and probabilities."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PIL import Image

from pcst.formats.images.reading import read_picture
from pcst.formats.text.sources import Input
from pcst.model.arrays import Flags, Floats
from pcst.model.errors import InputError
from pcst.model.pixels.picture import Picture, Pixels, upright

_UNSURE = 255  # beside small label numbers, data sets mark with it what is not to be counted
_SMALL_LABELS = 32


class Mask(NamedTuple):
    pixels: Flags
    notes: tuple[str, ...]


def read_marks(file: Input, picture: Picture) -> Mask:
    """White on black, or numbered labels on 0."""
    mask = read_picture(file)
    values, notes = _aligned(mask, picture)
    return Mask(_marked(values), notes)


def read_truth(file: Input, picture: Picture) -> Mask:
    """Like `read_marks`; but where most of the mask is white, it is the dark pixels that count."""
    mask = read_picture(file)
    values, notes = _aligned(mask, picture)
    grey = np.atleast_3d(values).mean(axis=2)
    if grey.min() == grey.max():
        raise InputError("the mask is empty: all its pixels are alike", mask.name)
    marked, top = _marked(values), grey == grey.max()
    if grey.max() == _UNSURE and 0 < grey[~top].max() <= _SMALL_LABELS and not _is_soft(grey):
        notes += (f"{top.sum():,} pixels of the mask are 255 beside small labels; they count as 0",)
        return Mask(marked & ~top, notes)
    if (marked if _is_soft(grey) else top).mean() > 0.5:
        notes += ("most of the mask is white, so its dark pixels are taken as the truth",)
        return Mask(~marked if _is_soft(grey) else ~top, notes)
    return Mask(marked & (grey > grey.min()), notes)


def probabilities_of(evidence: Picture, picture: Picture) -> tuple[Floats, tuple[str, ...]]:
    """Numbers from 0 to 1, or 8 or 16 bits. A map of the picture's proportions is resized to it."""
    if evidence.frames > 1 or np.ptp(np.atleast_3d(evidence.values), axis=2).any():
        cause = "the evidence has several channels or frames; give only that of the thing sought"
        raise InputError(cause, evidence.name)
    values = np.atleast_3d(evidence.values)[..., 0]
    is_scaled = values.dtype in (np.uint8, np.uint16) and values.max() > 1
    values = values / (np.iinfo(values.dtype).max if is_scaled else 1)
    if values.min() < -1e-3 or values.max() > 1 + 1e-3:
        span = f"from {values.min():.4g} to {values.max():.4g}"
        raise InputError(f"probabilities run from 0 to 1, but these run {span}", evidence.name)
    values = (
        values.clip(0, 1) if evidence.missing is None else values.clip(0, 1) * ~evidence.missing
    )
    (rows, columns), (height, width) = values.shape, picture.shape
    if rows == height or abs(columns * height / (rows * width) - 1) > 0.02:
        return _aligned(replace(evidence, values=values), picture)
    resized = Image.fromarray(values.astype(np.float32)).resize(
        (width, height), Image.Resampling.BILINEAR
    )
    return np.asarray(resized, float), (f"the evidence is resized from {columns} × {rows}",)


def _marked(values: Pixels) -> Flags:
    grey = np.atleast_3d(values).mean(axis=2)
    return grey > ((grey.min() + grey.max()) / 2 if _is_soft(grey) else 0)


def _is_soft(grey: Pixels) -> bool:
    """Labels come in even patches. Soft edges and a JPEG's ripples change at every pixel."""
    marked = grey > grey.min()
    between = marked & (grey < grey.max())
    pairs = changes = 0
    for one, other in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
        telling = marked[one] & marked[other] & (between[one] | between[other])
        pairs += int(telling.sum())
        changes += int((telling & (grey[one] != grey[other])).sum())
    return bool(changes > pairs / 3 and len(np.unique(grey[between])) > 2)


def _aligned(mask: Picture, picture: Picture) -> tuple[Pixels, tuple[str, ...]]:
    """Many tools ignore a photo's EXIF orientation, and so draw its mask unturned."""
    turned = upright(mask.values, picture.orientation)
    is_in_doubt = picture.orientation in range(2, 9) and mask.orientation == 1
    cause = "the photo is turned by its EXIF data and the mask is not"
    if mask.shape == picture.shape:
        warning = f"{cause}; the mask is taken to show the upright photo"
        return mask.values, (warning,) * (is_in_doubt and turned.shape == mask.values.shape)
    if is_in_doubt and turned.shape[:2] == picture.shape:
        return turned, (f"{cause}, so the mask is turned alike",)
    sizes = (f"{columns} × {rows}" for rows, columns in (mask.shape, picture.shape))
    raise InputError("the mask is {}, but the image is {}".format(*sizes), mask.name)
