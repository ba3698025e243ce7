"""Join a split zip (.z01, .z02, ..., .zip; or .zip.001, .zip.002, ...) into one that Python reads.

In the former, each offset counts from the start of a part, so the directory has to be rewritten.
"""

import re
import struct
from collections.abc import Sequence
from itertools import accumulate

from pcst.model.errors import InputError

_PART = re.compile(r"(.*)\.(?:z(\d{2,3})|zip\.(\d{3})|zip)$", re.IGNORECASE | re.DOTALL)
_END, _END_64, _ENTRY = b"PK\x05\x06", b"PK\x06\x06", b"PK\x01\x02"
_END_FIELDS = struct.Struct("<4s4H2LH")
_LAST = 10_000  # the number of the part that is called .zip
_UNSET = 0xFFFFFFFF


def part_of(name: str) -> tuple[str, int] | None:
    """The archive that a file of this name may belong to, and its rank among the parts."""
    match = _PART.match(name)
    if match is None:
        return None
    return match[1] + ".zip" * bool(match[3]), int(match[2] or match[3] or _LAST)


def is_split(name: str, data: bytes) -> bool:
    """Whether a file that is named like a part is one."""
    return not name.lower().endswith(".zip") or _count_parts(data) > 1


def _count_parts(data: bytes) -> int:
    """How many parts a zip has, as the end of its last one says."""
    end = data.rfind(_END, max(0, len(data) - (1 << 16) - _END_FIELDS.size))
    return int.from_bytes(data[end + 4 : end + 6], "little") % 0xFFFF + 1 if end >= 0 else 1


def joined(archive: str, parts: dict[int, bytes]) -> bytes:
    """One zip from the parts, by rank."""
    stem = re.split(r"[/\\]", archive)[-1]
    chopped = archive.lower().endswith(".zip")
    ranks = range(1, max(parts) + 1 if chopped else _count_parts(parts.get(_LAST, b"")))
    names = {rank: f"{stem}.{rank:03}" if chopped else f"{stem}.z{rank:02}" for rank in ranks}
    names |= {} if chopped else {_LAST: f"{stem}.zip"}
    if missing := [name for rank, name in names.items() if rank not in parts]:
        cause = f"the archive is split, and lacks {', '.join(missing[:5])}; give all its parts"
        raise InputError(cause, archive if chopped else f"{archive}.zip")
    if not chopped and len(names) == 1:
        raise InputError(f"this part does not belong to {stem}.zip", f"{archive}.z01")
    if chopped:
        return b"".join(parts[rank] for rank in names)
    try:
        return _with_one_directory([parts[rank] for rank in names])
    except (struct.error, IndexError, ValueError):
        cause = "the parts of the archive are damaged, or do not belong together"
        raise InputError(cause, f"{archive}.zip") from None


def _with_one_directory(parts: Sequence[bytes]) -> bytes:
    starts, data = [0, *accumulate(map(len, parts))], b"".join(parts)
    end = data.rindex(_END)
    _, _, part, _, count, size, offset, _ = _END_FIELDS.unpack_from(data, end)
    if (wide := data.rfind(_END_64, max(0, end - 200), end)) >= 0:
        part, _, count, size, offset = struct.unpack_from("<L4Q", data, wide + 20)
    first = starts[part] + offset
    directory, at = bytearray(data[first : first + size]), 0
    for _ in range(count):
        if directory[at : at + 4] != _ENTRY:
            raise ValueError
        packed, plain, name, extra, comment, part = struct.unpack_from("<2L4H", directory, at + 20)
        (offset,) = struct.unpack_from("<L", directory, at + 42)
        if offset == _UNSET:
            fields = directory[at + 46 + name : at + 46 + name + extra]
            offset = _wide_offset(fields, (packed, plain).count(_UNSET))
        struct.pack_into("<H", directory, at + 34, 0)
        struct.pack_into("<L", directory, at + 42, starts[part] + offset)
        at += 46 + name + extra + comment
    ending = _END_FIELDS.pack(_END, 0, 0, count, count, size, first, 0)
    return b"".join([memoryview(data)[:first], directory, ending])


def _wide_offset(fields: bytearray, wide_sizes: int) -> int:
    """Zip64 keeps in an extra field what does not fit: the sizes first, then the offset."""
    at = 0
    while (head := struct.unpack_from("<2H", fields, at))[0] != 1:
        at += 4 + head[1]
    return int(struct.unpack_from("<Q", fields, at + 4 + 8 * wide_sizes)[0])
