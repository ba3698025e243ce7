"""The CSV file of a batch: it gets each row at once, and tells a later run what is done."""

import csv
import os
import time
from pathlib import Path

from pcst.batch.rows import FAILED, Row, by_question, with_gap, with_gaps
from pcst.batch.tables import COLUMNS, FIRST_COLUMNS, parse_row, rows_csv
from pcst.formats.text.writing import write_file
from pcst.model.errors import InputError

_SECONDS_BETWEEN_SYNCS = 1.0  # a power cut may cost this much work; a killed process costs none


class Journal:
    """Rows of other batches that the file holds stay in it. Without a path, nothing is written."""

    def __init__(self, path: str | None, restart: bool = False) -> None:
        self.path = path
        self.is_file = path is not None and (os.path.isfile(path) or not os.path.exists(path))
        old = [] if restart else self._read()
        self.rows = {row.key: row for row in old}
        self._peers = by_question(old)
        self._started = False
        self._synced = time.monotonic()

    def is_done(self, blank: Row) -> bool:
        """Failures are tried again, since their cause may have passed; so is changed code."""
        row = self.rows.get(blank.key)
        return row is not None and row.status not in (FAILED, "stopped") and row.code == blank.code

    def add(self, row: Row) -> None:
        """Append a row, with its gap to the best bound so far."""
        if self.path is not None and self.is_file:
            self._peers[row.question].append(row)
            row = with_gap(row, self._peers[row.question])
            if not self._started:  # a line that an interruption tore off goes now
                write_file(self.path, self._bytes(list(self.rows.values())))
            self._append(self.path, row)
        self.rows[row.key], self._started = row, True

    def settle(self, order: list[Row]) -> list[Row]:
        """The finished ones of these rows, with their final gaps. The file gets the same."""
        keys = dict.fromkeys(blank.key for blank in order if blank.key in self.rows)
        others = [row for key, row in self.rows.items() if key not in keys]
        rows = with_gaps([*others, *(self.rows[key] for key in keys)])
        if self.path is not None and (self._started or (rows and not self.is_file)):
            write_file(self.path, self._bytes(rows))
        return rows[len(others) :]

    @staticmethod
    def _bytes(rows: list[Row], header: bool = True) -> bytes:
        return rows_csv(rows, header).encode(errors="replace")

    def _append(self, path: str, row: Row) -> None:
        try:
            with open(path, "ab") as file:
                file.write(self._bytes([row], header=False))
                if time.monotonic() > self._synced + _SECONDS_BETWEEN_SYNCS:
                    file.flush()
                    os.fsync(file.fileno())
                    self._synced = time.monotonic()
        except OSError as error:
            raise InputError(f"cannot be written: {error.strerror}".lower(), path) from None

    def _read(self) -> list[Row]:
        if self.path is None or not os.path.isfile(self.path):
            return []
        try:
            text = Path(self.path).read_text("utf-8-sig", "replace")
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}".lower(), self.path) from None
        advice = "choose another name, or replace it with --restart"
        header = text.partition("\n")[0].split(",")
        if header[:FIRST_COLUMNS] != COLUMNS[:FIRST_COLUMNS] and not rows_csv([]).startswith(text):
            raise InputError(f"this is no table of `pcst compare`; {advice}", self.path, 1)
        if "\n" in text and header != COLUMNS[: len(header)]:
            raise InputError(f"the table has columns of yours or a newer pcst; {advice}", self.path)
        rows = []
        # What follows the last line end is nothing, or a row that was being written.
        for line, content in enumerate(text.split("\n")[1:-1], 2):
            try:
                rows += [parse_row(content, len(header))] if content.strip() else []
            except (ValueError, csv.Error):
                raise InputError(
                    f"the row is damaged; mend it, {advice}", self.path, line
                ) from None
        if any(row.version != Row.version for row in rows):
            raise InputError(f"the table is in a newer format; {advice}", self.path)
        return rows
