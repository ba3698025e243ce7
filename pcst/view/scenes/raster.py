"""How the cells of a cost raster are shaded, in the player and the stills alike."""

import numpy as np

from pcst.model.arrays import Bytes
from pcst.model.raster import Raster
from pcst.view.style import STYLE

_SAMPLE = 10_000


def shades(raster: Raster) -> Bytes:
    """By node: an opacity. It goes by the cost's rank, so that a few dear cells pale no others."""
    costs = raster.cell_costs
    levels = np.unique(np.append(costs[:: len(costs) // _SAMPLE + 1], [costs.min(), costs.max()]))
    palest, darkest = STYLE.CELL_OPACITY_RANGE
    return np.interp(costs, levels, np.linspace(palest, darkest, len(levels))).astype(np.uint8)
