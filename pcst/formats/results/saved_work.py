"""The editor's work as a JSON file, and as a token for a link."""

import base64
import json
import zlib
from typing import TypeVar

from pcst.model.errors import InputError
from pcst.model.sketch import ALGORITHMS, MOST_NODES, PRUNINGS, Edge, Node, SavedWork, Sketch

FORMAT, VERSION = "pcst-work", 2  # version 2 added the pairs
_MOST_BYTES = 1_000_000
_LARGEST = 1e100

Value = TypeVar("Value")


def _content(work: SavedWork) -> dict[str, object]:
    settings = {"algorithm": work.algorithm, "pruning": work.pruning, "trees": work.trees}
    return {"format": FORMAT, "version": VERSION, **work.sketch.to_dict(), "settings": settings}


def write_work(work: SavedWork) -> str:
    return json.dumps(_content(work), indent=1) + "\n"


def is_work(data: bytes) -> bool:
    return len(data) <= _MOST_BYTES and f'"{FORMAT}"'.encode() in data.replace(b"\0", b"")


def read_work(data: bytes, name: str) -> SavedWork:
    if len(data) > _MOST_BYTES:
        raise InputError("this is too large to be saved work", name)
    try:
        return _work(json.loads(data))
    except json.JSONDecodeError as error:
        raise InputError(f"damaged or cut short: {error.msg}", name, error.lineno) from None
    except InputError as error:
        raise InputError(error.cause, name) from None
    except (ValueError, RecursionError):
        raise InputError("this is not work saved by pcst: it is not JSON text", name) from None


def link_token(work: SavedWork) -> str:
    packed = zlib.compress(json.dumps(_content(work), separators=(",", ":")).encode(), 9)
    return base64.urlsafe_b64encode(packed).decode().rstrip("=")


def read_link(token: str) -> SavedWork:
    unpacker = zlib.decompressobj()
    try:
        data = unpacker.decompress(base64.urlsafe_b64decode(token + "=="), _MOST_BYTES)
    except (ValueError, zlib.error):
        data = b""
    if not unpacker.eof:
        raise InputError("The link is damaged or cut short; ask for it again.")
    return read_work(data, "The link")


def _work(content: object) -> SavedWork:
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError("this is not work saved by pcst")
    version = _whole(content, "version", "the file", 1, 10**9)
    if version > VERSION:
        raise InputError(
            f"it was saved by a newer pcst (format version {version}; this one reads up to "
            f"{VERSION}). Upgrade pcst to open it"
        )
    settings = _field(content, "settings", "the file", dict)
    for name, known in (("algorithm", ALGORITHMS), ("pruning", PRUNINGS)):
        if _field(settings, name, "the settings", str) not in known:
            raise InputError(f"the {name} must be one of {', '.join(known)}")
    trees = _whole(settings, "trees", "the settings", 1, MOST_NODES)
    sketch = read_sketch(content if version > 1 else content | {"pairs": []})
    if sketch.pairs and trees > 1:
        raise InputError("pairs cannot be combined with a number of trees")
    return SavedWork(sketch, settings["algorithm"], settings["pruning"], trees)


def read_sketch(content: object) -> Sketch:
    """Check the nodes, edges, root and pairs, from a file or from the editor."""
    nodes = tuple(
        Node(
            _field(node, "label", where, str),
            _number(node, "x", where, -_LARGEST),
            _number(node, "y", where, -_LARGEST),
            _number(node, "prize", where, 0),
        )
        for where, node in _numbered(content, "node")
    )
    if not 1 <= len(nodes) <= MOST_NODES:
        raise InputError(f"there are {len(nodes)} nodes; the editor holds 1 to {MOST_NODES}")
    if len({node.label for node in nodes}) < len(nodes):
        raise InputError("two nodes have the same label")
    last = len(nodes) - 1
    edges = tuple(
        Edge(
            _whole(edge, "u", where, 0, last),
            _whole(edge, "v", where, 0, last),
            None if _is_null(edge, "cost") else _number(edge, "cost", where, 0),
        )
        for where, edge in _numbered(content, "edge")
    )
    root = None if _is_null(content, "root") else _whole(content, "root", "the file", 0, last)
    pairs = tuple(_pair(pair, where, last) for where, pair in _numbered(content, "pair"))
    sketch = Sketch(nodes, edges, root, pairs)
    sketch.instance()  # refuses pairs beside prizes or a root
    return sketch


def _pair(nodes: object, where: str, last: int) -> tuple[int, ...]:
    if not isinstance(nodes, list) or not all(type(x) is int and 0 <= x <= last for x in nodes):
        raise InputError(f"{where} must be a list of nodes between 0 and {last}")
    return tuple(nodes)


def _numbered(content: object, kind: str) -> list[tuple[str, object]]:
    items = _field(content, f"{kind}s", "the file", list)
    return [(f"{kind} {place}", item) for place, item in enumerate(items, 1)]


def _is_null(owner: object, name: str) -> bool:
    """There and null, which is not the same as missing."""
    return isinstance(owner, dict) and owner.get(name, 0) is None


def _field(owner: object, name: str, where: str, kind: type[Value]) -> Value:
    value = owner.get(name) if isinstance(owner, dict) else None
    if not isinstance(value, kind) or isinstance(value, bool):
        raise InputError(f"damaged: in {where}, {name!r} is missing or of the wrong kind")
    return value


def _number(owner: object, name: str, where: str, least: float) -> float:
    whole = isinstance(owner, dict) and isinstance(owner.get(name), int)
    if not least <= (value := _field(owner, name, where, int if whole else float)) <= _LARGEST:
        raise InputError(f"in {where}, {name!r} must be between {least:g} and {_LARGEST:g}")
    return float(value)


def _whole(owner: object, name: str, where: str, least: int, most: int) -> int:
    if not least <= (value := _field(owner, name, where, int)) <= most:
        raise InputError(f"in {where}, {name!r} must be between {least} and {most}")
    return int(value)
