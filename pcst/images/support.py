"""The connected support of an image, after section 5.3 of Hegde et al."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, cast

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from pcst.images.centre_lines.graph import centre_lines
from pcst.images.centre_lines.widths import is_blurred, mean_width
from pcst.images.hysteresis import hysteresis_of_size
from pcst.images.prizes import PrizeMap
from pcst.images.verdict import Verdict, verdict_on
from pcst.model.arrays import Flags, Indices
from pcst.model.display import DRAWERS
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.pixels.grid import as_nodes, as_picture
from pcst.model.pixels.pixel_size import ONE_PIXEL, PixelSize, measure
from pcst.model.solution import Solution
from pcst.model.words import counted
from pcst.solvers.transformations.size_search import TOLERANCE

_WIDEST_LINE = 1 / 20  # of the picture's side
_SLENDER = 10  # a piece of so many widths is a line, however close up it was taken
_NO_LINES = "what was found is wide for a line; for shapes, use the method contrast"


@dataclass(frozen=True, eq=False, repr=False)
class Support:
    """The pixels that `find_support` found, with their measurements.

    Counts, lengths and masks are in the pixels of the input, even if it was downscaled. A notebook
    shows a support over its image, and `write` saves that picture or the centre lines.

    Attributes
    ----------
    verdict : str
        ``"clear"`` if the pixels stand out from the picture's texture, ``"doubtful"`` if they may
        be texture, and ``"none"`` if nothing was found.
    notes : tuple of str
        What was assumed. Unless the verdict is clear, a note says why and what to try.
    mask : array of bool
        True at the pixels found. It has the rows and columns of the input.
    pixels : int
        The number of those pixels.
    pieces : int
        The number of connected pieces that they form.
    centre_lines : networkx.MultiGraph
        Its nodes are ends and branch points, with ``x``, ``y``, ``kind`` and ``piece``. Its edges
        are the branches between them, with ``length``, ``width`` and ``points``.
    length : float
        The length of all centre lines together, in pixels.
    mean_width : float or None
        The width along the centre lines, in pixels.
    scaled_length : float
        The length in `unit`.
    unit : str
        The unit of the pixel size, or ``"px"`` if that is not known.
    edge_cost : float
        The cost of a step between pixels that gave this answer.
    search : tuple
        If a size was wanted, each edge cost that was tried, with the pixels that it gave.
    threshold_mask : array of bool
        A baseline for comparison: about as many pixels, those of the highest contrast.
    hysteresis_mask : array of bool
        Another baseline: about as many pixels, picked by hysteresis thresholding.
    solution : Solution
        The tree on the grid of pixels, whose nodes are numbered column by column.

    Examples
    --------
    >>> import numpy as np, pcst
    >>> image = np.random.default_rng(0).normal(0, 0.2, (60, 90))
    >>> image[29:32, 5:85] += 1
    >>> support = pcst.find_support(image, pixel_size="0.5mm")
    >>> support.verdict, support.mask.shape
    ('clear', (60, 90))
    >>> round(support.scaled_length, -1), support.unit
    (40.0, 'mm')
    """

    solution: Solution  # on the grid instance, whose nodes run column by column
    edge_cost: float
    prize_map: PrizeMap
    is_open: Flags  # on the grid: neither erased nor outside the region
    wanted: int | None = None
    search: tuple[tuple[float, int], ...] = ()  # each edge cost tried, with its pixels
    pixel_size: PixelSize = ONE_PIXEL

    @property
    def instance(self) -> Instance:
        return cast(Instance, self.solution.instance)

    @cached_property
    def mask(self) -> Flags:
        """Booleans with the input's size and orientation."""
        return self._at_full_size(self.solution.node_indices)

    @property
    def pixels(self) -> int:
        return int(np.count_nonzero(self.mask))

    @property
    def pieces(self) -> int:
        return len(self.solution.node_indices) - len(self.solution.edge_indices)

    @cached_property
    def centre_lines(self) -> nx.MultiGraph:
        """Ends and branch points (`x`, `y`, `kind`, `piece`), and the branches between them
        (`length`, `width`, `points`)."""
        raster = self.prize_map.raster
        return centre_lines(self._on_grid(self.solution.node_indices), raster.scale, raster.box[:2])

    @property
    def length(self) -> float:
        """Of all centre lines together."""
        return float(self.centre_lines.size("length"))

    @property
    def unit(self) -> str:
        """Of `scaled_length`. It is "px" unless the size of a pixel is known."""
        return self.pixel_size.unit

    @property
    def scaled_length(self) -> float:
        return self.length * self.pixel_size.side

    @property
    def mean_width(self) -> float | None:
        """Measured along the centre lines, in pixels."""
        return mean_width(self.centre_lines)

    @cached_property
    def is_blurred(self) -> bool:
        """Whether blur makes up most of `mean_width`, so that the lines may be thinner."""
        found, width = self._on_grid(self.solution.node_indices), self.mean_width
        scale, shown = self.prize_map.raster.scale, self.prize_map.contrast
        if self.prize_map.method in ("strokes", "evidence"):  # probabilities hide the blur
            shown = self.prize_map.seen - np.median(self.prize_map.seen)
            shown = -shown if self.prize_map.polarity == "dark" else shown
        return width is not None and is_blurred(found, shown, width / scale)

    @cached_property
    def _verdict(self) -> Verdict:
        if self.prize_map.method == "lines" and self._is_wide:
            return Verdict("doubtful", _NO_LINES)
        return verdict_on(self._on_grid(self.solution.node_indices), self.prize_map)

    @property
    def verdict(self) -> str:
        """`clear`, `doubtful` or `none`. Unless it is clear, a note says why and what to try."""
        return self._verdict.word

    @property
    def _size_on_grid(self) -> int:
        """What the baselines are asked for."""
        if self.wanted:
            return max(1, round(self.wanted / self.prize_map.raster.scale**2))
        return len(self.solution.node_indices)

    @cached_property
    def threshold_nodes(self) -> Indices:
        """For comparison: as many pixels of the highest contrast, connected or not."""
        contrast = as_nodes(np.where(self.is_open, self.prize_map.contrast, -np.inf))
        size = min(self._size_on_grid, int(self.is_open.sum()))
        return np.argpartition(-contrast, size - 1)[:size].astype(np.int32)

    @property
    def threshold_mask(self) -> Flags:
        return self._at_full_size(self.threshold_nodes)

    @cached_property
    def hysteresis_nodes(self) -> Indices:
        """For comparison: about as many pixels, from the same prizes under two thresholds."""
        mask = hysteresis_of_size(self.prize_map.prizes * self.is_open, self._size_on_grid)
        return np.flatnonzero(as_nodes(mask)).astype(np.int32)

    @property
    def hysteresis_mask(self) -> Flags:
        return self._at_full_size(self.hysteresis_nodes)

    @property
    def _is_wide(self) -> bool:
        if not self.length:
            return False
        width = self.pixels / self.length
        is_slender = self.length >= _SLENDER * width * self.pieces
        return width > _WIDEST_LINE * math.sqrt(self.mask.size) and not is_slender

    @property
    def notes(self) -> tuple[str, ...]:
        notes = self.prize_map.raster.notes + self.prize_map.notes + self._notes_on_size
        return (*notes, self._verdict.advice) if self._verdict.advice else notes

    @property
    def _notes_on_size(self) -> tuple[str, ...]:
        if not self.wanted or abs(self.pixels / self.wanted - 1) <= TOLERANCE:
            return ()
        sizes = [size for _, size in self.search]
        below = max((size for size in sizes if size < self.wanted), default=None)
        above = min((size for size in sizes if size > self.wanted), default=None)
        if self.solution.status in ("stopped", "time_limit"):
            cause = "the search was cut short"
        elif below and above:
            cause = f"the size jumps past {self.wanted:,}, from {below:,} to {above:,} pixels"
        else:
            cause = f"no edge cost gives {self.wanted:,} pixels"
        return (f"{cause}; the nearest found has {self.pixels:,}",)

    def scores(self, truth: ArrayLike) -> dict[str, dict[str, float]]:
        """Compare the support and its two baselines with a true mask.

        Parameters
        ----------
        truth : array of bool
            True at the pixels that should be found. It has the shape of `mask`.

        Returns
        -------
        dict
            For each of ``"support"``, ``"hysteresis"`` and ``"threshold"``, a dict with
            ``"precision"``, ``"recall"`` and ``"f1"``.

        Examples
        --------
        >>> import numpy as np, pcst
        >>> image = np.random.default_rng(0).normal(0, 0.2, (60, 90))
        >>> image[29:32, 5:85] += 1
        >>> truth = np.zeros(image.shape, bool)
        >>> truth[29:32, 5:85] = True
        >>> pcst.find_support(image, pixels=240).scores(truth)["support"]["f1"] > 0.9
        True
        """
        truth = np.asarray(truth, bool)
        if truth.shape != self.mask.shape:
            raise InputError(f"the true mask has the shape {truth.shape}, not {self.mask.shape}")
        return {
            "support": score(self.mask, truth),
            "hysteresis": score(self.hysteresis_mask, truth),
            "threshold": score(self.threshold_mask, truth),
        }

    def to_dict(self) -> dict[str, Any]:
        """Give the measurements as plain values, ready for ``json.dumps``.

        Returns
        -------
        dict
            What ``pcst image --json`` prints.

        Examples
        --------
        >>> import numpy as np, pcst
        >>> image = np.random.default_rng(0).normal(0, 0.2, (60, 90))
        >>> image[29:32, 5:85] += 1
        >>> figures = pcst.find_support(image).to_dict()
        >>> figures["polarity"], figures["pieces"]
        ('bright', 1)
        """
        (rows, columns), prize_map = self.mask.shape, self.prize_map
        kinds = [kind for _, kind in self.centre_lines.nodes(data="kind")]
        return self.solution.summary() | {
            "verdict": self.verdict,
            "pixels": self.pixels,
            "edge_cost": self.edge_cost,
            "pieces": self.pieces,
            "piece_cost": self.instance.controls.tree_cost,
            "length": self.length,
            "mean_width": self.mean_width,
            "blurred": self.is_blurred,
            "unit": self.unit,
            "scaled_length": self.scaled_length,
            "scaled_width": self.mean_width and self.mean_width * self.pixel_size.side,
            "branches": self.centre_lines.number_of_edges(),
            "branch_points": kinds.count("branch"),
            "wanted_pixels": self.wanted,
            "width": columns,
            "height": rows,
            "downscale": prize_map.raster.scale,
            "method": prize_map.method,
            "polarity": prize_map.polarity,
            "channel": prize_map.channel,
            "line_width": prize_map.measures and prize_map.measures.width,
            "search": [list(trial) for trial in self.search],
            "notes": list(self.notes),
        }

    def _on_grid(self, nodes: Indices) -> Flags:
        chosen = np.zeros(self.is_open.size, bool)
        chosen[nodes] = True
        return as_picture(chosen, self.is_open.shape)

    def _at_full_size(self, nodes: Indices) -> Flags:
        raster = self.prize_map.raster
        mask = raster.at_full_size(self._on_grid(nodes), rounded=bool(self.prize_map.measures))
        return mask if self.is_open.all() else mask & raster.at_full_size(self.is_open)

    def describe(self) -> str:
        """The verdict and the main figures, in one line."""
        sizes = f"{counted(self.pixels, 'pixel')}, {counted(self.pieces, 'piece')}"
        return f"{self.verdict}, {sizes}, length {measure(self.length, self.pixel_size)}"

    def _repr_html_(self) -> str:
        return str(DRAWERS["support_html"](self))

    def __repr__(self) -> str:
        return f"Support({self.describe()})"


def score(found: Flags, truth: Flags) -> dict[str, float]:
    hits, size, true_size = (int(np.count_nonzero(each)) for each in (found & truth, found, truth))
    return {
        "precision": hits / max(1, size),
        "recall": hits / max(1, true_size),
        "f1": 2 * hits / max(1, size + true_size),
    }
