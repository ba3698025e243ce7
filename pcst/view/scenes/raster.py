"""How the cells of a cost raster are shaded, in the player and the stills alike."""

import numpy as np

from pcst.model.arrays import Bytes
from pcst.model.raster import Raster
from pcst.view.style import STYLE

_SAMPLE = 10_000


def shades(raster: Raster) -> Bytes:
    """By node: an opacity. It goes by the cost's rank, so that a few dear cells pale no others."""
    costs = raster.cell_costs
    sample = np.append(costs[:: len(costs) // _SAMPLE + 1], [costs.min(), costs.max()])
    levels, counts = np.unique(sample, return_counts=True)
    # Half by the rank among the cells, and half among the levels, which sets rare classes apart.
    ranks = (counts.cumsum() - counts / 2) / len(sample) + np.linspace(0, 1, len(levels))
    opacities = np.interp(ranks, [ranks[0], ranks[-1] + 1e-9], STYLE.CELL_OPACITY_RANGE)
    return np.interp(costs, levels, opacities).astype(np.uint8)
