"""An algorithm's settings, described once for the API, the CLI and the app."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, Literal

from pcst.model.errors import InputError


@dataclass(frozen=True)
class Option:
    """`name` is the Python keyword; with dashes for underscores it is the CLI flag.

    A `choice` is one of `choices`; a `subset` is any number of them, as a tuple.
    """

    name: str
    kind: Literal["choice", "subset", "integer", "number", "flag"]
    default: Any
    help: str
    choices: tuple[str, ...] = ()
    least: float = -math.inf
    most: float = math.inf

    def checked(self, value: Any) -> Any:
        """Return the value in its standard form, or say what is wrong with it."""
        match self.kind:
            case "choice":
                return self._chosen(value)
            case "subset":
                parts = value.split(",") if isinstance(value, str) else value
                if not isinstance(parts, Iterable):
                    raise InputError(f"{self.name} must be a list of names, not {value!r}")
                return tuple(self._chosen(part) for part in parts if part != "")
            case "flag":
                return bool(value)
        whole = self.kind == "integer"
        if not isinstance(value, Integral if whole else Real):
            wanted = "a whole number" if whole else "a number"
            raise InputError(f"{self.name} must be {wanted}, not {value!r}")
        number = int(value) if isinstance(value, Integral) and whole else float(value)
        if not self.least <= number <= self.most:
            top = "" if self.most == math.inf else f" and at most {self.most:g}"
            raise InputError(f"{self.name} must be at least {self.least:g}{top}, not {value}")
        return number

    def _chosen(self, value: Any) -> str:
        text = str(value).strip().lower()
        if text not in self.choices:
            raise InputError(f"{self.name} must be one of {', '.join(self.choices)}, not {value!r}")
        return text
