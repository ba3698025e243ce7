"""`pcst solve` on a cost raster of a million cells with 100 sites.

Targets: a first tree in 5 s and 1.5 GB, and none dearer than the spanning tree of least-cost paths.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import tifffile

from benchmarks.timing import print_table
from sample_data.make_raster import terrain

SIDE, SITES, CELL_SIZE, WEST, NORTH = 1_000, 100, 30, 500_000, 5_000_000
PRIZE = 2_500  # for which some sites are worth joining and others not


def write_files(folder: Path) -> list[str]:
    rng = np.random.default_rng(0)
    costs = terrain(SIDE, SIDE, 12, rng).astype(np.float32)
    tags: Any = [
        (33550, "d", 3, (CELL_SIZE, CELL_SIZE, 0)),
        (33922, "d", 6, (0, 0, 0, WEST, NORTH, 0)),
        (34735, "H", 12, (1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, 32632)),
    ]
    tifffile.imwrite(folder / "cost.tif", costs, compression="lzw", extratags=tags)
    cells = rng.choice(np.argwhere(costs > 0), SITES) + 0.5
    rows = [f"{WEST + CELL_SIZE * column},{NORTH - CELL_SIZE * row}" for row, column in cells]
    (folder / "sites.csv").write_text("\n".join(["x,y", *rows]))
    return [str(folder / "cost.tif"), str(folder / "sites.csv")]


def solve(*arguments: str) -> tuple[dict[str, Any], float, float]:
    """The answer, and the seconds and megabytes of the whole command."""
    command = [sys.executable, "-m", "pcst", "solve", *arguments, "--json"]
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        answer = json.load(process.stdout)  # type: ignore[arg-type]
        peak = os.wait4(process.pid, 0)[2].ru_maxrss
    megabytes = peak * (1 if sys.platform == "darwin" else 1024) / 1e6
    return answer, time.perf_counter() - started, megabytes


def main() -> None:
    print("## Cost rasters\n")
    print(
        f"`pcst solve` joins {SITES} random sites on a generated GeoTIFF of {SIDE:,} × {SIDE:,} "
        "cells, with hills and lakes. Time and memory are those of the whole command, from its "
        "start to its output, with compiled code in the cache. The saving is against the spanning "
        "tree of least-cost paths between the sites that are joined.\n"
    )
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        files = write_files(Path(folder))
        for flags in ("", f"--prize-all {PRIZE}", "--algorithm gw-polish", "--algorithm auto"):
            answer, seconds, megabytes = min(
                (solve(*files, *flags.split()) for _ in range(2)), key=lambda run: run[1]
            )
            saving, title = answer["spanning_tree"]["saving"], f"`{flags}`" if flags else "none"
            rows.append([title, f"{seconds:.1f}", f"{megabytes:,.0f}", f"{saving:.1%}"])
    print_table(["Flags", "Seconds", "MB", "Saving"], rows)


if __name__ == "__main__":
    main()
