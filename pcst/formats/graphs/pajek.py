"""Pajek's .net. NetworkX's parser knows no lists or line numbers, and loses mixed directions."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from pcst.formats import limits
from pcst.formats.graphs.records import Record, Records
from pcst.formats.tables import column_names
from pcst.formats.tables.network import Network
from pcst.formats.tables.numerals import looks_numeric, plain_value
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import Text, quoted
from pcst.model.errors import InputError, WarningNote

_START = re.compile(rb"^[ \t]*\*vertices[ \t]+\d", re.IGNORECASE | re.MULTILINE)
_VECTOR = re.compile(rb"(?:%.*\n|\s)*+\*vertices +\d+ *(?:\n\s*+[-+.\de]++ *)++\s*", re.IGNORECASE)
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_VALUE_NAMES = {
    name for role in ("prize", "node_cost", "terminal") for name in column_names.NAMES[role]
}


def is_pajek(text: Text) -> bool:
    return _START.search(text.data, 0, 1 << 14) is not None


def read_pajek(text: Text) -> Network | Table:
    """A network; or a vector or partition (.vec, .clu), which has a number for each node."""
    if _VECTOR.fullmatch(text.data) and not text.name.lower().endswith(".net"):
        rows = list(_lines(text))[1:]
        title = "group" if text.name.lower().endswith(".clu") else "prize"
        values = [{"id": str(node), title: words[0]} for node, (_, words) in enumerate(rows, 1)]
        table = Table.of_records(text.name, values, [line for line, _ in rows])
        return replace(table, positional=True)
    records, section, row = Records(text.name), "", 0
    for line, words in _lines(text):
        try:
            if words[0].startswith("*"):
                section, row = _open_section(records, words, section, line, len(text.data)), 0
            elif section == "vertices":
                place = _place(records, words[0])
                records.nodes[place].update(_vertex(words[1:]))
                records.node_lines[place] = line
            elif section in _LINKS:
                row += 1
                for source, target, more in _links(section, words, row, records):
                    ends = {"source": _id(records, source), "target": _id(records, target)}
                    records.add_edge(more | ends, line, one_way=_are_arcs(section, records))
        except InputError as error:
            raise InputError(error.cause, text.name, line) from None
    return replace(records.network(records.distinct_labels(), whole_ids=True), pairs_are_edges=True)


def _lines(text: Text) -> Iterator[tuple[int, list[str]]]:
    for line, content in enumerate(text.data.decode().split("\n"), 1):
        words = [inner or bare for inner, bare in _WORD.findall(content)]
        if words and not words[0].startswith(("%", "#")):
            yield line, words


def _open_section(records: Records, words: list[str], before: str, line: int, size: int) -> str:
    section = words[0][1:].lower()
    if section == "vertices" and before == "skipped":
        return before
    if section in ("vertices", "network") and records.nodes:
        raise InputError("the file holds a second network; give each a file of its own")
    if section == "vertices":
        if len(words) < 2 or not re.fullmatch("[0-9]{1,18}", words[1]):
            raise InputError("*Vertices must be followed by a count")
        limits.check_count(int(words[1]), limits.LISTED_NODES, "nodes")
        limits.check_announced(int(words[1]), size, records.file, line)
        if len(words) > 2 and re.fullmatch("[0-9]{1,18}", words[2]):
            records.graph["first mode"] = words[2]
        for node in range(int(words[1])):
            records.add_node({"id": str(node + 1)}, line)
    elif section not in (*_LINKS, "network"):
        records.notes.append(WarningNote(f"skipped {quoted(' '.join(words))} at line {line}"))
        return "skipped"
    return section


def _are_arcs(section: str, records: Records) -> bool:
    two_modes = "first mode" in records.graph
    return section.startswith("arcs") or (section == "matrix" and not two_modes)


def _place(records: Records, word: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", word) or not 1 <= int(word) <= len(records.nodes):
        raise InputError(f"node {quoted(word)} is unknown: the nodes are 1 to {len(records.nodes)}")
    return int(word) - 1


def _id(records: Records, word: str) -> str:
    return str(_place(records, word) + 1)


def _vertex(words: list[str]) -> Record:
    """A label, coordinates with y pointing down, and pairs such as `ic Red` or `prize 5`."""
    record = {"label": words[0]} if words else {}
    count = next((i for i, word in enumerate(words[1:]) if not looks_numeric(word)), len(words) - 1)
    if count >= 2:
        record |= dict(zip("xyz", words[1 : count + 1], strict=False))
        record["y"] = record["y"][1:] if record["y"].startswith("-") else "-" + record["y"]
    pairs = pairwise(words[1:])
    return record | {key: value for key, value in pairs if key.lower() in _VALUE_NAMES}


def _links(
    section: str, words: list[str], row: int, records: Records
) -> Iterator[tuple[str, str, Record]]:
    if section == "matrix":
        first_mode = int(records.graph.get("first mode", 0))  # these are the rows alone
        if len(words) != (size := len(records.nodes) - first_mode):
            raise InputError(f"the matrix has {size} columns, but this row has {len(words)}")
        for column, word in enumerate(words, first_mode + 1):
            if word != "-" and plain_value(word) != 0:
                yield str(row), str(column), {"weight": word}
    elif section.endswith("list"):
        yield from ((words[0], word, {}) for word in words[1:])
    elif len(words) < 2:
        raise InputError(f"expected two nodes, not {quoted(words[0])}; is the file cut short?")
    else:
        weighted = len(words) > 2 and not words[2][:1].isalpha()
        pairs = pairwise(words[2:])
        more = {key: value for key, value in pairs if key.lower() in column_names.NAMES["cost"]}
        yield words[0], words[1], ({"weight": words[2]} if weighted else {}) | more
