"""Excel workbooks: each visible sheet as rows of text."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.worksheet._read_only import ReadOnlyWorksheet

from pcst.formats import limits
from pcst.formats.tables.cells import Cells, Stored
from pcst.formats.tables.numerals import looks_numeric
from pcst.formats.text.decoding import quoted, regular, short_name
from pcst.formats.text.sources import Source
from pcst.formats.text.writing import plain_cell
from pcst.model.errors import InputError, WarningNote
from pcst.model.words import counted

_SHEET_ROWS = 1_048_576  # Excel's own limit


def read_sheets(source: Source) -> list[Cells]:
    """The sheets that hold anything, each named `file [sheet]`. Formulas give their last value."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            sheets = [_sheet(sheet, f"{source.name} [{sheet.title}]") for sheet in visible]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class for damage; anything may come
        reason = error.__cause__ or error
        if "Forbidden" in type(reason).__name__:
            raise InputError("XML entities are not allowed", source.name) from None
        raise InputError(f"the workbook is damaged ({reason})", source.name) from None
    if not any(sheets):
        raise InputError("the workbook is empty", source.name)
    first, *others = (sheet for sheet in sheets if sheet)
    hidden = (name for name in book.sheetnames if book[name].sheet_state != "visible")
    notes = (WarningNote(f"skipped the hidden sheet {quoted(name)}") for name in hidden)
    return [replace(first, notes=(*first.notes, *notes)), *others]


def _sheet(sheet: ReadOnlyWorksheet, name: str) -> Cells:
    rows, lines, comments, dates = [], [], {}, []
    texts, numbers, errors = set[str](), set[str](), {}
    for line, cells in _rows(sheet, name):
        row = [_text(cell) for cell in cells]
        for cell, text in zip(cells, row, strict=True):
            if cell.data_type == "e":
                errors[line, text] = cell.coordinate
            elif "." in text:
                (texts if isinstance(cell.value, str) else numbers).add(text)
        while row and not row[-1]:
            row.pop()
        if row and re.match(r"#(\s|$)", row[0]):
            comments[line] = [row[0][1:].strip(), *row[1:]]
        elif row:
            rows.append(row)
            lines.append(line)
            dates += [line for cell in cells[:2] if isinstance(cell.value, datetime.date)]
    notes = []
    if dates and len(dates) < len(rows) / 2:
        note = (
            f"{short_name(name)} has {counted(len(dates), 'date')} among its names, first in row "
            f"{dates[0]}; Excel turns names such as SEPT7 into dates"
        )
        notes.append(WarningNote(note))
    stored = Stored(frozenset(filter(looks_numeric, texts - numbers)), errors)
    sheet_cells = Cells.of_rows(name, rows, lines)
    return replace(sheet_cells, comments=comments, notes=tuple(notes), stored=stored)


def _rows(sheet: ReadOnlyWorksheet, name: str) -> Iterator[tuple[int, tuple[ReadOnlyCell, ...]]]:
    sheet.reset_dimensions()  # the stated ones may be wrong, or absurd
    count = 0
    for line, cells in enumerate(sheet.iter_rows(), 1):
        count += len(cells)
        limits.check_count(line, _SHEET_ROWS, "rows", name)
        limits.check_count(count, limits.SHEET_CELLS, "cells", name, line)
        yield line, cells


def _text(cell: ReadOnlyCell) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        # 7 in the format 000 is the id 007.
        padded = re.fullmatch("0{2,30}", cell.number_format or "") and value % 1 == 0
        return repr(value).removesuffix(".0").zfill(len(cell.number_format) if padded else 0)
    return plain_cell(regular(str(value)).strip())
