"""Generate co-authors in the DBLP format of Sun et al.: `python -m sample_data.make_coauthors`.

Nobody in it exists: the names are colours and birds. The benchmark uses it at DBLP's full size.
"""

from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

FIELDS = (
    "Machine learning",
    "Algorithms",
    "Databases",
    "Computer vision",
    "Networks",
    "Optimisation",
    "Security",
    "Statistics",
    "Distributed systems",
    "Natural language",
    "Graph theory",
    "Software testing",
    "Robotics",
    "Signal processing",
    "Visualisation",
    "Compilers",
    "Bioinformatics",
    "Information retrieval",
    "Cryptography",
    "Game theory",
    "Power grids",
    "Computational geometry",
    "Formal methods",
    "Chip design",
    "Quantum computing",
    "Steiner trees",
)
_COLOURS = (  # noqa: SIM905
    "Amber Ash Auburn Azure Beige Blue Bronze Brown Cobalt Copper Coral Cream Crimson Cyan Ebony "
    "Fawn Gold Green Grey Hazel Indigo Ivory Jade Jet Lemon Lilac Lime Maroon Mauve Mint Navy "
    "Ochre Olive Pearl Pink Plum Red Rose Ruby Russet Rust Sable Saffron Sage Scarlet Sepia "
    "Silver Slate Tan Tawny Teal Umber Violet White Yellow"
).split()
_BIRDS = (  # noqa: SIM905
    "Auk Avocet Bittern Bunting Condor Coot Crane Crow Curlew Dipper Dove Dunlin Eagle Egret "
    "Eider Falcon Finch Fulmar Gannet Godwit Grebe Grouse Gull Harrier Hawk Heron Hoopoe Ibis Jay "
    "Kestrel Kite Lapwing Lark Linnet Magpie Merlin Oriole Osprey Owl Petrel Pipit Plover Puffin "
    "Quail Raven Rook Siskin Snipe Sparrow Stork Swan Swift Tern Thrush Wren"
).split()
_CIRCLE = 25  # most co-authors come from about this many places away in one long row of authors
_LARGEST_TEAM = 6


def _links(random: np.random.Generator, activity: Any, count: int) -> Any:
    """Papers are cliques of a lead, colleagues and strangers; busy authors are drawn more often."""
    size, total = len(activity), np.cumsum(activity)
    pairs = np.empty(0, np.int64)
    leads = np.flatnonzero(random.random(size) < 0.8)
    while len(pairs) < count:
        team_sizes = np.minimum(1 + random.geometric(0.5, len(leads)), _LARGEST_TEAM)
        team = [leads]
        for _ in range(1, _LARGEST_TEAM):
            low, high = (total[np.clip(leads + step, 0, size - 1)] for step in (-_CIRCLE, _CIRCLE))
            strangers = random.random(len(leads)) < 0.2
            low[strangers], high[strangers] = 0, total[-1]
            team.append(np.searchsorted(total, random.uniform(low, high)))
        found = [pairs]
        for first, second in combinations(range(_LARGEST_TEAM), 2):
            u, v = (team[place][team_sizes > second] for place in (first, second))
            found.append((np.minimum(u, v) * size + np.maximum(u, v))[u != v])
        pairs = np.sort(np.concatenate(found))
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        papers = max(count - len(pairs), 0) // 3 + 10
        leads = np.searchsorted(total, np.sort(random.uniform(0, total[-1], papers)))
    return np.column_stack(np.divmod(random.permutation(pairs)[:count], size))


def _fields(random: np.random.Generator, counts: Any, field_count: int) -> Any:
    """Popular fields are far larger, and colleagues share most of theirs."""
    authors = np.repeat(np.arange(len(counts)), counts)
    chance = random.random(len(authors))
    local = random.random(len(authors)) < 0.7
    tastes = random.random((len(counts) // _CIRCLE + 1, 2 * int(counts.mean() + 1)))
    chance[local] = tastes[
        authors[local] // _CIRCLE, random.integers(0, tastes.shape[1], local.sum())
    ]
    fields = (3 * ((field_count + 3) / 3) ** chance**2 - 3).astype(np.int64)
    pairs = np.sort(authors * field_count + fields)
    authors, fields = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], field_count)
    offsets = np.searchsorted(authors, np.arange(len(counts) + 1))
    return pc.binary_join(
        pa.ListArray.from_arrays(offsets, pa.array(fields).cast(pa.string())), ","
    )


def _write(path: Path, header: str, *columns: Any) -> None:
    cells = [pa.array(column).cast(pa.string()) for column in columns]
    lines = pc.binary_join_element_wise(pc.binary_join_element_wise(*cells, "<&>"), "", "\n")
    path.write_bytes(
        f"{header}\n".encode() + lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()]
    )


def write_coauthors(
    folder: Path, authors: int, links: int, fields: Sequence[str], fields_each: float, seed: int = 1
) -> None:
    """Write the three files. Ids are shuffled, so neighbours are far apart in them."""
    random = np.random.default_rng(seed)
    activity = random.lognormal(0, 1.6, authors)
    pairs = _links(random, activity, links)
    degrees = np.bincount(pairs.ravel(), minlength=authors)
    papers = 1 + random.poisson(degrees / 2)
    citations = (papers * random.lognormal(1.2, 1.4, authors)).astype(int)
    breadth = np.sqrt(1 + degrees)
    lists = _fields(random, random.poisson(fields_each * breadth / breadth.mean()), len(fields))
    names = random.permutation([f"{colour} {bird}" for colour in _COLOURS for bird in _BIRDS])
    rows, ids = random.permutation(authors), np.arange(authors)
    folder.mkdir(parents=True, exist_ok=True)
    _write(folder / "generated_coauthors_fields.txt", "Field_ID<&>Name", range(len(fields)), fields)
    _write(
        folder / "generated_coauthors_authors.txt",
        "Author_ID<&>Name<&>Field_IDs<&>Citations<&>Papers",
        ids,
        pa.array(names).take(ids % len(names)),
        lists.take(rows),
        citations[rows],
        papers[rows],
    )
    ends = np.argsort(rows)[pairs]
    _write(folder / "generated_coauthors_links.txt", "Author1_ID<&>Author2_ID", *ends.T.copy())


if __name__ == "__main__":
    write_coauthors(Path(__file__).parent / "groups" / "coauthors", 3_000, 8_000, FIELDS, 1.2)
