"""How results get their pictures without importing the code that draws them."""

from collections.abc import Callable
from typing import Any, Literal

Kind = Literal["solution_figure", "solution_html", "support_html"]

DRAWERS: dict[Kind, Callable[[Any], Any]] = {}  # `api/display.py` fills it
