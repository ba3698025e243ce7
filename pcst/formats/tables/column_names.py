"""The usual names of columns, best first."""

import re
from collections.abc import Sequence
from functools import lru_cache

Pair = tuple[int, int]


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


def _pairs(text: str) -> list[tuple[str, str]]:
    return [word.partition("/")[::2] for word in text.split()]


_STEMS = _words(
    "node protein gene vertex id name symbol interactor city end endpoint preferredname "
    "officialsymbolinteractor site point author stringid var entrezgeneinteractor idsinteractor"
)
_TAILS = ("", "id", "node", "nodeid", "name", "genesymbol")
_ENDS = _pairs(
    "source/target from/to src/dst src/dest src/tgt tail/head source/destination "
    "origin/destination bait/prey regulator/target tf/target u/v"
)
_VAGUE_ENDS = _pairs("start/end parent/child i/j a/b")  # these may be other things too
_SURE_NAMES = (
    *((first + tail, second + tail) for tail in _TAILS for first, second in _ENDS),
    *((stem + one, stem + two) for stem in _STEMS for one, two in ("12", "ab", "xy")),
    *_pairs("nodefrom/nodeto n1/n2"),
)
_VAGUE_NAMES = [(first + tail, second + tail) for tail in _TAILS for first, second in _VAGUE_ENDS]
_MARKS = (*_ENDS, *_VAGUE_ENDS, *_pairs("0/1 1/2 f/t init/term citing/cited left/right"))
NAMES: dict[str, tuple[str, ...]] = {
    "cost": _words("cost costs weight weights length distance dist len"),
    "edge_prize": _words("prize edgeprize edgescore profit reward"),
    "direction": _words("directed isdirected"),
    "id": _words(
        "id node nodeid name nodename sharedname label vertex gene protein symbol genesymbol key "
        "city site point nodes geneid genes genename proteinid osmid"
    ),
    "prize": _words(
        "prize prizes mwcsweight score scores profit reward revenue penalty weight value"
    ),
    "node_cost": _words("nodecost cost"),
    "terminal": _words("terminal isterminal required terminals"),
    "is_root": _words("root isroot"),
    "x": _words("x posx xpos xposition xcoord xcoordinate easting"),
    "y": _words("y posy ypos yposition ycoord ycoordinate northing"),
    "z": _words("z posz zpos zposition zcoord zcoordinate"),
    "lat": _words("lat latitude"),
    "lon": _words("lon lng long longitude"),
}
# Words that may stand among others in a name, as in `travel time` and `total_demand`.
_LOOSE_NAMES = {
    "cost": _words("km miles metres meters minutes time duration price"),
    "prize": _words("population demand households customers gain benefit"),
}
# Best first; `group1`, `group2` and so on are all taken.
GROUP_TITLES = _words(
    "groups? skills? facilit(y|ies) genres? categor(y|ies) tags? topics? keywords? types? labels?"
)
# More of these is better, so they are no costs. The last line has the channels of STRING.
STRENGTH = re.compile(
    "score|confidence|probab|similar|correl|strength|capacity|affinity|likelihood|reliab|support"
    "|^(conf|prob|sim|corr?|r|r2|rho|pcc|pearson|spearman|jaccard|cosine)$"
    "|^(rating|count|freq|frequency|flow|volume|trips|passengers)$"
    "|coexpression|cooccurr?ence|textmining|^experiment|^database|^homology|fusion$|^neighborhood"
)
_P_VALUE = re.compile(
    r"(?i:(^|[^a-z]|adj|raw)[pq][\W_]*val|fdr|p[\W_]*adj|adj\w*[\W_]*p\b|bonferroni)|[a-z][PQ]Val"
    r"|^(?i:p|q|raw[\W_]*p|pr\W+(t|z|f|chisq)\W*)$"
)
FOLD_CHANGE = re.compile("foldchange|log2?fc|^(fc|lfc)$")
# Numbers that name, count, class or date the rows.
_BOOKKEEPING = re.compile(
    r"(unnamed\d*|index|idx|key|no|nr|row|year|date|chr|chrom|chromosome|zip|postcode|fips|code)?"
    r"|type|class|cluster|layer|line"
    r"|(su|osm|tax|taxon|pm|[fgou]|object|gene|node|edge|link|geo|ogcf|way|row|user|item)?ids?"
    r"|.*(entrez|pubmed|ncbi|accession|identifier|timestamp|zipcode|postalcode|organism).*"
)
_ID_WORD = re.compile(r"(^|[\W_])(?i:ids?|code)($|[\W_])|[a-z](Id|ID)s?($|[^a-z])")
_OTHER_NAMES = _words("group groups category categories skills genres facilities tags")
_KNOWN = {
    name for names in (*NAMES.values(), *_SURE_NAMES, *_VAGUE_NAMES, _OTHER_NAMES) for name in names
}
_UNIT = re.compile(r"\s*[(\[].*[)\]]\s*$")


@lru_cache(maxsize=4096)
def plain_name(name: str) -> str:
    """`edgelength` for `Edge_Length (km)`."""
    return re.sub(r"[\W_]+", "", _UNIT.sub("", name[:200]).casefold())


def is_known(name: str) -> bool:
    return plain_name(name) in _KNOWN


def is_p_value(name: str) -> bool:
    """Whether a column of this name holds p-values, adjusted or not, but not their logarithms."""
    return _P_VALUE.search(name[:200]) is not None and "log" not in name.lower()


def is_bookkeeping(name: str) -> bool:
    """Whether a column of this name holds ids, dates or row numbers, and so no amounts."""
    return bool(_BOOKKEEPING.fullmatch(plain_name(name)) or _ID_WORD.search(name[:200]))


def find_ends(header: Sequence[str], surely: bool = False) -> Pair | None:
    """The columns that have the usual names of an edge's two ends."""
    names = [plain_name(name) for name in header]
    for first, second in _SURE_NAMES if surely else (*_SURE_NAMES, *_VAGUE_NAMES):
        if first in names and second in names:
            return names.index(first), names.index(second)
    return None


def twin_titles(header: Sequence[str]) -> list[Pair]:
    """Columns whose titles differ only in a mark, as `bus0` and `bus1`, or `from_stop` and
    `to_stop`, do."""
    names = {plain_name(name): column for column, name in enumerate(header)}
    twins = (
        (column, names.get(name[: found.start()] + second + name[found.end() :]))
        for name, column in names.items()
        for first, second in _MARKS
        for found in (re.finditer(first, name) if first in name else ())
    )
    runs = {name[:-1] for name in names if name.endswith("3")}  # as of samples s1, s2, s3
    in_runs = {column for name, column in names.items() if name[:-1] in runs}
    return [(one, other) for one, other in twins if other is not None and one not in in_runs]


def find_all(header: Sequence[str], role: str, loosely: bool = False) -> list[int]:
    """The columns named for a role, best first; `loosely` takes `cost_usd` for `cost` too."""
    words = [
        set(re.split(r"[\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold()))
        if loosely
        else {plain_name(name)}
        for name in header
    ]
    words = [each if "per" not in each else set() for each in words]  # a rate is no amount
    names = NAMES[role] + (_LOOSE_NAMES.get(role, ()) if loosely else ())
    found = [column for name in names for column, each in enumerate(words) if name in each]
    if not found and not loosely and role in ("lat", "lon"):
        # `stop_lat` places a row, but `from_lat` beside `to_lat` places the end of an edge.
        found = find_all(header, role, loosely=True)
        return found if len(found) == 1 else []
    return list(dict.fromkeys(found))


def find_titled(header: Sequence[str], patterns: Sequence[str]) -> list[int]:
    """The columns that fit the first pattern that any fits, perhaps with a number after it."""
    titles = [plain_name(title) for title in header]
    for pattern in patterns:
        if found := [i for i, title in enumerate(titles) if re.fullmatch(pattern + r"\d*", title)]:
            return found
    return []
