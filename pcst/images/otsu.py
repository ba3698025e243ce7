"""Otsu's threshold: the split of a histogram with the largest variance between its two classes."""

import numpy as np

from pcst.model.pixels.picture import Pixels

_BINS = 512


def upper_class(values: Pixels) -> tuple[float, float]:
    """The share of the values above the threshold, and their mean. Negative values count as 0.

    >>> share, mean = upper_class(np.array([0, 1, 0, 9, 1, 0, 11, 1]))
    >>> share, round(mean)
    (0.25, 10)
    """
    counts, edges = np.histogram(
        np.maximum(values, 0), _BINS, (0, float(values.max().clip(0)) or 1)
    )
    below, mass = np.cumsum(counts)[:-1], np.cumsum(counts * (edges[:-1] + edges[1:]) / 2)
    above = values.size - below
    between = (mass[-1] * below / values.size - mass[:-1]) ** 2 / np.maximum(1, below * above)
    split = between.argmax()
    count = max(1, int(above[split]))
    return count / values.size, float(mass[-1] - mass[split]) / count
