"""How large a pixel is in the world."""

import math
import re
from typing import NamedTuple

from pcst.model.errors import InputError

UNITS = ("nm", "µm", "mm", "cm", "m", "km", "in", "ft")
_SPELLINGS = {unit: unit for unit in UNITS} | {
    **dict.fromkeys(("um", "\N{GREEK SMALL LETTER MU}m", "\\u00b5m", "micron", "microns"), "µm"),
    **dict.fromkeys(("meter", "metre"), "m"),
    "inch": "in",
}
_WRITTEN = re.compile(r"\s*((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(\S+?)(?:/px|/pixel)?\s*")


class PixelSize(NamedTuple):
    side: float
    unit: str

    def __str__(self) -> str:
        return f"{self.side:.6g} {self.unit}"


ONE_PIXEL = PixelSize(1.0, "px")  # of a picture without a calibration


def parse_length(text: object, name: str = "the pixel size") -> PixelSize:
    """
    >>> parse_length("0.5mm"), str(parse_length("2 um"))
    (PixelSize(side=0.5, unit='mm'), '2 µm')
    """
    match = _WRITTEN.fullmatch(str(text).lower())
    if not match or match[2] not in _SPELLINGS or not 1e-12 < float(match[1]) < 1e12:
        raise InputError(
            f"{name} must be a positive number and a unit, such as 0.5mm, not {text!r}; "
            f"the units are {', '.join(UNITS)}"
        )
    return PixelSize(float(match[1]), _SPELLINGS[match[2]])


def measure(pixels: float, size: PixelSize) -> str:
    """A length for people, with about as many digits as a picture can give.

    >>> measure(1234.5, ONE_PIXEL), measure(5.04, ONE_PIXEL), measure(5.04, PixelSize(0.01, "mm"))
    ('1,234 px', '5.0 px', '0.050 mm')
    """
    length = pixels * size.side
    decimals = max(0, (1 if pixels < 100 else 2) - math.floor(math.log10(length or 10)))
    return f"{length:,.{decimals}f} {size.unit}"
