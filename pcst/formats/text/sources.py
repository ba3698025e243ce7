"""From paths and uploads to named bytes: folders are listed and archives unpacked, in limits."""

import bz2
import glob
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from typing import IO

from pcst.formats import limits
from pcst.formats.text import split_zips
from pcst.model.errors import InputError, WarningNote

Opener = Callable[[io.BytesIO], io.BufferedIOBase]
_STREAMS: tuple[tuple[re.Pattern[bytes], Opener], ...] = (
    (re.compile(rb"\x1f\x8b"), gzip.open),
    (re.compile(rb"BZh\d1AY&SY"), bz2.open),
    (re.compile(rb"\xfd7zXZ\x00"), lzma.open),
)
_PACKED_SUFFIX = re.compile(r"(\.(gz|bz2|xz|zip|tgz|tar))+$", re.IGNORECASE)
# What the standard library raises on a damaged archive.
_DAMAGE = (
    OSError,
    ValueError,
    OverflowError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)
_CHUNK = 1 << 20
# Files that belong to another of the same stem, by that one's suffix. Indexes are of no use here.
_SIDE_FILES = {".shp": (".shx", ".dbf", ".prj", ".cpg"), ".asc": (".prj",), ".tif": (), ".tiff": ()}
_INDEXES = (
    *(".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".qml", ".fix", ".shp.xml", ".idx"),
    *(".tfw", ".tif.ovr", ".tif.aux.xml", ".tif.xml", ".asc.aux.xml"),
)
_MARKUP = re.compile(
    rb'[\s\xef\xbb\xbf\xfe\xff]*(<[?!]|<g(raph|exf)|\{\s*"|\[\s*\{|(Creator.*\s+)?graph\s*\[)'
)


@dataclass(frozen=True)
class Source:
    """A file's content, and the name by which messages call it."""

    name: str
    data: bytes = field(repr=False)
    notes: tuple[str, ...] = ()  # on what was passed over beside it
    sides: Mapping[str, bytes] = field(default_factory=dict, repr=False, compare=False)  # by suffix

    @property
    def _path(self) -> PurePosixPath:
        return PurePosixPath(_PACKED_SUFFIX.sub("", self.name.replace("\\", "/")))

    @property
    def stem(self) -> str:
        """`roads` for `data/roads.csv.gz`."""
        return self._path.stem

    @property
    def suffix(self) -> str:
        """`.csv` for `data/roads.CSV.gz`."""
        return self._path.suffix.lower()

    @property
    def ascii_start(self) -> bytes:
        """Without its zero bytes and marks, the start of a file is ASCII in any encoding."""
        start = self.data[: 1 << 15].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
        return start.replace(b"\r\n", b"\n").replace(b"\r", b"\n")

    @property
    def is_tiff(self) -> bool:
        return self.data.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"))

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK") and b"xl/workbook" in self.data[-_CHUNK:]


Input = str | os.PathLike[str] | Source | IO[bytes] | IO[str]


def open_sources(*inputs: Input, unpack: bool = True) -> list[Source]:
    """The plain files among and inside paths, folders, archives and open files, in order.

    An .xlsx workbook stays whole, once its unpacked size has passed the limits. The path of any
    part of a split zip brings the parts beside it, and that of a shapefile its `sides`.
    """
    sources = _with_zips_joined(
        [source for each in _with_all_parts(inputs) for source in _load(each)]
    )
    if unpack:
        sources = [plain for each in sources for plain in _Unpacker().open(each)]
    return with_sides_attached(sources) if unpack else sources


def is_clutter(name: str) -> bool:
    """Whether a member of a folder or archive is the system's or a description, not data."""
    parts = PurePosixPath(name.replace("\\", "/")).parts
    if any(part.startswith((".", "__MACOSX", "~$")) and part != ".." for part in parts):
        return True
    return not parts or parts[-1].lower().startswith(("readme", "license", "licence", "thumbs.db"))


def _load(given: Input) -> Iterator[Source]:
    if isinstance(given, Source):
        _check_size(given.name, given.data, len(given.data))
        yield given
    elif isinstance(given, str | os.PathLike):
        yield from _load_path(Path(given))
    elif hasattr(given, "read"):
        name = str(getattr(given, "name", "input"))
        data = given.getvalue() if hasattr(given, "getvalue") else _read_stream(given, name)
        yield from _load(Source(name, data.encode() if isinstance(data, str) else data))
    else:
        raise InputError(f"expected a path or an open file, not {type(given).__name__}")


def _size_limit(start: bytes) -> int:
    """XML, JSON and GML have a lower limit, and show what they are by their first bytes."""
    is_markup = _MARKUP.match(start[:4096].replace(b"\0", b""))
    return limits.MARKUP_BYTES if is_markup else limits.FILE_BYTES


def _check_size(name: str, start: bytes, size: int) -> None:
    limits.check_size(size, _size_limit(start), "the file has", name)


def _with_all_parts(inputs: Sequence[Input]) -> list[Input]:
    paths = [Path(each) for each in inputs if isinstance(each, str | os.PathLike)]
    parts = dict.fromkeys(part for path in paths for part in _other_parts(path) + _sides(path))
    return [*inputs, *(part for part in parts if part not in paths)]


def _other_parts(path: Path) -> list[Path]:
    own = split_zips.part_of(path.name)
    if own is None or not os.path.isfile(path) or not os.access(path, os.R_OK):
        return []
    beside = sorted(path.parent.glob(glob.escape(own[0]) + ".*"))
    parts = [each for each in beside if (split_zips.part_of(each.name) or "_")[0] == own[0]]
    # A whole zip may have the remains of a split one beside it.
    whole = path.suffix.lower() == ".zip" and not split_zips.is_split(path.name, _tail(path))
    return [] if whole else [part for part in parts if part != path]


def _sides(path: Path) -> list[Path]:
    suffixes = _SIDE_FILES.get(path.suffix.lower(), ())
    spellings = ([path.with_suffix(s), path.with_suffix(s.upper())] for s in suffixes)
    return [side for pair in spellings for side in [*filter(os.path.isfile, pair)][:1]]


def with_sides_attached(sources: list[Source]) -> list[Source]:
    by_name = {source.name.lower(): source for source in sources}
    whole, used = [], set[str]()
    for source in sources:
        if source.suffix in _SIDE_FILES:
            stem = source.name.lower().removesuffix(source.suffix)
            found = [suffix for suffix in _SIDE_FILES[source.suffix] if stem + suffix in by_name]
            sides = {suffix: by_name[stem + suffix].data for suffix in found}
            source = replace(source, sides={**source.sides, **sides})
            used |= {stem + suffix for suffix in (*found, *_INDEXES)}
        whole.append(source)
    return [source for source in whole if source.name.lower() not in used]


def _tail(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - _CHUNK))
        return file.read()


def _with_zips_joined(sources: list[Source]) -> list[Source]:
    """The parts of each split zip as one file, in the place of the first."""
    found = [split_zips.part_of(source.name) for source in sources]
    archives: dict[str, dict[int, bytes]] = {}
    for source, part in zip(sources, found, strict=True):
        if part:
            archives.setdefault(part[0], {})[part[1]] = source.data
    whole = []
    for source, part in zip(sources, found, strict=True):
        if part is None or not split_zips.is_split(source.name, source.data):
            whole.append(source)
        elif parts := archives.pop(part[0], None):
            name = part[0].removesuffix(".zip") + ".zip"
            limits.check_size(
                sum(map(len, parts.values())), limits.FILE_BYTES, "the parts have", name
            )
            whole.append(Source(name, split_zips.joined(part[0], parts)))
    return whole


def _load_path(path: Path) -> Iterator[Source]:
    try:
        if path.is_dir():
            members = sorted(p for p in path.iterdir() if p.is_file() and not is_clutter(p.name))
            if not members:
                raise InputError("the folder holds no files", str(path))
            inner = sorted(p.name for p in path.iterdir() if p.is_dir() and not is_clutter(p.name))
            notes = tuple(WarningNote(f"skipped the folder {name}") for name in inner)
            for member in members:
                yield from (replace(source, notes=notes) for source in _load_path(member))
            return
        with path.open("rb") as file:
            _check_size(str(path), file.peek(), path.stat().st_size)
            data = file.read() if path.is_file() else _read_stream(file, str(path))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}".lower(), str(path)) from None
    yield Source(str(path), data)


def _read_stream(file: IO[bytes] | IO[str], name: str) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        content.write(chunk.encode() if isinstance(chunk, str) else chunk)
        limits.check_size(content.tell(), limits.FILE_BYTES, "the input has over", name)
    return content.getvalue()


class _Unpacker:
    """Unpacks one file. Nested archives share its allowance, so that ratios cannot multiply."""

    def __init__(self) -> None:
        self.packed = 0
        self.unpacked = 0
        self.members = 0

    def open(self, source: Source, depth: int = 0) -> list[Source]:
        self.packed = self.packed or len(source.data)
        try:
            members = self._members(source)
        except InputError:
            raise
        except NotImplementedError:
            raise InputError(
                "its way of packing is not read; unpack it first", source.name
            ) from None
        except EOFError:
            raise InputError("the archive is cut short", source.name) from None
        except _DAMAGE as error:
            raise InputError(
                f"the archive is damaged or cut short ({error})", source.name
            ) from None
        if members is None:
            return [source]
        if depth >= limits.ARCHIVE_DEPTH:
            raise InputError(f"archives are nested more than {depth} deep", source.name)
        if not members:
            raise InputError("the archive holds no files", source.name)
        members = _with_zips_joined(members)
        return [plain for member in members for plain in self.open(member, depth + 1)]

    def _members(self, source: Source) -> list[Source] | None:
        if source.data.startswith((b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08PK", b"PK00PK")):
            return self._unzip(source)
        if source.data[257:263] in (b"ustar\0", b"ustar "):
            return self._untar(source)
        for magic, opener in _STREAMS:
            if magic.match(source.data):
                return [Source(source.name, self._inflate(source, opener))]
        return None

    def _allow(self, size: int, name: str, packed: int) -> None:
        limits.check_size(size, limits.UNPACKED_BYTES, "it unpacks to at least", name)
        if size > max(limits.FREELY_UNPACKED_BYTES, limits.PACKING_RATIO * packed):
            raise InputError(
                f"it unpacks to more than {limits.PACKING_RATIO} times its size, which is the "
                "limit; if it is sound, unpack it first",
                name,
            )

    def _inflate(self, source: Source, opener: Opener) -> bytes:
        # A stream does not state its size reliably, so size and ratio are watched on the way.
        packed, plain, size = io.BytesIO(source.data), io.BytesIO(), 0
        with opener(packed) as stream:
            chunk = stream.read(_CHUNK)
            limit = _size_limit(chunk)
            # A gzip file ends with its size. If that is over the limit, the file is too large or
            # cut short. Reading on tells which, and needs to keep nothing.
            is_refused = opener is gzip.open and int.from_bytes(source.data[-4:], "little") > limit
            while chunk:
                size += len(chunk)
                self.unpacked += len(chunk)
                limits.check_size(size, limit, "it unpacks to at least", source.name)
                self._allow(size, source.name, packed.tell())
                self._allow(self.unpacked, source.name, self.packed)
                if not is_refused:
                    plain.write(chunk)
                chunk = stream.read(_CHUNK)
        return plain.getvalue()

    def _admit(self, sizes: list[int], name: str) -> None:
        self.members += len(sizes)
        self.unpacked += sum(sizes)
        limits.check_count(self.members, limits.ARCHIVE_MEMBERS, "files in an archive", name)
        self._allow(self.unpacked, name, self.packed)

    def _unzip(self, source: Source) -> list[Source] | None:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            entries = archive.infolist()
            self._admit([entry.file_size for entry in entries], source.name)
            if any(entry.flag_bits & 1 for entry in entries):
                raise InputError("the archive needs a password; unpack it first", source.name)
            names = archive.namelist()
            if any(name.startswith("xl/workbook") for name in names):
                return None
            if "mimetype" in names and "content.xml" in names:
                raise InputError("OpenDocument is not read; save it as .xlsx or CSV", source.name)
            members = []
            for entry in entries:
                if not is_clutter(entry.filename) and not entry.is_dir():
                    with archive.open(entry) as file:
                        _check_size(f"{source.name}/{entry.filename}", file.peek(), entry.file_size)  # type: ignore[attr-defined]
                        # Asking for the stated size keeps an entry that lies within it.
                        data = file.read(entry.file_size)
                    members.append(Source(f"{source.name}/{entry.filename}", data))
            return members

    def _untar(self, source: Source) -> list[Source]:
        with tarfile.open(fileobj=io.BytesIO(source.data), mode="r:") as archive:
            entries = [entry for entry in archive if entry.isfile() and not is_clutter(entry.name)]
            self.unpacked = max(0, self.unpacked - len(source.data))  # the same bytes again
            self._admit([entry.size for entry in entries], source.name)
            files = ((entry.name, archive.extractfile(entry)) for entry in entries)
            return [Source(f"{source.name}/{name}", file.read()) for name, file in files if file]
