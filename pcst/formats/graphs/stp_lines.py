"""Sort the lines of an STP file by keyword, taking long runs of one keyword in bulk."""

import json
import re
from dataclasses import dataclass, field
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from pcst.formats import limits
from pcst.formats.text.decoding import Text, quoted
from pcst.model.arrays import Floats
from pcst.model.errors import InputError, WarningNote
from pcst.model.instance import LARGEST_NUMBER

_MOST_AXES = 20  # a coordinate line has a D for each, though not every writer counts them
# For each keyword: how many node numbers lead its line, how many numbers it may have, its form.
_FORMS = {
    "E": (2, (2, 3), "E node node cost"),
    "A": (2, (3, 4), "A node node cost"),
    "AA": (2, (4,), "AA node node cost cost"),
    "T": (1, (1, 2), "T node"),
    "TP": (1, (2,), "TP node prize"),
    "ROOT": (1, (1,), "Root node"),
    "ROOTP": (1, (1,), "RootP node"),
    "NW": (0, (1,), "NW cost"),
} | {
    "D" * axes: (1, tuple(range(2, _MOST_AXES + 2)), "DD node x y")
    for axes in range(1, _MOST_AXES + 1)
}
_COUNT_LIMITS = {
    "NODES": limits.NODES,
    "EDGES": limits.EDGES,
    "ARCS": limits.EDGES,
    "TERMINALS": limits.NODES,
}
_READ_SECTIONS = ("GRAPH", "TERMINALS", "COORDINATES", "NODEWEIGHTS")
_UNSOLVED = {
    "MAXIMUMDEGREES": "degree limits",
    "MD": "degree limits",
    "HOPLIMIT": "hop limits",
    "HOPCONSTRAINT": "hop limits",
    "BUDGET": "budgets",
    "OBSTACLES": "obstacles",
    "GROUPS": "groups in STP files",
    "TB": "budgets",
}
_RUN_BYTES = 1 << 20
_SHORT_RUN_BYTES = 200
_WORTH_ARROW_BYTES = 4_000_000  # it parses three times as fast, but takes a moment to import
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.I | re.ASCII)
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
LABELS_MARK = "#pcst-labels"


@dataclass(frozen=True)
class Rows:
    """The lines that have one keyword and the same count of numbers."""

    lines: NDArray[np.int64]
    numbers: Floats

    def __len__(self) -> int:
        return len(self.lines)


@dataclass
class StpLines:
    """A scanned file. Its numbers are finite and its node numbers whole, no more."""

    text: Text
    counts: dict[str, tuple[int, int]] = field(default_factory=dict)  # the count and its line
    labels: list[int | str] | None = None
    notes: list[str] = field(default_factory=list)
    section: str | None = None  # the one still open
    ended: bool = False
    line: int = 0
    _runs: dict[tuple[str, int], list[Rows]] = field(default_factory=dict)
    _singles: dict[tuple[str, int], list[list[float]]] = field(default_factory=dict)
    _started: bool = False
    _doubtful_comma: tuple[str, int] | None = None
    _decimal_comma: bool = False

    def fail(self, cause: str, line: int | None = None) -> NoReturn:
        raise InputError(cause, self.text.name, int(line or self.line))

    def rows(self, width: int, *keywords: str) -> Rows:
        """The lines with one of these keywords and `width` numbers, in the file's order."""
        parts = [Rows(np.empty(0, np.int64), np.empty((0, width)))]
        for keyword in keywords:
            parts += self._runs.pop((keyword, width), [])
            if singles := self._singles.pop((keyword, width), None):
                table = np.array(singles)
                parts.append(Rows(table[:, 0].astype(np.int64), table[:, 1:]))
        lines = np.concatenate([part.lines for part in parts])
        numbers = np.concatenate([part.numbers for part in parts])
        if (lines[1:] < lines[:-1]).any():
            order = np.argsort(lines)
            lines, numbers = lines[order], numbers[order]
        return Rows(lines, numbers)

    def coordinates(self) -> Rows:
        """Each line's node, x and y. Further axes are not drawn, and a lone one is a line."""
        found = {key for key in (*self._runs, *self._singles) if key[0].startswith("D")}
        parts = [self.rows(width, keyword) for keyword, width in sorted(found)] or [self.rows(3)]
        flat = [np.pad(part.numbers, ((0, 0), (0, 1)))[:, :3] for part in parts]
        return Rows(np.concatenate([part.lines for part in parts]), np.concatenate(flat))

    def scan(self) -> "StpLines":
        data, start, bulk_from = self.text.data, 0, 0
        while start < len(data):
            end = data.find(b"\n", start)
            end = len(data) if end < 0 else end
            content = data[start:end].decode().strip()
            words = content.partition("#")[0].split()
            keyword = words[0].upper() if words else ""
            self.line += 1
            if keyword in _FORMS and self._reading and not self.ended and start >= bulk_from:
                bulk_from = self._run_end(keyword, start)
                if self._take_run(keyword, len(words) - 1, data[start:bulk_from]):
                    start = bulk_from + 1
                    continue
            if content.startswith("#"):
                self._take_label(content)
            elif words and not content.startswith(("%", "//")):
                self._take_line(keyword, words[1:], content)
            start = end + 1
        if self._doubtful_comma and not self._decimal_comma:
            word, line = self._doubtful_comma
            self.fail(f"the comma in {word} may mark decimals or thousands; use a point", line)
        return self

    @property
    def _reading(self) -> bool:
        return self.section in _READ_SECTIONS or (self.section is None and self._started)

    def _run_end(self, keyword: str, start: int) -> int:
        data = self.text.data
        stop = data.find(b"\n", start + _RUN_BYTES)
        stop = len(data) if stop < 0 else stop
        found = re.compile(rb"\n(?![ \t]*%b[ \t])" % keyword.encode(), re.I).search(
            data, start, stop
        )
        return found.start() if found else stop

    def _take_run(self, keyword: str, width: int, run: bytes) -> bool:
        """Take a run of regular lines at once. Anything odd is left to `_take_line` to explain."""
        nodes, widths, _ = _FORMS[keyword]
        if len(run) < _SHORT_RUN_BYTES or width not in widths:
            return False
        large = len(self.text.data) > _WORTH_ARROW_BYTES
        numbers = _by_arrow(run, nodes, width) if large else None
        numbers = _by_numpy(run, nodes, width) if numbers is None else numbers
        if numbers is None or not np.abs(numbers).max() <= LARGEST_NUMBER:
            return False
        rows = Rows(np.arange(self.line, self.line + len(numbers)), numbers)
        self._runs.setdefault((keyword, width), []).append(rows)
        self.line += len(numbers) - 1
        return True

    def _take_line(self, keyword: str, words: list[str], content: str) -> None:
        if self.ended:
            if keyword in _FORMS or keyword in ("SECTION", "33D32945"):
                self.fail("the file goes on after EOF; give each instance a file of its own")
        elif keyword == "SECTION":
            self._open_section("".join(words).upper(), content)
        elif keyword in ("END", "EOF") and not words:
            self.section, self.ended = None, keyword == "EOF"
        elif keyword in _COUNT_LIMITS and (self._reading or self._opens_graph(words)):
            self._take_count(keyword, words)
        elif not self._reading:
            return  # a title, a comment or a skipped section
        elif keyword in _FORMS:
            self._take_numbers(keyword, words, content)
        elif keyword in _UNSOLVED:
            self.fail(f"problems with {_UNSOLVED[keyword]} are not solved here")
        else:
            self._fail_on(content, f"{quoted(content.split()[0])} is not an STP keyword")

    def _opens_graph(self, words: list[str]) -> bool:
        return self.section is None and len(words) == 1 and words[0].isdigit()

    def _fail_on(self, content: str, cause: str) -> NoReturn:
        last = self.text.data.rstrip(b" \t").endswith(content.encode()) and self.section is not None
        self.fail(f"the file is cut short in the line {quoted(content)}" if last else cause)

    def _open_section(self, section: str, content: str) -> None:
        if section in _UNSOLVED:
            self.fail(f"problems with {_UNSOLVED[section]} are not solved here")
        if section in ("SOLUTIONS", "BESTSOLUTION", "FINALSOLUTION"):
            self.fail("this is a solution file, not an instance")
        if section not in (*_READ_SECTIONS, "COMMENT", "COMMENTS"):
            self.notes.append(WarningNote(f"skipped {quoted(content)} at line {self.line}"))
        self.section, self._started = section, True

    def _take_count(self, keyword: str, words: list[str]) -> None:
        title = keyword.title()
        if len(words) != 1 or not re.fullmatch(r"\+?[0-9]{1,30}", words[0]):
            self.fail(f"{title} must be followed by a count, not {quoted(' '.join(words))}")
        if keyword in self.counts:
            self.fail(f"{title} was given already in line {self.counts[keyword][1]}")
        count = int(words[0])
        limits.check_count(count, _COUNT_LIMITS[keyword], title.lower(), self.text.name, self.line)
        self.counts[keyword], self._started = (count, self.line), True

    def _take_numbers(self, keyword: str, words: list[str], content: str) -> None:
        nodes, widths, form = _FORMS[keyword]
        if len(words) not in widths:
            self._fail_on(content, f"expected '{form}', not {quoted(content)}")
        numbers = [self._number(word) for word in words]
        for word, number in zip(words[:nodes], numbers, strict=False):
            if not number.is_integer():
                self.fail(f"{quoted(word)} is not a node number")
        self._singles.setdefault((keyword, len(words)), []).append([self.line, *numbers])

    def _number(self, word: str) -> float:
        word = word.replace("−", "-")
        if len(word) > 400 or not _NUMBER.fullmatch(word):
            special = word.lower().lstrip("+-") in ("nan", "inf", "infinity")
            self.fail(f"{quoted(word)} is not a {'finite ' if special else ''}number")
        if _THOUSANDS.fullmatch(word):
            self._doubtful_comma = self._doubtful_comma or (word, self.line)
        elif "," in word:
            self._decimal_comma = True
        number = float(word.replace(",", "."))
        if abs(number) > LARGEST_NUMBER:
            self.fail(f"{quoted(word)} is too large; the limit is {LARGEST_NUMBER:g}")
        return number

    def _take_label(self, comment: str) -> None:
        if comment.startswith(LABELS_MARK):
            if comment.split() != [LABELS_MARK, "1"]:
                self.fail("these node names are in a newer format; update pcst")
            self.labels = []
        elif self.labels is not None and comment.startswith("#label "):
            try:
                label = json.loads(comment.split(maxsplit=2)[2])
            except (ValueError, IndexError, RecursionError):
                label = None
            if not isinstance(label, int | str):
                self.fail(f"expected '#label node \"name\"', not {quoted(comment)}")
            self.labels.append(label)


def _by_numpy(run: bytes, nodes: int, width: int) -> Floats | None:
    kinds = ["S1"] + ["i8"] * nodes + ["f8"] * (width - nodes)
    try:
        table = np.loadtxt(run.decode("ascii").split("\n"), ",".join(kinds), ndmin=1)
    except (ValueError, OverflowError):
        return None
    return np.column_stack([table[f"f{i + 1}"] for i in range(width)]).astype(float)


def _by_arrow(run: bytes, nodes: int, width: int) -> Floats | None:
    """For lines with exactly one space or tab between their words."""
    import pyarrow as pa
    from pyarrow import csv

    from pcst.formats.tables.cells import as_numpy

    kinds = {f"f{i + 1}": pa.int64() if i < nodes else pa.float64() for i in range(width)}
    try:
        table = csv.read_csv(
            pa.py_buffer(run.replace(b"\t", b" ")),
            csv.ReadOptions(
                column_names=["f0", *kinds], use_threads=False, block_size=len(run) + 1
            ),
            csv.ParseOptions(delimiter=" ", quote_char=False),
            csv.ConvertOptions(column_types=kinds, include_columns=list(kinds), null_values=[]),
        )
    except pa.ArrowInvalid:
        return None
    return np.column_stack([as_numpy(each.combine_chunks()) for each in table.columns]).astype(
        float
    )
