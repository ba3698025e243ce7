"""Oriented Gaussian filters, which average along a line and so lift it out of the noise.

They are applied in the Fourier domain, where one transform of the picture serves all angles and a
long filter costs no more than a short one.
"""

import math
from collections.abc import Iterable, Iterator

import numpy as np
from scipy import fft

from pcst.model.arrays import Levels


def blurred_along(
    values: Levels, angles: Iterable[float], across: float, along: float, margin: int = 0
) -> Iterator[Levels]:
    """The picture under a long Gaussian for each angle of its normal, `margin` wider all round."""
    pad = margin + math.ceil(2 * along)
    rows, columns = values.shape
    shape = [fft.next_fast_len(side + 2 * pad, real=True) for side in values.shape]
    padding = [(pad, shape[0] - rows - pad), (pad, shape[1] - columns - pad)]
    spectrum = fft.rfft2(np.pad(values, padding, "symmetric"))
    down = (2 * np.pi * fft.fftfreq(shape[0])[:, None]).astype(np.float32)
    right = (2 * np.pi * fft.rfftfreq(shape[1])).astype(np.float32)
    for angle in angles:
        cos, sin = math.cos(angle), math.sin(angle)
        decay = (across * cos * right + across * sin * down) ** 2
        decay += (along * cos * down - along * sin * right) ** 2
        # Without the cap, tiny floats would slow the transform manyfold.
        blurred = fft.irfft2(spectrum * np.exp(-0.5 * np.minimum(decay, 40)), shape)
        yield blurred[pad - margin : pad + rows + margin, pad - margin : pad + columns + margin]
