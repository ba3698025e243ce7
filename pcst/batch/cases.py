"""The instances of a batch: found in files, folders and archives, or generated."""

import hashlib
import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

from pcst.formats import limits
from pcst.formats.graphs.stp import is_stp
from pcst.formats.hints import NO_HINTS, Hints
from pcst.formats.rasters.esri_ascii import is_esri_ascii
from pcst.formats.reading import read_sources
from pcst.formats.text.sources import Source, is_clutter, open_sources, with_sides_attached
from pcst.model.errors import InputError
from pcst.model.groups import DEFAULT_LAMBDA

IMAGES: tuple[str, ...] = (".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp", ".gif", ".webp")
IMAGES += (".npy", ".pgm", ".ppm", ".avif", ".jp2")
_ALONE = (".stp", ".gr", *IMAGES)
_NETWORKS = (".graphml", ".gml", ".gexf", ".xgmml", ".json", ".cyjs", ".geojson", ".gpkg", ".net")
_GRAPHS = (*_NETWORKS, ".tsp", ".atsp", ".mtx", ".xlsx")  # may take a table
_LAYERS = (".geojson", ".gpkg", ".shp")
_TABLES = (".csv", ".tsv", ".txt", ".sif", ".edges", ".nodes", ".tab", ".dat", ".edgelist")
_ARCHIVES = (".zip", ".tar", ".tgz", ".tar.gz", ".tar.bz2", ".tar.xz")
_PART = re.compile("(edge|link|arc|node|prize|score|vertice|terminal)s?(list|table)?", re.I)
_MASK = re.compile(r"(.+)[-_. ](mask|gt|truth)", re.I)
QUERIES = 10  # drawn for each combination, unless the user says
File = Path | Source


@dataclass(frozen=True)
class Draw:
    """One random query of Sun et al.'s experiments: its groups, its subgraph, or both."""

    groups: int | None
    subgraph: int | None
    by_size: bool
    seed: int
    number: int  # from 1


@dataclass(frozen=True)
class ReadingOptions:
    """How the files of a batch become instances."""

    hints: Hints = NO_HINTS
    root: str | None = None
    groups: tuple[str, ...] = ()
    lambda_: float = DEFAULT_LAMBDA
    image: tuple[tuple[str, Any], ...] = ()  # keywords of `find_support`
    controls: tuple[tuple[str, Any], ...] = ()  # keywords of `with_controls`; sources as typed
    draw: Draw | None = None
    pairs: tuple[tuple[str, str], ...] = ()

    @property
    def is_for_groups(self) -> bool:
        return bool(self.groups or self.draw)

    @property
    def image_method(self) -> str:
        """As in `pcst image`: lines are traced, unless a size is given and no method."""
        from pcst.images.options import SIZES, chosen_method

        return chosen_method(dict(self.image), SIZES, "lines")

    def __repr__(self) -> str:
        """Stored comparisons resume by a digest of this text, so newer fields show only if set."""
        newer = "".join(f", {each!r}" for each in (self.controls, self.draw, self.pairs) if each)
        return (
            f"Recipe(hints={self.hints!r}, root={self.root!r}, groups={self.groups!r}, "
            f"lambda_={self.lambda_!r}, image={self.image!r}{newer})"
        )


@dataclass(frozen=True)
class Case:
    """One instance, not yet read: its files, or the family, size and seed that generate it."""

    name: str
    set: str
    files: tuple[File, ...] = ()
    generated: tuple[str, int, int] | None = None
    truth: File | None = None  # the mask that lies beside an image

    @property
    def is_image(self) -> bool:
        return len(self.files) == 1 and _is_image(self.files[0])

    def loaded(self) -> "Case":
        """With the files' bytes, so that a worker needs no access to this machine's disks."""
        truth = self.truth and _source(self.truth)
        files = (each for file in self.files for each in open_sources(file, unpack=False))
        return replace(self, files=tuple(files), truth=truth)  # a path may bring its .prj

    @property
    def truth_digest(self) -> str:
        return hashlib.sha256(self.truth.data).hexdigest() if isinstance(self.truth, Source) else ""

    def digest(self, *more: object) -> str:
        """Changes with the name, the content of a loaded case, or `more`."""
        digest = hashlib.sha256(repr((self.set, self.name, self.generated, more)).encode())
        for file in self.files:
            for data in (file.data, *file.sides.values()) if isinstance(file, Source) else ():
                digest.update(data)
        return "q" + digest.hexdigest()[:15]  # the letter keeps spreadsheets from seeing a number


def experiment(
    base: ReadingOptions,
    lambdas: Sequence[float],
    group_counts: Sequence[int] = (),
    subgraphs: Sequence[int] = (),
    queries: int = QUERIES,
    seed: int = 0,
    by_size: bool = False,
) -> list[ReadingOptions]:
    """Each combination of the values, `queries` times where something is drawn.

    The queries of one number share their seed, so that they differ only in what varies.
    """
    sizes: Sequence[int | None] = subgraphs or (None,)
    counts: Sequence[int | None] = group_counts or (None,)
    draws: Iterable[Draw | None] = (
        Draw(count, size, by_size, seed, number)
        for size, number, count in product(sizes, range(1, queries + 1), counts)
    )
    draws = draws if group_counts or subgraphs else [None]
    lambdas = lambdas or [DEFAULT_LAMBDA]
    return list(dict.fromkeys(replace(base, draw=d, lambda_=x) for d in draws for x in lambdas))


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

    A case's set is its folder. A mask is no case, but scores the images that it is named after.
    With `whole_folders`, as for group data, a folder is one case.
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
        truths = {} if whole_folders else _truths(folder, files)
        masks = {_named(mask).stem for mask in truths.values()}
        files = [file for file in files if not (_is_image(file) and _named(file).stem in masks)]
        for name, group in [("", files)] if whole_folders else _grouped(files):
            name = name or set_name or _named(group[0]).stem
            seen[set_name, name] += 1
            again = f" ({seen[set_name, name]})" if seen[set_name, name] > 1 else ""
            truth = truths.get(_named(group[0]).stem) if _is_image(group[0]) else None
            cases.append(Case(name + again, set_name, tuple(group), truth=truth))
    return cases


def _truths(folder: str, files: list[File]) -> dict[str, File]:
    """By an image's stem: its mask. `a-mask.png` serves `a.jpg`, and `a-noisy.png` too."""
    images = list(filter(_is_image, files))
    beside: list[File] = []
    if any(isinstance(file, Path) for file in images):
        with suppress(OSError):
            beside = [path for path in sorted(Path(folder).iterdir()) if _is_image(path)]
    named = ((_MASK.fullmatch(_named(file).stem), file) for file in (*beside, *images))
    masks = {found[1]: file for found, file in named if found}
    truths = {}
    for stem in (_named(file).stem for file in images):
        bases = [stem, *(stem[: sign.start()] for sign in re.finditer("[-_. ](?=[^\\W\\d])", stem))]
        if not _MASK.fullmatch(stem) and (known := [base for base in bases if base in masks]):
            truths[stem] = masks[max(known, key=len)]
    return truths


def _is_image(file: File) -> bool:
    return _named(file).suffix in IMAGES


def _named(file: File) -> Source:
    return file if isinstance(file, Source) else Source(str(file), b"")


def _source(file: File) -> Source:
    if isinstance(file, Source):
        return file
    return with_sides_attached(open_sources(file, unpack=False))[0]


def _is_data(file: File) -> bool:
    return _named(file).suffix in (*_ALONE, *_GRAPHS, *_TABLES, ".asc", ".shp")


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
    """The files of one folder, by instance. Each cost raster takes all that may hold sites."""
    sites = [file for file in files if _named(file).suffix not in (*_ALONE, ".asc", ".prj")]
    if sites and (rasters := list(filter(_is_raster, files))):
        others = [file for file in filter(_is_data, files) if file not in (*rasters, *sites)]
        return [*((_named(file).stem, [file, *sites]) for file in rasters), *_grouped(others)]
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
    if len(rest) > 2 and (layer := _leading_layer(parts, rest)):
        return [*groups, (_named(layer).stem, rest)]
    for name, group in parts.items():
        if all(_named(file).suffix in _GRAPHS[:-1] for file in group):
            groups += [(_named(file).stem, [file]) for file in group]
        else:
            groups.append((name, group))
    return groups


def _leading_layer(parts: dict[str, list[File]], files: list[File]) -> File | None:
    """If the files are one map: a layer that asks nothing alone, while others bring the sites."""
    suffixes = {_named(file).suffix for file in files}
    if not suffixes & {*_LAYERS} or suffixes - {*_LAYERS, *_TABLES, ".xlsx"}:
        return None
    lone = [
        file for file, *others in parts.values() if not others and _named(file).suffix in _LAYERS
    ]
    bare = [file for file in lone if not _stands_alone(file)]
    return bare[-1] if bare and (len(bare) < len(files) or ".shp" in suffixes) else None


def _is_raster(file: File) -> bool:
    if _named(file).suffix not in (".asc", ".tif", ".tiff"):
        return False
    from pcst.formats.rasters.geotiff import is_cost_raster  # slow to import

    with suppress(InputError):  # its row will say why it cannot be read
        return is_esri_ascii(source := _source(file)) or is_cost_raster(source)
    return False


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
