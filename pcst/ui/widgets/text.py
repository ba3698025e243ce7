"""Users' text, made safe for the places where Streamlit reads Markdown."""

import re

_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit turns addresses into links and :names: into icons after it has undone the escapes.
_AUTOMATIC = re.compile(
    r"(?<=:)(?=//|[\w+-]+(?:/\w+)?:)|(?<=www)(?=\.)|(?<=\w)(?=@)|(?<=<)(?=[-=])|(?<=[->~])(?=[->=])"
)


def plain(text: object) -> str:
    """Markdown that shows exactly this text, on one line."""
    unjoined = _AUTOMATIC.sub("\u2060", " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\1", unjoined)


def sentence(text: str) -> str:
    """`plain` with a capital, unless it starts with a name such as `a.csv` or `log2FC`."""
    return plain(text[0].upper() + text[1:] if re.match(r"[a-z]+ ", text) else text)
