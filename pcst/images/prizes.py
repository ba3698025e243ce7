"""What a method makes of a picture: one prize a pixel."""

import math
from dataclasses import dataclass

from pcst.images.raster import Raster
from pcst.model.arrays import Floats
from pcst.model.pixels.strokes import Strokes


@dataclass(frozen=True)
class Measures:
    """What a method reads off the picture, so that nobody has to give it."""

    width: float  # of the lines, in the input's pixels
    edge_cost: float  # a pixel pays where its prize is higher
    piece_price: float  # in edge costs
    gap_weight: float  # how much more a prize below the edge cost counts than one above it
    dominance: float = math.nan  # of `lines`: how far their polarity outweighs the other


@dataclass(frozen=True, eq=False)
class PrizeMap:
    """Arrays are on the raster's grid."""

    raster: Raster
    neighbours: int
    polarity: str
    channel: str
    seen: Floats  # the channel, with any added noise
    contrast: Floats  # to the background, before smoothing; what a plain threshold ranks
    prizes: Floats
    measures: Measures | None = None
    notes: tuple[str, ...] = ()  # what the method assumed
    method: str = "contrast"  # or lines, strokes or evidence
    strokes: tuple[Strokes, ...] = ()  # that it was learnt from
