"""What a user can say about files where the reader's own guess is wrong."""

from dataclasses import dataclass, fields
from typing import Any, Literal

from pcst.model.errors import InputError

# A header name in any case, a position counted from 1, or "none" to do without. None guesses.
Column = str | int | None
NO_COLUMN = "none"
EDGE_ROLES = ("source", "target", "cost")
NODE_ROLES = ("id", "prize", "node_cost", "terminal", "is_root", "x", "y", "lat", "lon")
SEPARATOR_NAMES = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " "}


@dataclass(frozen=True, kw_only=True)
class Hints:
    """The keywords of `pcst.read`. Whatever is None is found from the files."""

    source: Column = None
    target: Column = None
    cost: Column = None
    id: Column = None
    prize: Column = None
    node_cost: Column = None
    terminal: Column = None
    is_root: Column = None
    x: Column = None
    y: Column = None
    lat: Column = None
    lon: Column = None
    edge_table: str | None = None  # the file or sheet that holds the edges
    problem: Literal["pcst", "mwcs"] | None = None
    directed: bool | None = None
    lengths: bool | None = None  # edge costs are the distances between the nodes
    header: bool | None = None
    separator: str | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, choices in (("problem", ("pcst", "mwcs")), ("decimal", (".", ","))):
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"{name} must be {choices[0]!r} or {choices[1]!r}")
        if self.separator is not None:
            separator = SEPARATOR_NAMES.get(self.separator, self.separator)
            if not separator or not separator.isascii() or set(separator) & set('"\r\n'):
                raise InputError(f"{self.separator!r} cannot be a separator")
            object.__setattr__(self, "separator", separator)

    @classmethod
    def of(cls, keywords: dict[str, Any]) -> "Hints":
        known = [each.name for each in fields(cls)]
        for name in keywords.keys() - known:
            raise InputError(f"there is no reading option {name!r}; there are {', '.join(known)}")
        return cls(**keywords)


NO_HINTS = Hints()
