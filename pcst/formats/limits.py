"""How large an input may be. Each limit is checked before the memory is asked for."""

from pcst.model.errors import InputError

MEGABYTE = 1_000_000
FILE_BYTES = 2_000 * MEGABYTE
UNPACKED_BYTES = 2_000 * MEGABYTE  # all members of an archive together
# XML, GML and JSON become Python objects, which take tens of times the text's size.
MARKUP_BYTES = 500 * MEGABYTE
# Real graphs pack at most 20 to 1; small files may pack as well as they like.
PACKING_RATIO = 200
FREELY_UNPACKED_BYTES = 16 * MEGABYTE
ARCHIVE_MEMBERS = 10_000
ARCHIVE_DEPTH = 3
NODES = 20_000_000
UNMENTIONED_NODES = 1_000_000  # that a file may announce beyond one for each of its bytes
LISTED_NODES = 2_000_000  # that a file may announce, where each becomes a Python object
EDGES = 100_000_000
COLUMNS = 2_001  # a matrix of 2,000 nodes, and their names
CELLS = 1_000_000_000
SHEET_CELLS = 20_000_000
POINTS = 1_000_000
COMPLETE_GRAPH_POINTS = 1_000  # more points are joined to their neighbours only


def check_count(
    count: int, limit: int, what: str, file: str | None = None, line: int | None = None
) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what} are more than the limit of {limit:,}", file, line)


def check_announced(nodes: int, size: int, file: str, line: int | None) -> None:
    """A few lines must not cost gigabytes. `size` is the file's, in bytes."""
    check_count(nodes, NODES, "nodes", file, line)
    if nodes > size + UNMENTIONED_NODES:
        cause = f"the file announces {nodes:,} nodes, but is far too short to mention them"
        raise InputError(cause, file, line)


def check_size(size: int, limit: int, what: str, file: str) -> None:
    if size > limit:
        cause = f"{what} {size / MEGABYTE:,.0f} MB; the limit is {limit / MEGABYTE:,.0f} MB"
        raise InputError(cause, file)
