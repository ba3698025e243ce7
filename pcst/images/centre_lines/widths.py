"""The mean width of centre lines, and whether the picture is sharp enough to measure it.

Blur makes a thin line wider and fainter, until its apparent width is only that of the blur. Then
its flanks take up most of that width: for a Gaussian profile, the height over the slope at half
height is 0.72 of the full width there. For a sharp line it is one pixel, however wide the line is.
"""

import networkx as nx
import numpy as np

from pcst.model.arrays import Flags, Floats

_WIDEST_FLANK = 0.55  # of the width; more trusts widths that blur has already inflated


def mean_width(lines: nx.MultiGraph) -> float | None:
    """Weighted by length. None if there are no lines."""
    area = sum(line["length"] * line["width"] for *_, line in lines.edges(data=True))
    return round(area / lines.size("length"), 2) if area else None


def is_blurred(found: Flags, contrast: Floats, width: float) -> bool:
    """All three are on the grid."""
    steps = []
    for axis in (0, 1):
        inward = np.diff(found.astype(np.int8), axis=axis)
        steps.append((np.diff(contrast, axis=axis) * inward)[inward != 0])
    across_outline = np.concatenate(steps)
    height = np.quantile(contrast[found], 0.8)
    return bool(len(across_outline) and height > _WIDEST_FLANK * width * across_outline.mean())
