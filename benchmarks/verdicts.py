"""Further kinds of photograph with no settings: quality, verdicts, and the time for a folder.

Targets: a mean F1 of 0.64 over the first five kinds; the verdict `clear` for at most 2 sound crops
and at least 85 % of the cracked pictures; 40 s for the folder.
"""

import itertools
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import pcst
from benchmarks.photographs import photographs, truth_of
from benchmarks.strokes import KINDS
from benchmarks.timing import print_table
from pcst.images.support import score

_FOLDER_SIZE = 200


def _row(kind: str) -> list[str]:
    scores, verdicts = [], []
    for path in photographs(kind):
        support = pcst.find_support(path)
        verdicts.append(support.verdict)
        if kind != "sound":
            scores.append(score(support.mask, truth_of(path))["f1"])
    means = [f"{np.mean(part):.3f}" if part else "" for part in (scores, scores[1::2])]
    counts = (str(verdicts.count(word)) for word in ("clear", "doubtful", "none"))
    return [kind.capitalize(), *means, *counts]


def _folder_seconds() -> float:
    paths = itertools.cycle(photographs("concrete") + photographs("wires"))
    with tempfile.TemporaryDirectory() as folder:
        for number, path in zip(range(_FOLDER_SIZE), paths, strict=False):
            shutil.copy(path, Path(folder, f"{number}{path.suffix}"))
        words = ["image", folder, "--table", str(Path(folder, "table.csv")), "--jobs", "2"]
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "pcst", *words], check=True, capture_output=True)
        return time.perf_counter() - start


def main() -> None:
    print("## Further kinds, and verdicts\n")
    print(
        "These photographs are traced with no settings. The last three columns count the "
        "verdicts. The row *Sound* is for crops of pavement that hold no crack, so its verdicts "
        "should not be clear.\n"
    )
    print_table(
        ["Kind", "F1", "… on the half not used for fitting", "Clear", "Doubtful", "None"],
        [_row(kind) for kind in (*KINDS, "cracks", "sound")],
    )
    print(
        f"A folder of {_FOLDER_SIZE} pictures of 0.2 megapixels takes {_folder_seconds():.0f} s on "
        "two cores.\n"
    )


if __name__ == "__main__":
    main()
