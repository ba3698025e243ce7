"""What a data loader pays: a new process to its first answer, and each call on a tiny graph.

Targets: level with the peer from 50 nodes up, within 1.5 times at 20, and 0.45 s for a start.
"""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial

import numpy as np
from pcst_fast import pcst_fast as peer

from benchmarks.timing import best_time, print_table
from pcst.compat import pcst_fast
from pcst.model.arrays import Floats, Integers

_CALL = "pcst_fast([[0, 1]], [2.0, 2.0], [1.0], -1, 1, 'gw', 0)"
_STARTS = {
    "`pcst.compat.pcst_fast`": f"from pcst.compat import pcst_fast; {_CALL}",
    "`pcst.solve`": "import pcst; pcst.solve(pcst.Instance([[0, 1]], [1], [2, 2]))",
    "`pcst_fast`": f"from pcst_fast import pcst_fast; {_CALL}",
    "Only `import numba`": "import numba",
}
_PEAK_AND_LEAVE = """
import os
print(next(x for x in open("/proc/self/status") if "VmHWM" in x).split()[1], flush=True)
os._exit(0)
"""
_QUERIES = 300

Query = tuple[Integers, Floats, Floats]


def _query(size: int, random: np.random.Generator) -> Query:
    """A connected graph with hubs and three edges a node, of equal cost, and eight prizes."""
    later = np.arange(1, size)
    tails = np.concatenate([later, random.integers(0, size, 2 * size)])
    heads = random.random(len(tails)) ** 3 * np.concatenate([later, np.full(2 * size, size)])
    prizes = np.zeros(size)
    prizes[random.choice(size, 8, replace=False)] = np.linspace(0.5, 4, 8)
    return np.column_stack([tails, heads.astype(np.int64)]), prizes, np.full(len(tails), 0.5)


def _answer_all(solve: Callable[..., object], queries: list[Query]) -> None:
    for query in queries:
        solve(*query, -1, 1, "gw", 0)


def _call_row(size: int) -> list[str]:
    random = np.random.default_rng(size)
    queries = [_query(size, random) for _ in range(_QUERIES)]
    ours, theirs = (best_time(partial(_answer_all, each, queries)) for each in (pcst_fast, peer))
    return [f"{size:,}", *(f"{each / _QUERIES * 1e6:.0f}" for each in (ours, theirs))]


def _start_row(title: str, bytecode: str) -> list[str]:
    # An installed package has its bytecode, whatever this shell says about writing it.
    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}
    start = partial(
        subprocess.check_output, [sys.executable, "-c", _STARTS[title] + _PEAK_AND_LEAVE], env=env
    )
    megabytes = int(start() and start()) / 1024
    return [title, f"{best_time(start, least_runs=7):.2f}", f"{megabytes:.0f}"]


def main() -> None:
    print("## Many small calls\n")
    print(
        f"`pcst.compat.pcst_fast` and the `pcst_fast` package each solve {_QUERIES} generated "
        "graphs of each size. The graphs have hubs, three edges a node and eight prizes.\n"
    )
    print_table(["Nodes", "µs a call", "pcst_fast"], map(_call_row, (20, 50, 200, 2000)))
    print(
        "The next times run from the start of a new process to its first answer, with the solvers "
        "already compiled. Each is the best of seven. Most of ours is spent on importing Numba.\n"
    )
    with tempfile.TemporaryDirectory() as bytecode:
        print_table(["Call", "Seconds", "Peak MB"], (_start_row(x, bytecode) for x in _STARTS))


if __name__ == "__main__":
    main()
