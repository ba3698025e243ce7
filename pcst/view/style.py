"""The sizes and tints of every picture, read from `player/style.js`.

They are written in JavaScript so that the player runs from its files as they are, with no build.
"""

import ast
import re
from pathlib import Path
from types import SimpleNamespace

_SOURCE = (Path(__file__).with_name("player") / "style.js").read_text(encoding="utf-8")
_CONSTANT = re.compile(r"^export const (\w+) =\s+(.*?);(?: //[^\n]*)?$", re.MULTILINE | re.DOTALL)

STYLE = SimpleNamespace(
    **{name: ast.literal_eval(value) for name, value in _CONSTANT.findall(_SOURCE)}
)
