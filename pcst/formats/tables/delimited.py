"""Split CSV, TSV and space-separated text into cells.

Arrow's string kernels do the work. Its CSV reader would be no faster, and knows neither the line
of a row, nor comments, nor rows of different lengths.
"""

import re
from collections import Counter

import numpy as np
import pyarrow.compute as pc

from pcst.formats.tables import column_names
from pcst.formats.tables.cells import (
    SHEET_ERRORS,
    Cells,
    Numbers,
    Strings,
    as_numpy,
    strings,
    strings_between,
    take,
    text_offsets,
)
from pcst.formats.text.decoding import Text
from pcst.formats.text.writing import FORMULA_START
from pcst.model.errors import InputError

_COMMENT = re.compile(r"\s*(#|%|//|```)")
_DECLARED = re.compile(rb'"?sep=([ -~\t])"?\n', re.IGNORECASE)  # Excel's own first line
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_NUMBER = re.compile(r"[^,]*|\s*[-+−]?[\d. ]*,\d+([eE][-+]?\d+)?\s*")
# Inside quotes, separators and line ends are swapped for bytes that text never holds.
_STAND_INS = "\x01\x02\x03"  # for a line end, a tab and the separator
_SAMPLE_BYTES = 1 << 18
_SAMPLE_LINES = 200
_COMMENTS_KEPT = 1000


def split_text(text: Text, separator: str | None = None) -> Cells:
    """Split at `separator`, where a space stands for any white space, or at the likeliest one.

    Cells are trimmed. Quotes count only with a separator of one character.
    """
    declared = _DECLARED.match(text.data)
    separator = separator or (declared[1].decode() if declared else guess_separator(text))
    quotes = len(separator) == 1 and b'"' in text.data
    data = _hide_quoted(text, separator) if quotes else text.data
    breaks = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n")) + 1
    unfinished = not data.endswith(b"\n")
    bounds = np.concatenate([[0], breaks, [len(data)] * unfinished]).astype(np.int64)
    lines = np.arange(1, len(bounds))
    if data is not text.data:
        hidden = np.flatnonzero(np.frombuffer(data, np.uint8) == ord(_STAND_INS[0]))
        lines += np.searchsorted(hidden, bounds[:-1])

    whole = strings_between(bounds, data)
    if separator == " ":
        rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(whole))
    else:
        rows = pc.split_pattern(whole, separator)
    offsets = as_numpy(rows.offsets).astype(np.int64)
    values = rows.values if separator == " " else pc.ascii_trim_whitespace(rows.values)
    del rows
    starts, widths = offsets[:-1], np.diff(offsets)
    remarks = _comment_rows(data, values, starts)
    if separator == " " and b"#" in data:  # a remark at the end of a row
        marks = np.flatnonzero(as_numpy(pc.is_in(values, strings(["#"]))))
        owners = np.searchsorted(starts, marks, "right") - 1
        within = marks > starts[owners]
        np.minimum.at(widths, owners[within], (marks - starts[owners])[within])
    if quotes:
        values = _unquote(values, separator, data, data is not text.data)
    if b"'" in data:
        values = pc.replace_substring_regex(values, f"^'({FORMULA_START})", r"\1")

    keep = np.diff(text_offsets(values)[offsets]) > 0
    keep[remarks] = False
    keep[0] &= not declared
    comments = {
        int(lines[row]): _without_mark(values.slice(starts[row], widths[row]).to_pylist())
        for row in remarks[:_COMMENTS_KEPT]
    }
    unfinished = unfinished and bool(keep[-1])
    cells = Cells(
        text.name,
        values,
        starts,
        widths,
        lines,
        separator,
        comments,
        unfinished,
        text.notes,
        quotes,
    )
    return cells if keep.all() else cells.only_rows(keep)


def guess_separator(text: Text) -> str:
    """The separator that splits the first lines most regularly."""
    start = b"\n".join(text.data[:_SAMPLE_BYTES].split(b"\n")[:_COMMENTS_KEPT])
    sample = _QUOTED.sub(_plain_word, start.decode(errors="ignore"))
    lines = [line for line in sample.split("\n") if line.strip() and not _COMMENT.match(line)]
    lines = lines[:_SAMPLE_LINES]
    fits = {each: fit for each in "\t;,|" if (fit := _fit(lines, each))}
    if "," in fits and not fits[","][0]:
        rest = lines[len(lines) // 2 :]  # past any title
        for other in (*(each for each in fits if each != ","), None):
            rows = [line.split(other) for line in rest]
            cells = (cell for row in rows for cell in row)
            if min(map(len, rows)) > 1 and all(map(_COMMA_NUMBER.fullmatch, cells)):
                del fits[","]  # the commas are decimal marks
                break
    return max(fits, key=fits.__getitem__, default=" ")


def _plain_word(match: re.Match[str]) -> str:
    return re.sub(r"\W", "", match[0]) or "_"


def _fit(lines: list[str], separator: str) -> tuple[bool, int] | None:
    """Whether the separator gives a header of known names, and how many rows of one length."""
    rows = [line.split(separator) for line in lines]
    first = next((row for row, cells in enumerate(rows) if len(cells) > 1), None)
    if first is None:
        return None
    widths = [len(cells) for cells in rows[first:] if len(cells) > 1]
    named = any(sum(map(column_names.is_known, cells[:50])) > 1 for cells in rows[:20])
    if not named and (2 * len(widths) < len(rows) or 3 * len(widths) < 2 * len(rows[first:])):
        return None
    return named, max(Counter(widths).values())


def _comment_rows(data: bytes, values: Strings, starts: Numbers) -> Numbers:
    marks = [mark for mark in ("#", "%", "//", "```") if mark[0].encode() in data]
    if not marks:
        return np.empty(0, np.int64)
    firsts = take(values, starts)
    found = [as_numpy(pc.starts_with(firsts, mark)) for mark in marks]
    rows = np.flatnonzero(np.logical_or.reduce(found))
    return rows[~as_numpy(pc.is_in(take(firsts, rows), strings(SHEET_ERRORS)))]


def _without_mark(cells: list[str]) -> list[str]:
    first = cells[0].lstrip("#%/ ")
    return [first, *cells[1:]] if first else cells[1:]


def _hide_quoted(text: Text, separator: str) -> bytes:
    """The text with the separators and line ends inside quotes hidden, at the same length."""
    data, mark = text.data, separator.encode()
    ends = re.escape(mark) + (b"\t" if separator == " " else b"") + b"\n"
    padding = b"" if separator == " " else b" \t".replace(mark, b"")
    others = bytes(set(range(256)) - set(b'"\n\t' + mark))
    marks = np.frombuffer(data.translate(None, others), np.uint8)
    places = np.flatnonzero(marks == ord('"'))
    if len(places) % 2 == 0 and (places[1::2] - places[::2] == 1).all():
        return data  # the usual case: between a quote and the next there is only text
    harmless = re.compile(rb'(?:[^"]++|"[^"%b]*+"(?!"))*+' % ends)
    cell = re.compile(rb'"(?:[^"]++|"")*+"')
    plain = b"\n\t" + mark
    swap = bytes.maketrans(plain, _STAND_INS.encode())
    hidden, place = None, 0
    while (match := harmless.match(data, place)) and (place := match.end()) < len(data):
        before = place
        while before and data[before - 1] in padding:
            before -= 1
        opens = before == 0 or data[before - 1] in plain
        quoted = cell.match(data, place) if opens else None
        if opens and (not quoted or b"\n" in quoted[0]):
            line_start = data.rfind(b"\n", 0, place) + 1
            if _COMMENT.match(data[line_start : line_start + 80].decode(errors="ignore")):
                quoted = None
            elif not quoted or data[quoted.end() : quoted.end() + 1] not in plain + b" ":
                cause = "a quotation mark is never closed; is the file cut short?"
                raise InputError(cause, text.name, text.line_at(place))
        if quoted:
            hidden = hidden or bytearray(data)
            hidden[place : quoted.end()] = quoted[0].translate(swap)
        place = quoted.end() if quoted else place + 1
    return bytes(hidden) if hidden else data


def _unquote(values: Strings, separator: str, data: bytes, hidden: bool) -> Strings:
    quoted = pc.and_(pc.starts_with(values, '"'), pc.ends_with(values, '"'))
    if not hidden and 2 * quoted.true_count == np.count_nonzero(
        np.frombuffer(data, np.uint8) == ord('"')
    ):
        return pc.ascii_trim(values, '" \t')  # there are no other quotes to spare
    inner = pc.replace_substring(pc.utf8_slice_codeunits(values, 1, -1), '""', '"')
    values = pc.if_else(quoted, inner, values)
    if hidden:
        for stand_in, plain in zip(_STAND_INS, "\n\t" + separator, strict=True):
            values = pc.replace_substring(values, stand_in, plain)
    return pc.ascii_trim_whitespace(values)
