"""Write files whole or not at all, and tables that spreadsheets show as they are."""

import csv
import io
import os
import re
import secrets
import shutil
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from pcst.model.errors import InputError

# A spreadsheet runs a cell that starts like this, unless an apostrophe stands before it. Text that
# has apostrophes there already gets one more, so that reading can take exactly one off.
FORMULA_START = r"'*\s*[=+\-@]"
_FORMULA = re.compile(FORMULA_START)


def write_file(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Replace a file in one step, so that a failure leaves the old one as it was."""
    data = content.encode() if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            Path(path).write_bytes(data)  # a pipe or a device, which must not be replaced
        else:
            _replace(Path(path).resolve(), data)
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror}".lower(), str(path)) from None


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{secrets.token_hex(6)}.part")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def safe_cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets an apostrophe; numbers stay numbers."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def plain_cell(cell: str) -> str:
    """Undo `safe_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Rows, the header first, as spreadsheet-safe CSV. None is an empty cell."""
    return "".join(map(_csv_line, rows))


def _csv_line(row: Sequence[object]) -> str:
    # Quotes also keep a first cell such as `#1` from being read back as a comment, and a
    # semicolon from starting a cell, and so a formula, where spreadsheets split at it.
    texts = [cell for cell in row if isinstance(cell, str)]
    delicate = any(re.search(r"^[#%/\s]|[;\t\r]|\s$", text) for text in texts)
    line = io.StringIO()
    writer = csv.writer(line, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC if delicate else 0)
    writer.writerow([safe_cell(cell) for cell in row])
    return line.getvalue()


def checked_suffix(
    path: str | os.PathLike[str], known: Collection[str], *, gzip: bool = False
) -> str:
    """The suffix that says what to write. With `gzip`, a further .gz may follow it."""
    name = os.fspath(path).lower()
    suffix = os.path.splitext(name.removesuffix(".gz") if gzip else name)[1]
    if suffix not in known:
        raise InputError(f"the name must end in {', '.join(known)}", os.fspath(path))
    return suffix
