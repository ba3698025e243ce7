"""Number the distinct names in a column.

Arrow's hash table waits for memory at each name, which was half the time of reading a large table.
Whole-array steps let the processor overlap those waits.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from pcst.formats.tables.cells import Strings, as_numpy, take, text_offsets
from pcst.model.arrays import Indices

_MIXER = np.uint64(0x9E3779B97F4A7C15)
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], np.uint64)
_LONGEST_HASHED = 48
_FEW = 2_000
_BLOCK = 1 << 15  # names hashed at a time, so that the steps stay in the cache


def number_names(cells: Strings) -> tuple[Strings, Indices]:
    """The distinct names in order of appearance, and each cell's place among them."""
    offsets = text_offsets(cells)
    if len(cells) > _FEW and (longest := int(np.diff(offsets).max())) <= _LONGEST_HASHED:
        keys = _small_integers(cells, offsets)
        heads = None
        if keys is None:
            hashes, heads = _hashes(cells, offsets, longest)
            keys = _slots(hashes)
        firsts = np.full(keys.max() + 1, len(cells), np.int32)
        np.minimum.at(firsts, keys, np.arange(len(cells), dtype=np.int32))
        rows = np.sort(firsts[firsts < len(cells)])
        firsts[keys[rows]] = np.arange(len(rows))
        names, places = take(cells, rows), firsts.take(keys)
        # Text has no zero bytes, and the hash loses nothing of the last eight. So a short name is
        # told by its hash, and one of up to 16 bytes by that and its first eight.
        if heads is None or longest <= 8:
            return names, places
        if longest <= 16 and (heads[rows].take(places) == heads).all():
            return names, places
        if pc.all(pc.equal(take(names, places), cells)).as_py():
            return names, places
    encoded = cells.dictionary_encode()
    return encoded.dictionary, as_numpy(encoded.indices)


def index_in(cells: Strings, names: Strings) -> Indices:
    """The place of each cell among the distinct `names`, or -1."""
    places = number_names(pa.concat_arrays([names, cells]))[1][len(names) :]
    return np.where(places < len(names), places, np.int32(-1))


def _hashes(cells: Strings, offsets: NDArray[np.int64], longest: int) -> NDArray[np.uint64]:
    """Two rows: the hash of each name, and that of its first eight bytes."""
    data, both = cells.buffers()[2], np.zeros((2, len(cells)), np.uint64)
    hashes, heads = both
    for first in range(0, len(cells), _BLOCK):
        bounds, block = offsets[first : first + _BLOCK + 1], hashes[first : first + _BLOCK]
        text = data[bounds[0] : bounds[-1]].to_pybytes() + bytes(longest + 8)
        words = np.ndarray(len(text) - 7, "<u8", text, strides=(1,))  # one starting at each byte
        starts, lengths = bounds[:-1] - bounds[0], np.diff(bounds)
        for skipped in range(0, longest, 8):
            block ^= words[starts + skipped] & _MASKS.take(lengths - skipped, mode="clip")
            block *= _MIXER
            block ^= block >> np.uint64(32)
            if not skipped:
                heads[first : first + _BLOCK] = block
    return both


def _slots(hashes: NDArray[np.uint64]) -> NDArray[np.int64]:
    """A small number for each distinct hash. Those that lose their slot go to another table."""
    if not len(hashes):
        return np.empty(0, np.int64)
    bits = max(len(hashes).bit_length() - 2, 4)
    mixed = hashes * _MIXER
    slots = (mixed >> np.uint64(64 - bits)).view(np.int64)
    table = np.empty(1 << bits, np.uint64)
    table[slots] = mixed
    lost = np.flatnonzero(table.take(slots) != mixed)
    slots[lost] = len(table) + _slots(mixed[lost])
    return slots


def _small_integers(cells: Strings, offsets: NDArray[np.int64]) -> NDArray[np.int64] | None:
    """The names' values, if they are small and written in the one plain way: 7, not 007."""
    try:
        cells[:100].cast(pa.int64())  # a failure is slow, so meet it early
        values = as_numpy(cells.cast(pa.int64()))
    except pa.ArrowInvalid:
        return None
    leading = np.frombuffer(cells.buffers()[2], np.uint8).take(offsets[:-1])
    plain = ((leading >= ord("1")) | (np.diff(offsets) == 1)).all()
    return values if plain and values.max() < 4 * len(cells) else None
