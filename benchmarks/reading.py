"""Reading speed: a million edges a second, and ten times the time for ten times the size."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import pcst
from benchmarks.timing import best_time, print_table
from pcst.formats.graphs.stp import write_stp

SIZES = (200_000, 2_000_000)
Files = dict[str, str]


def sample_files(edge_count: int) -> dict[str, Files]:
    """One random graph in each of the ways measured."""
    rng, size = np.random.default_rng(0), edge_count // 5
    edges = rng.integers(size, size=(edge_count, 2), dtype=np.int32)
    costs, prizes = rng.uniform(1, 100, edge_count).round(6), rng.uniform(0, 100, size).round(6)
    rows = [f"{u},{v},{cost}" for u, v, cost in zip(*edges.T.tolist(), costs.tolist(), strict=True)]
    nodes = [f"{node},{prize}" for node, prize in enumerate(prizes.tolist())]
    numbered = {
        "edges.csv": "\n".join(["source,target,cost", *rows]),
        "nodes.csv": "\n".join(["id,prize", *nodes]),
    }
    quoted = (
        '"gene' + row.replace(",", '","gene', 1).replace(",", '",').replace('""', '"')
        for row in rows
    )
    named = {
        "edges.csv": "\n".join(['"source","target","cost"', *quoted]),
        "nodes.csv": "\ngene".join(["id,prize", *nodes]),
    }
    excel = str.maketrans({",": ";", ".": ",", "\n": "\r\n"})
    instance = pcst.Instance(edges, costs, prizes, labels=range(1, size + 1))
    return {
        "STP": {"graph.stp": write_stp(instance).decode()},
        "CSV": numbered,
        "No header, so the ends are tested": {
            name: text.partition("\n")[2] for name, text in numbered.items()
        },
        "CSV, quoted names": named,
        "CSV, decimal commas": {name: text.translate(excel) for name, text in numbered.items()},
    }


def main() -> None:
    print("## Reading files\n")
    print(
        "`pcst.read` reads random graphs with five edges and one prize a node. Each time is the "
        "best of three. The last column says how many times longer the larger file takes.\n"
    )
    seconds: dict[str, list[float]] = {}
    for edge_count in SIZES:
        for title, files in sample_files(edge_count).items():
            with tempfile.TemporaryDirectory() as folder:
                for name, text in files.items():
                    Path(folder, name).write_bytes(text.encode())
                seconds.setdefault(title, []).append(best_time(partial(pcst.read, folder)))
    print_table(
        ["Format", *(f"Million edges/s at {size:,}" for size in SIZES), "Time ratio"],
        [
            [
                title,
                f"{SIZES[0] / small / 1e6:.2f}",
                f"{SIZES[1] / large / 1e6:.2f}",
                f"{large / small:.1f}",
            ]
            for title, (small, large) in seconds.items()
        ],
    )


if __name__ == "__main__":
    main()
