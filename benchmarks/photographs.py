"""Tracing real photographs with no settings, beside scikit-image: quality, time and memory.

Targets: a mean F1 of 0.58, 0.66, 0.89 and 0.70 on the four families, and within 0.05 of that on
negatives and doubled pictures; 1 s for a crack; 5 s and 1 GB for a retina; on the samples, an F1 at
most 0.02 below that of `contrast`.
"""

import itertools
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps
from scipy import ndimage
from skimage.filters import sato, threshold_otsu

import pcst
from benchmarks import reference
from benchmarks.timing import peak_megabytes, print_table
from pcst.images.centre_lines.graph import centre_lines
from pcst.images.hysteresis import hysteresis
from pcst.images.support import score
from pcst.model.arrays import Flags, Floats
from pcst.paths import SAMPLE_FOLDER

_FAMILIES = ("cracks", "vessels", "handwriting", "membranes")
_OURS, _HELD_OUT = "pcst, no settings", "… on the half not used for fitting"
_LENGTH, _PIECES, _BASELINE_PIECES = ("length",), ("pieces",), ("baseline's pieces",)
_SIGMAS = (1, 2, 3)
_HIGHS = (1.5, 2, 2.5, 3)  # times the low threshold

Scores = dict[object, float]  # F1 by row of the table, or by a baseline and its setting


def photographs(family: str) -> list[Path]:
    paths = sorted((reference.DATA / "images" / family).iterdir())
    return [path for path in paths if not path.stem.endswith("-mask")]


def truth_of(path: Path) -> Flags:
    return np.asarray(Image.open(path.with_name(f"{path.stem}-mask.png")).convert("L")) > 127


def _f1(found: Flags, truth: Flags) -> float:
    return score(found, truth)["f1"]


def _sato_masks(image: Image.Image, is_retina: bool) -> Iterator[tuple[object, Flags]]:
    """It is told that lines are dark; of a retina also the field of view and the green channel."""
    grey = np.asarray(image.getchannel("G") if is_retina else image.convert("L"), np.float32)
    field = np.ones(grey.shape, bool)
    if is_retina:
        field = ndimage.binary_erosion(np.asarray(image).max(axis=2) > 20, iterations=12)
    by_sigma = {sigma: sato(grey, [sigma]) * field for sigma in _SIGMAS}
    for sigmas in ((1,), (2,), (3,), _SIGMAS):
        ridges: Floats = np.maximum.reduce([by_sigma[sigma] for sigma in sigmas])
        inside = ridges[field]
        otsu, mean, spread = threshold_otsu(inside), inside.mean(), inside.std()
        lows = {("otsu", times): times * otsu for times in (0.7, 1, 1.4)}
        lows |= {("spread", times): mean + times * spread for times in (0, 0.5, 1, 1.5, 2, 3)}
        for (rule, low), high in itertools.product(lows.items(), (1.3, 2.2)):
            yield ("sato", sigmas, rule, high), hysteresis(ridges, low, high * low)


def _measure(path: Path) -> Scores:
    image: Image.Image = Image.open(path)
    truth = truth_of(path)
    support = pcst.find_support(image)
    doubled = image.resize((2 * image.width, 2 * image.height), Image.Resampling.BICUBIC)
    scores: Scores = {
        _OURS: _f1(support.mask, truth),
        "… on the negatives": _f1(pcst.find_support(ImageOps.invert(image)).mask, truth),
        "… at twice the size": _f1(
            pcst.find_support(doubled).mask, truth.repeat(2, 0).repeat(2, 1)
        ),
        "pcst, method `contrast`": _f1(pcst.find_support(image, method="contrast").mask, truth),
        "Our prizes under hysteresis, given our size": _f1(support.hysteresis_mask, truth),
    }
    prizes = support.prize_map
    true_length = centre_lines(truth).size("length") if path.parent.name == "cracks" else np.nan
    scores[_LENGTH] = abs(support.length / true_length - 1)
    scores[_PIECES] = support.pieces
    scores[_BASELINE_PIECES] = ndimage.label(support.hysteresis_mask, np.ones((3, 3)))[1]
    for times, high in itertools.product((0.9, 1, 1.15, 1.3), _HIGHS):
        low = times * support.edge_cost
        mask = prizes.raster.at_full_size(hysteresis(prizes.prizes, low, high * low), rounded=True)
        scores["prizes", times, high] = _f1(mask, truth)
    if is_retina := path.parent.name == "vessels":
        image, truth = (
            image.reduce(4),
            np.asarray(Image.fromarray(truth * np.uint8(255)).reduce(4)) > 127,
        )
    return scores | {setting: _f1(mask, truth) for setting, mask in _sato_masks(image, is_retina)}


def _quality() -> None:
    means: dict[object, list[float]] = defaultdict(list)
    for family in _FAMILIES:
        results = [_measure(path) for path in photographs(family)]
        means[_OURS].append(float(np.mean([each[_OURS] for each in results])))
        # The constants were fitted on every other picture, counted through the folders in order.
        before = sum(len(photographs(other)) for other in _FAMILIES if other < family)
        means[_HELD_OUT].append(float(np.mean([x[_OURS] for x in results[1 - before % 2 :: 2]])))
        for key in list(results[0])[1:]:
            means[key].append(float(np.mean([each[key] for each in results])))
    rows = {key: values for key, values in means.items() if isinstance(key, str)}
    for baseline, title in (
        ("prizes", "Our prizes under hysteresis"),
        ("sato", "scikit-image, Sato"),
    ):
        tried = np.array(
            [x for key, x in means.items() if isinstance(key, tuple) and baseline in key]
        )
        rows[f"{title}, best single setting"] = tried[tried.sum(axis=1).argmax()].tolist()
        rows[f"{title}, best for each family"] = tried.max(axis=0).tolist()
    print(
        "The next table gives the mean F1 against the masks published with CrackForest (Shi et "
        "al.), CHASE_DB1 (Kingston University and St George's), DIBCO and ISBI 2012. The last "
        "five rows are baselines, with the settings that are best on these very pictures. Sato's "
        "filter, followed by hysteresis, is told the polarity; of the retinas it gets the field "
        "of view and the green channel, at a quarter of the size.\n"
    )
    print_table(
        ["Mean F1", *map(str.capitalize, _FAMILIES)],
        [[title, *(f"{f1:.3f}" for f1 in values)] for title, values in rows.items()],
    )
    pieces = (" / ".join(f"{x:.1f}" for x in means[key]) for key in (_PIECES, _BASELINE_PIECES))
    print("Mean pieces, by family: {}; under hysteresis of the same size {}.".format(*pieces))
    print(f"A crack's length is off that of its true mask by {means[_LENGTH][0]:.0%} on average.\n")


def _samples() -> None:
    folder, rows = SAMPLE_FOLDER / "images", []
    for path in sorted(set(folder.iterdir()) - set(folder.glob("*-mask.png"))):
        truth = np.asarray(Image.open(folder / f"{path.name.split('-')[0]}-mask.png"))
        masks = (pcst.find_support(path, method=each).mask for each in ("lines", "contrast"))
        rows.append([path.name, *(f"{_f1(mask, truth):.3f}" for mask in masks)])
    print("The generated samples have the following F1 when no size is given.\n")
    print_table(["Sample", "No settings", "Method `contrast`"], rows)


def _timed(paths: list[Path]) -> tuple[float, float]:
    """The slowest file's seconds, and the process's peak megabytes."""
    pcst.find_support(SAMPLE_FOLDER / "images" / "small-light.png")
    seconds = []
    for path in paths:
        start = time.perf_counter()
        pcst.find_support(path).to_dict()
        seconds.append(time.perf_counter() - start)
    return max(seconds), peak_megabytes()


def _speed() -> None:
    rows = []
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for family in ("cracks", "vessels"):
            seconds, peak = pool.submit(_timed, photographs(family)).result()
            rows.append([family.capitalize(), f"{seconds:.2f}", f"{peak:.0f}"])
    print(
        "The time runs from reading the file to having the mask and its centre lines, for the "
        "slowest picture of each kind. Python is already running, and the memory is the whole "
        "process's peak.\n"
    )
    print_table(["Pictures", "Seconds", "Peak MB"], rows)


def main() -> None:
    print("## Photographs\n")
    _speed()  # first, since a new process begins with its parent's peak
    _quality()
    _samples()


if __name__ == "__main__":
    main()
