"""The usual names of columns, best first."""

import re
from collections.abc import Sequence

_PAIRED_STEMS = (
    "node",
    "protein",
    "gene",
    "vertex",
    "id",
    "name",
    "symbol",
    "interactor",
    "city",
    "end",
    "endpoint",
    "preferredname",
    "officialsymbolinteractor",
    "site",
    "point",
    "author",
)
_ENDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("tail", "head"),
    ("source", "destination"),
    ("origin", "destination"),
    ("start", "end"),
    ("parent", "child"),
    ("bait", "prey"),
    ("u", "v"),
    ("i", "j"),
    ("a", "b"),
)
END_NAMES: tuple[tuple[str, str], ...] = (
    *(
        (first + tail, second + tail)
        for tail in ("", "id", "node", "nodeid", "name")
        for first, second in _ENDS
    ),
    *((stem + one, stem + two) for stem in _PAIRED_STEMS for one, two in ("12", "ab", "xy")),
    ("nodefrom", "nodeto"),
)
NAMES: dict[str, tuple[str, ...]] = {
    "cost": ("cost", "costs", "weight", "weights", "length", "distance", "dist", "len"),
    "id": (
        "id",
        "node",
        "nodeid",
        "name",
        "nodename",
        "sharedname",
        "label",
        "vertex",
        "gene",
        "protein",
        "symbol",
        "genesymbol",
        "key",
        "city",
        "site",
        "point",
        "nodes",
    ),
    "prize": (
        "prize",
        "prizes",
        "mwcsweight",
        "score",
        "scores",
        "profit",
        "reward",
        "revenue",
        "penalty",
        "weight",
        "value",
    ),
    "node_cost": ("nodecost", "cost"),
    "terminal": ("terminal", "isterminal", "required", "terminals"),
    "is_root": ("root", "isroot"),
    "x": ("x", "posx", "xpos", "xcoord", "xcoordinate", "easting"),
    "y": ("y", "posy", "ypos", "ycoord", "ycoordinate", "northing"),
    "lat": ("lat", "latitude"),
    "lon": ("lon", "lng", "long", "longitude"),
}
# More of these is better, so they are no costs.
STRENGTH = re.compile("score|confidence|probab|similar|correl|strength|pval|capacity", re.I)
# Numbers that name or count rows.
BOOKKEEPING = re.compile(r"^$|^(unnamed\d*|index|key|no|nr|row|year|su?id|.*id)$")
_GROUP_NAMES = (
    "group",
    "groups",
    "category",
    "categories",
    "skills",
    "genres",
    "facilities",
    "tags",
)
_KNOWN = {name for names in (*NAMES.values(), *END_NAMES, _GROUP_NAMES) for name in names}
_UNIT = re.compile(r"\s*[(\[].*[)\]]\s*$")


def plain_name(name: str) -> str:
    """`edgelength` for `Edge_Length (km)`."""
    return re.sub(r"[\W_]+", "", _UNIT.sub("", name[:200]).casefold())


def is_known(name: str) -> bool:
    return plain_name(name) in _KNOWN


def find_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns of an edge's two ends."""
    names = [plain_name(name) for name in header]
    for first, second in END_NAMES:
        if first in names and second in names:
            return names.index(first), names.index(second)
    return None


def find_all(header: Sequence[str], role: str, loosely: bool = False) -> list[int]:
    """The columns named for a role, best first; `loosely` takes `cost_usd` for `cost` too."""
    words = [
        set(re.split(r"[\W_]+", name.casefold())) if loosely else {plain_name(name)}
        for name in header
    ]
    found = [column for name in NAMES[role] for column, each in enumerate(words) if name in each]
    return list(dict.fromkeys(found))
