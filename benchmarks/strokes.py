"""Learning from simulated strokes, which are taken from each picture's true mask.

Give names of kinds to run only those.

Targets: an F1 of 0.80, and 2 s for an update at half a megapixel.
"""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import ndimage

import pcst
from benchmarks.photographs import photographs, truth_of
from benchmarks.timing import print_table
from pcst.formats.images.reading import read_picture
from pcst.images.learning.features import features_of
from pcst.images.learning.probabilities import learnt_prizes
from pcst.images.solving import grid_and_settings, support_of
from pcst.images.support import score
from pcst.model.arrays import Flags
from pcst.model.pixels.strokes import Strokes

KINDS = ("concrete", "asphalt", "masonry", "angiograms", "wires", "roads")

_ROUNDS, _EACH = 3, 2  # and so twelve strokes of the two brushes
_LENGTH, _RADIUS = 40, 2


def with_simulated_strokes(
    trace: Callable[[Flags, Flags], Flags], truth: Flags, seed: int = 0
) -> Flags:
    """The mask after three rounds of four strokes. `trace` takes the two brushes' masks.

    The first strokes fall anywhere, and the later ones on the largest mistakes. No stroke strays
    onto the wrong side of the true outline.
    """
    random = np.random.default_rng(seed)
    like, unlike = np.zeros((2, *truth.shape), bool)
    missed, false = truth, ~truth
    for turn in range(_ROUNDS):
        for brush, wrong, side in ((like, missed, truth), (unlike, false, ~truth)):
            for _ in range(_EACH):
                unmarked = wrong & ~ndimage.maximum_filter(brush, _LENGTH // 2)
                if unmarked.any():
                    density = ndimage.uniform_filter(unmarked.astype(np.float32), 15) * unmarked
                    start = density.argmax() if turn else random.choice(np.flatnonzero(unmarked))
                    brush |= _stroke(int(start), unmarked, random) & side
        found = trace(like, unlike)
        missed, false = truth & ~found, found & ~truth
    return found


def _stroke(start: int, within: Flags, random: np.random.Generator) -> Flags:
    """The straight stroke through a pixel that stays best within a mask."""
    angles = random.uniform(0, np.pi) + np.pi * np.arange(16)[:, None] / 16
    steps = np.arange(_LENGTH) - _LENGTH // 2
    rows, columns = (
        np.clip(np.round(middle + steps * slope).astype(int), 0, side - 1)
        for middle, slope, side in zip(
            divmod(start, within.shape[1]),
            (np.sin(angles), np.cos(angles)),
            within.shape,
            strict=True,
        )
    )
    best = within[rows, columns].sum(axis=1).argmax()
    course = np.zeros(within.shape, bool)
    course[rows[best], columns[best]] = True
    return ndimage.maximum_filter(course, 2 * _RADIUS + 1)


def _measure(path: Path, others: list[Strokes]) -> tuple[float, float, float, Strokes]:
    """F1 with its own strokes and with only `others`; an update's seconds a half megapixel."""
    truth = truth_of(path)
    features = features_of(*grid_and_settings(read_picture(path), {}))
    seconds, strokes = [], []

    def trace(like: Flags | None, unlike: Flags | None) -> Flags:
        start = time.process_time()
        prizes = learnt_prizes(features, like, unlike, others if like is None else ())
        support = support_of(prizes, pcst.Control())
        support.to_dict()
        seconds.append((time.process_time() - start) * 500_000 / truth.size)
        strokes.append(prizes.strokes[-1])
        return support.mask

    carried = score(trace(None, None), truth)["f1"] if others else np.nan
    own = score(with_simulated_strokes(trace, truth), truth)["f1"]
    return own, carried, seconds[-1], strokes[-1]


def main() -> None:
    kinds, columns = sys.argv[1:] or KINDS, []
    for kind in kinds:
        figures, strokes = [], list[Strokes]()
        for path in photographs(kind):
            *row, drawn = _measure(path, strokes[:3] if len(strokes) >= 3 else [])
            figures.append(row)
            strokes.append(drawn)
        own, carried, seconds = np.transpose(figures)
        columns.append([own.mean(), own[1::2].mean(), np.nanmean(carried), np.median(seconds)])
    titles = (
        "F1 with twelve simulated strokes",
        "… on the half not used for fitting",
        "F1 of the last seven, with only the strokes of the first three",
        "CPU seconds of an update, scaled to half a megapixel",
    )
    print("## Learning from strokes\n")
    print(
        "Each picture gets three rounds of four simulated strokes. A stroke is 40 by 5 pixels, "
        "and is cut so that it does not cross the true outline. The later rounds fall on the "
        "largest mistakes.\n"
    )
    rows = zip(titles, np.transpose(columns), strict=True)
    print_table(
        ["", *map(str.capitalize, kinds), "Mean"],
        [[title, *(f"{x:.3f}" for x in (*row, row.mean()))] for title, row in rows],
    )


if __name__ == "__main__":
    main()
