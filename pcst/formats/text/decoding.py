"""The one place where bytes become text: any encoding and line end in, UTF-8 and LF out."""

import codecs
import re
import unicodedata
from dataclasses import dataclass, field

from pcst.formats.text.sources import Source
from pcst.model.errors import InputError, WarningNote
from pcst.model.questions import Choice

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark starts it
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gbk", "cp949", "big5"]
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x1b]")
_OTHER_SPACES = re.compile("[\u00a0\u2007\u2009\u202f]")
_SAMPLE = 1 << 16
_OTHER_ENCODING = Choice("state the encoding", needs="encoding")


@dataclass(frozen=True)
class Text:
    """A file as valid UTF-8 without a byte-order mark, whose lines end in LF."""

    name: str
    data: bytes = field(repr=False)
    notes: tuple[str, ...] = ()

    def line_at(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset) + 1


def decode(source: Source, encoding: str | None = None) -> Text:
    """Decode by the file's own mark, else `encoding`, else UTF-8, else a guess that is noted."""
    data, notes = source.data, list[str]()
    if data.startswith(codecs.BOM_UTF8):
        data, encoding = data[len(codecs.BOM_UTF8) :], "utf-8"
    encoding = _wide_encoding(data) or encoding
    if encoding or not data.isascii():
        text, guess = _to_text(data, encoding, source.name)
        if guess:
            notes.append(WarningNote(f"read {short_name(source.name)} as {guess}", _OTHER_ENCODING))
        data = regular(text).encode(errors="replace")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
    if b"\r" in data:  # old Macs, or line ends converted twice
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    result = Text(source.name, data, tuple(notes))
    control = _CONTROLS.search(data, 0, _SAMPLE)
    offset = control.start() if control else data.find(b"\0")
    if offset >= 0:
        cause = f"this is not text: it holds the control byte {data[offset]:#04x}"
        raise InputError(cause, source.name, result.line_at(offset))
    if not data or data.isspace():
        raise InputError("the file is empty", source.name)
    return result


def regular(text: str) -> str:
    """Text without invisible differences: odd spaces, and the split accents of macOS."""
    if text.isascii():
        return text
    spaced = _OTHER_SPACES.sub(" ", text.replace("\ufeff", "").replace("\u200b", ""))
    return unicodedata.normalize("NFC", spaced)


def short_name(name: str) -> str:
    return re.split(r"[/\\]", name)[-1]


def quoted(value: object) -> str:
    """A value from a file as a message shows it: in quotes, on one line, and short."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def _wide_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Without a mark, UTF-16 shows by the zero half of each digit and separator.
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, others, name in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 4 and others.count(0) <= len(others) / 50:
            return name
    return None


def _to_text(data: bytes, encoding: str | None, name: str) -> tuple[str, str | None]:
    """The text, and the code page if it had to be guessed."""
    try:
        return data.decode(encoding or "utf-8"), None
    except UnicodeDecodeError as error:
        encoding = encoding or ("utf-8" if _is_mostly_utf8(data) else None)
        if encoding:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            cause = f"this is not valid {encoding} ({error.reason})"
            raise InputError.asking(cause, [_OTHER_ENCODING], name, line) from None
    except (LookupError, ValueError):
        raise InputError(f"there is no text encoding {quoted(encoding)}") from None
    guess = _guess_code_page(data)
    try:
        return data.decode(guess), guess
    except UnicodeDecodeError:
        return data.decode("latin-1"), "latin-1"  # keeps distinct names distinct


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte in UTF-8 must not garble all other accents."""
    text = data.decode(errors="replace")
    wrong = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) > 3 * wrong


def _guess_code_page(data: bytes) -> str:
    # Western text has its accents one or two at a time. Detectors guess wildly on so little, and
    # two files of one graph must agree, so they are asked only about other scripts.
    lines = [line for line in data[: 16 * _SAMPLE].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:500])
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    if 2 * sum(run for run in runs if run > 2) <= sum(runs):
        return "cp1252"
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"
