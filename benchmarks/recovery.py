"""Recovering a sparse, connected image from Gaussian measurements, beside plain CoSaMP.

Target: 3 measurements for each set pixel, in 2 s.
"""

import time

import numpy as np

import pcst
from benchmarks.timing import print_table
from pcst.images.recovery import cosamp, largest
from pcst.model.arrays import Floats

_SIDE, _SHARE, _TRIALS = 140, 0.03, 4


def scribble(side: int, size: int, seed: int, pen: int = 2) -> Floats:
    """A wandering line of about `size` pixels, with values from 0.5 to 1.5."""
    random, mask = np.random.default_rng(seed), np.zeros((side, side), bool)
    place, heading = np.full(2, side / 2), 0.0
    while mask.sum() < size:
        heading += random.normal(0, 0.3)
        step = np.array([np.sin(heading), np.cos(heading)])
        for axis in (0, 1):  # one at a time, so that the pixels share sides
            if not 0 <= place[axis] + step[axis] <= side - pen:
                heading += np.pi / 2
                break
            place[axis] += step[axis]
            row, column = place.astype(int)
            mask[row : row + pen, column : column + pen] = True
    return mask * random.uniform(0.5, 1.5, mask.shape)


def main() -> None:
    pcst.recover(np.eye(2), [1, 0], (2,), 1)
    rows = []
    for ratio in (2.5, 3, 4, 5):
        ours, plain, seconds = 0, 0, []
        for seed in range(_TRIALS):
            image = scribble(_SIDE, round(_SHARE * _SIDE**2), seed)
            size, signal = int(np.count_nonzero(image)), image.ravel()
            matrix = np.random.default_rng(seed).normal(size=(round(ratio * size), image.size))
            measured = matrix @ signal
            start = time.process_time()
            found = pcst.recover(matrix, measured, image.shape, size)
            seconds.append(time.process_time() - start)
            ours += np.allclose(found.values, image, atol=1e-4)
            found = cosamp(matrix, measured, size, lambda: largest, pcst.Control())
            plain += np.allclose(found.values, signal, atol=1e-4)
        rows.append([f"{ratio:g}", str(ours), str(plain), f"{np.median(seconds):.2f}"])
    print("## Recovery\n")
    print(
        f"The images are generated, with {_SIDE} × {_SIDE} pixels of which {_SHARE:.0%} are set. "
        f"The table counts how many of {_TRIALS} images come back exactly.\n"
    )
    print_table(["Measurements a set pixel", "pcst", "Plain CoSaMP", "CPU seconds of pcst"], rows)


if __name__ == "__main__":
    main()
