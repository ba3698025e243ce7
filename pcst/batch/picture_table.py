"""The CSV file of many pictures: it gets each row at once, and tells a later run what is done."""

import csv
import io
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from pcst.formats.text.writing import csv_text, plain_cell, write_file
from pcst.model.errors import InputError

VERSION = 1
FIGURES = (  # keys of `Support.to_dict`
    *("verdict", "length", "mean_width", "blurred", "unit", "scaled_length", "scaled_width"),
    *("pieces", "branches", "branch_points", "pixels", "method", "polarity"),
)
COLUMNS = ("file", *FIGURES, "f1", "notes", "error", "key", "version")
PictureRow = Mapping[str, Any]  # by column; what is missing stays empty


def rows_csv(rows: Iterable[PictureRow], header: bool = True) -> bytes:
    cells = [[_cell({"version": VERSION, **row}.get(name)) for name in COLUMNS] for row in rows]
    return csv_text([list(COLUMNS)] * header + cells).encode(errors="replace")


def _cell(value: object) -> object:
    if isinstance(value, str):
        return " ".join(value.splitlines())  # so a torn row is always the last line
    return float(f"{value:.6g}") if isinstance(value, float) else value


class PictureTable:
    """Rows of other pictures that the file holds stay in it."""

    def __init__(self, path: str, restart: bool) -> None:
        self.path = path
        self.rows = {} if restart or not os.path.isfile(path) else self._read()
        self._started = False

    def is_done(self, name: str, key: str) -> bool:
        """Failures are tried again, since their cause may have passed."""
        row = self.rows.get(name, {})
        return row.get("key") == key and not row.get("error")

    def add(self, row: PictureRow) -> None:
        self.rows[row["file"]] = row
        if not os.path.isfile(self.path) and os.path.exists(self.path):
            return  # a pipe gets the whole table at the end
        if not self._started:
            self._started = True
            self.write()
            return
        try:
            with open(self.path, "ab") as file:
                file.write(rows_csv([row], header=False))
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}".lower(), self.path) from None

    def write(self) -> None:
        """Anew, in the order of the names and with one row for each."""
        write_file(self.path, rows_csv(self.rows[name] for name in sorted(self.rows)))

    def _read(self) -> dict[str, PictureRow]:
        advice = "choose another name, or replace it with --restart"
        try:
            text = Path(self.path).read_text("utf-8-sig", "replace")
            # What follows the last line end is nothing, or a row that was being written.
            header, *lines = list(csv.reader(io.StringIO(text[: text.rfind("\n") + 1]))) or [[]]
        except (OSError, csv.Error) as error:
            raise InputError(f"cannot be read ({error}); {advice}", self.path) from None
        if text and tuple(header) != COLUMNS:
            raise InputError(f"this is no table of `pcst image`; {advice}", self.path, 1)
        rows: dict[str, PictureRow] = {}
        for number, cells in enumerate(lines, 2):
            if any(cells) and (len(cells) != len(COLUMNS) or cells[-1] != str(VERSION)):
                cause = "the row is damaged, or from a newer pcst"
                raise InputError(f"{cause}; {advice}", self.path, number)
            if any(cells):
                rows[plain_cell(cells[0])] = dict(zip(COLUMNS, map(plain_cell, cells), strict=True))
        return rows
