"""The instances of a batch: found in files, folders and archives, or generated."""

import hashlib
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pcst.formats import limits
from pcst.formats.graphs.stp import is_stp
from pcst.formats.hints import NO_HINTS, Hints
from pcst.formats.reading import read_sources
from pcst.formats.text.sources import Source, is_clutter, open_sources
from pcst.model.errors import InputError
from pcst.model.groups import DEFAULT_LAMBDA

IMAGES: tuple[str, ...] = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp")
IMAGES += (".npy", ".pgm", ".ppm", ".avif", ".jp2")
_ALONE = (".stp", ".gr", *IMAGES)
_NETWORKS = (".graphml", ".gml", ".gexf", ".xgmml", ".json", ".cyjs", ".geojson", ".net")
_GRAPHS = (*_NETWORKS, ".tsp", ".atsp", ".mtx", ".xlsx")  # may take a table
_TABLES = (".csv", ".tsv", ".txt", ".sif", ".edges", ".nodes", ".tab", ".dat", ".edgelist")
_ARCHIVES = (".zip", ".tar", ".tgz", ".tar.gz", ".tar.bz2", ".tar.xz")
_PART = re.compile("(edge|link|arc|node|prize|score|vertice|terminal)s?(list|table)?", re.I)
File = Path | Source


@dataclass(frozen=True)
class ReadingOptions:
    """How the files of a batch become instances."""

    hints: Hints = NO_HINTS
    root: str | None = None
    groups: tuple[str, ...] = ()
    lambda_: float = DEFAULT_LAMBDA
    image: tuple[tuple[str, Any], ...] = ()  # keywords of `find_support`

    def __repr__(self) -> str:
        """Stored comparisons resume by a digest of this text, so it must never change."""
        return (
            f"Recipe(hints={self.hints!r}, root={self.root!r}, groups={self.groups!r}, "
            f"lambda_={self.lambda_!r}, image={self.image!r})"
        )


@dataclass(frozen=True)
class Case:
    """One instance, not yet read: its files, or the family, size and seed that generate it."""

    name: str
    set: str
    files: tuple[File, ...] = ()
    generated: tuple[str, int, int] | None = None

    @property
    def is_image(self) -> bool:
        return len(self.files) == 1 and _named(self.files[0]).suffix in IMAGES

    def loaded(self) -> "Case":
        """With the files' bytes, so that a worker needs no access to this machine's disks."""
        return replace(self, files=tuple(map(_source, self.files)))

    def digest(self, *more: object) -> str:
        """Changes with the name, the content of a loaded case, or `more`."""
        digest = hashlib.sha256(repr((self.set, self.name, self.generated, more)).encode())
        for file in self.files:
            digest.update(file.data if isinstance(file, Source) else b"")
        return "q" + digest.hexdigest()[:15]  # the letter keeps spreadsheets from seeing a number


def generated_cases(family: str, sizes: Iterable[int], seeds: int) -> list[Case]:
    from pcst.model.generators import FAMILIES  # SciPy is slow to import

    if family not in FAMILIES:
        raise InputError(f"there is no family {family!r}; choose from {', '.join(FAMILIES)}")
    cases = []
    for size in sizes:
        limits.check_count(size, limits.NODES, "nodes")
        for seed in range(seeds):
            cases.append(Case(f"{family}-{size}-seed-{seed}", family, (), (family, size, seed)))
    return cases


def find_cases(
    inputs: Iterable[str | File], *, whole_folders: bool = False, skip: Sequence[str] = ()
) -> list[Case]:
    """A case for each graph file or image, and for each pair of tables whose names match.

    A case's set is its folder. With `whole_folders`, as for group data, a folder is one case.
    """
    folders: dict[str, dict[str, File]] = defaultdict(dict)
    unwanted = {os.path.abspath(path) for path in skip}
    for given in inputs:
        files = list(_files(given if isinstance(given, Source) else Path(given)))
        if not files:
            name = given.name if isinstance(given, Source) else str(given)
            raise InputError("holds no graph files, tables or images", name)
        for file in files:
            path = file.name if isinstance(file, Source) else os.path.abspath(file)
            if path not in unwanted:
                folders[os.path.dirname(path)][path] = file
    cases, seen = [], Counter[tuple[str, str]]()
    for folder, members in folders.items():
        set_name = re.sub(r"\.(zip|tgz|tar(\.\w+)?)$", "", os.path.basename(folder))
        files = list(members.values())
        for name, group in [("", files)] if whole_folders else _grouped(files):
            name = name or set_name or _named(group[0]).stem
            seen[set_name, name] += 1
            again = f" ({seen[set_name, name]})" if seen[set_name, name] > 1 else ""
            cases.append(Case(name + again, set_name, tuple(group)))
    return cases


def _named(file: File) -> Source:
    return file if isinstance(file, Source) else Source(str(file), b"")


def _source(file: File) -> Source:
    if isinstance(file, Source):
        return file
    return open_sources(file, unpack=False)[0]


def _is_data(file: File) -> bool:
    return _named(file).suffix in (*_ALONE, *_GRAPHS, *_TABLES)


def _files(given: File) -> Iterator[File]:
    if isinstance(given, Path) and os.path.isdir(given):
        for path in sorted(given.rglob("*")):
            wanted = _is_data(path) or path.name.lower().endswith(_ARCHIVES)
            if wanted and path.is_file() and not is_clutter(str(path.relative_to(given))):
                yield from _files(path)
    elif isinstance(given, Path) and not os.path.exists(given):
        raise InputError("cannot be read: no such file or directory", str(given))
    elif given.name.lower().endswith(_ARCHIVES):
        yield from filter(_is_data, open_sources(given))
    else:
        yield given


def _grouped(files: list[File]) -> list[tuple[str, list[File]]]:
    """The files of one folder, by instance."""
    groups: list[tuple[str, list[File]]] = []
    parts: dict[str, list[File]] = defaultdict(list)
    for file in files:
        named = _named(file)
        if named.suffix in _ALONE or (named.suffix not in _GRAPHS and _holds_stp(file)):
            groups.append((named.stem, [file]))
        else:
            words = re.split(r"([\W_]+)", named.stem)
            shared = "".join(word for word in words if not _PART.fullmatch(word))
            parts[re.sub(r"([\W_])[\W_]+", r"\1", shared).strip("_-. ")].append(file)
    rest = [file for group in parts.values() for file in group]
    if len(parts) == len(rest) == 2 and not all(map(_stands_alone, rest)):
        return [*groups, (next(filter(None, parts)), rest)]  # a pair, whatever its names
    for name, group in parts.items():
        if all(_named(file).suffix in _GRAPHS[:-1] for file in group):
            groups += [(_named(file).stem, [file]) for file in group]
        else:
            groups.append((name, group))
    return groups


def _holds_stp(file: File) -> bool:
    if _named(file).suffix in _TABLES and _named(file).suffix not in (".txt", ".dat"):
        return False
    try:
        return is_stp(open_sources(file)[0])
    except InputError:
        return False  # its row will say why


def _stands_alone(file: File) -> bool:
    """Whether a file has both edges and prizes, as a table of points has."""
    try:
        instance = read_sources(open_sources(file))
    except InputError:
        return _named(file).suffix in _GRAPHS[:-1]
    return bool(instance.prizes.any() or len(instance.terminals))
