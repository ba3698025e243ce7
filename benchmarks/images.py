"""`gw` on noisy images: time and memory by size, the size search, and the quality of supports.

Targets: at a megapixel, 5 times the peer's speed in under 1 GB; for the size search, 2 s, and an F1
of 0.9 where the threshold's is near 0.7.
"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
from pcst_fast import pcst_fast

import pcst
from benchmarks.plots import log_plot
from benchmarks.timing import best_time, peak_megabytes, print_table
from pcst.images.solving import prize_map
from pcst.model.pixels.grid import as_nodes, grid_edges
from pcst.model.pixels.picture import picture_of_array
from sample_data.make_images import NOISE, SIZES, handwriting, noisy

_SIDES = (316, 500, 1000, 1414, 2000)
_EDGE_COST = 0.25  # low enough for the noise to percolate, which is the slow case


def _solve(side: int, with_peer: bool) -> tuple[float, float, float]:
    """Seconds, the process's peak megabytes, and the peer's seconds."""
    image = noisy(handwriting((side, side), 7), NOISE["medium"])
    prizes = as_nodes(prize_map(picture_of_array(image), downscale=1).prizes)
    edges = grid_edges(side, side)
    instance = pcst.Instance(edges, np.full(len(edges), _EDGE_COST), prizes)
    seconds = best_time(partial(pcst.solve, instance))
    peak = peak_megabytes()
    peer = partial(pcst_fast, edges.astype(np.int64), prizes, instance.costs, -1, 1, "strong", 0)
    return seconds, peak, best_time(peer, 0, 1) if with_peer else 0.0


def _scaling() -> None:
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        results = {
            side**2 / 1e6: pool.submit(_solve, side, side <= 1000).result() for side in _SIDES
        }
    print(
        "Each row is one solve of generated handwriting in medium noise, in a process of its own. "
        "The memory is that process's peak, Python and Numba included.\n"
    )
    print_table(
        ["Megapixels", "Seconds", "Peak MB", "pcst_fast seconds", "Speed-up"],
        [
            [
                f"{size:.2f}",
                f"{ours:.2f}",
                f"{peak:.0f}",
                *([f"{peer:.2f}", f"{peer / ours:.1f}"] if peer else ["", ""]),
            ]
            for size, (ours, peak, peer) in results.items()
        ],
    )
    series = {
        "gw": [(size, ours) for size, (ours, _, _) in results.items()],
        "pcst_fast": [(size, peer) for size, (_, _, peer) in results.items() if peer],
    }
    log_plot("images", series, ("megapixels", "seconds"), "lines+markers")


def _search() -> None:
    rows = []
    truth = handwriting(SIZES["large"], 7, seed=1)
    for level, noise in NOISE.items():
        bright = noisy(truth, noise, seed=1)
        find = partial(pcst.find_support, pixels=int(truth.sum()))
        support, dark, unblurred = find(bright), find(255 - bright), find(bright, smoothing=0)
        blurred = support.prize_map.prizes
        top = blurred >= np.sort(blurred, axis=None)[-truth.sum()]
        f1s = [each.scores(truth)["support"]["f1"] for each in (support, dark, unblurred)]
        f1s += [support.scores(truth)["threshold"]["f1"], (top & truth).sum() / truth.sum()]
        seconds = best_time(partial(find, bright))
        rows.append([level, f"{seconds:.2f}", len(support.search), *(f"{f1:.3f}" for f1 in f1s)])
    print(
        "The next table times the whole of `find_support` on 160,000 pixels, when it is asked for "
        "the true size. The last three columns separate what the tree does from what the default "
        "blur does.\n"
    )
    header = ["F1, bright", "F1, dark", "Without blur", "Threshold", "Threshold after blur"]
    print_table(["Noise", "Seconds", "Solves", *header], rows)


def main() -> None:
    print("## Images\n")
    _scaling()
    _search()


if __name__ == "__main__":
    main()
