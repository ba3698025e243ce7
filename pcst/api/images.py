"""`pcst.find_support`."""

import os
from typing import Any

from PIL import Image

from pcst.formats.images.reading import picture_of_image, read_picture
from pcst.images.prizes import prize_map
from pcst.images.support import Support, support_of
from pcst.model.control import Control
from pcst.model.instance import Instance
from pcst.model.picture import Picture, picture_of_array, picture_of_grid
from pcst.solvers import running

__all__ = ["Support", "find_support"]


def find_support(
    image: Any,
    pixels: int | None = None,
    *,
    share: float | None = None,
    edge_cost: float | None = None,
    trees: int = 1,
    time_limit: float | None = None,
    control: Control | None = None,
    **options: Any,
) -> Support:
    """Find the pixels of something thin and connected in a noisy image.

    Parameters
    ----------
    image : a path, an array (rows, columns, perhaps channels), a Pillow image or a grid instance.
    pixels, share, edge_cost : at most one of them. The size wanted, in the input's pixels or as a
        share of them; or the edge cost itself, the largest prize being 1. With none, the size is
        estimated.
    trees : the number of pieces allowed.
    time_limit : seconds after which the search tries no further edge cost.
    **options : `polarity`, `background`, `channel`, `prize`, `neighbours`, `crop`, `downscale`,
        `smoothing`, `noise` and `seed`, as for `pcst image`.

    Returns
    -------
    A `Support` within 5 % of the size wanted, or else the nearest, with a note that says so. For
    its edge cost it is within twice the optimum (Hegde, Indyk and Schmidt, section 5.3).

    Examples
    --------
    >>> import numpy as np
    >>> image = np.random.default_rng(0).normal(0, 0.1, (20, 30))
    >>> image[10, 5:25] += 1
    >>> support = find_support(image, pixels=20)
    >>> support.pixels, bool(support.mask[10, 5:25].all())
    (20, True)
    """
    prizes = prize_map(_as_picture(image), **options)
    running.warm_up("gw")
    control = control or Control()
    with control.running(running.checked_time_limit(time_limit)):
        return support_of(
            prizes, control, pixels=pixels, share=share, edge_cost=edge_cost, trees=trees
        )


def _as_picture(image: Any) -> Picture:
    if isinstance(image, Picture):
        return image
    if isinstance(image, Instance):
        return picture_of_grid(image)
    if isinstance(image, Image.Image):
        return picture_of_image(image)
    if isinstance(image, str | os.PathLike) or hasattr(image, "read"):
        return read_picture(image)
    return picture_of_array(image)
