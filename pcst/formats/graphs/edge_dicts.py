"""The edge list that NetworkX writes by default: `A B {'weight': 1.5}`."""

import ast
import re
import warnings

from pcst.formats.graphs.records import record_of
from pcst.formats.tables.table import Table
from pcst.formats.text.decoding import Text, quoted
from pcst.model.errors import InputError

_START = re.compile(rb"\s*(?:#[^\n]*\n\s*)*[^\n{]{3,500}[ \t,;]\{('[^\n]*)?\}[ \t]*(\n|$)")
_NUMPY = re.compile(r"\bnp\.\w+\(([^()]*)\)")


def is_edge_dicts(text: Text) -> bool:
    return _START.match(text.data) is not None


def read_edge_dicts(text: Text) -> Table:
    records, lines = [], []
    for line, content in enumerate(map(str.strip, text.data.decode().split("\n")), 1):
        if not content or content.startswith("#"):
            continue
        front, brace, rest = content.partition("{")
        ends = front[:-1].split(None if front[-1:] in " " else front[-1])
        try:
            with warnings.catch_warnings(action="ignore"):  # about escapes
                attributes = ast.literal_eval(_NUMPY.sub(r"\1", brace + rest))
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            attributes = None
        if len(ends) != 2 or not isinstance(attributes, dict):
            cause = f"expected two names and {{attributes}}, not {quoted(content)}"
            raise InputError(f"{cause}; names with spaces need another delimiter", text.name, line)
        records.append(record_of(attributes) | {"source": ends[0], "target": ends[1]})
        lines.append(line)
    return Table.of_records(text.name, records, lines, "source", "target")
