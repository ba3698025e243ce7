"""Names for arrays, which say what each holds."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Index = int | np.integer  # one node, edge or item, in whichever width a kernel keeps it
Floats = NDArray[np.float64]  # costs, prizes, times, positions
Indices = NDArray[np.int32]  # nodes, edges, arcs or clusters, by number
Integers = NDArray[np.int64]  # whole costs, keys and counts
Flags = NDArray[np.bool_]  # a yes or no for each item, or each pixel
Bytes = NDArray[np.uint8]  # small codes, and the channels of a picture that is shown
Fates = NDArray[np.int8]  # by node or arc: what the reductions did to it
Levels = NDArray[np.float32]  # one number a pixel
StopFlag = NDArray[np.int32]  # one number; compiled loops leave once it is set
Records = NDArray[Any]  # a structured array
Record = Any  # an item of one; compiled code reads its fields as attributes, unknown to any stub
