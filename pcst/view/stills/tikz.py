"""A painter whose picture is a TikZ environment, for the command line.

The player has a painter of its own, since an exported page saves its zoom and its proof views with
no Python behind it. Both take their scale and their escapes from `player/style.js`.
"""

import itertools

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from pcst.model.arrays import Bytes, Floats
from pcst.view.style import STYLE

_SIGNS = str.maketrans(
    {chr(code): f"$\\{name}$" for code, name in enumerate(STYLE.TEX_GREEK.split(), ord("α"))}
    | {sign: f"${sign}$" for sign in STYLE.TEX_MATH_SIGNS}
    | {sign: f"\\{sign}" for sign in STYLE.TEX_ESCAPED_SIGNS}
    | dict(STYLE.TEX_OTHER_SIGNS)
    | {chr(code): " " for code in range(32)}
)


def _point(x: float, y: float) -> str:
    return "({:.2f},{:.2f})".format(
        *np.clip([x, y], -STYLE.FARTHEST_FOR_TEX, STYLE.FARTHEST_FOR_TEX)
    )


class TikzPainter:
    def __init__(self, width: int, height: int, background: str) -> None:
        self._unit = round(min(STYLE.POINTS_PER_PIXEL, STYLE.WIDEST_POINTS / width), 3)
        self._colours: dict[str, str] = {}
        frame = f"(0,0) rectangle ({width},{height})"
        self._commands = [f"\\clip {frame};", f"\\fill[{self._ink(background)}] {frame};"]

    def _ink(self, colour: str) -> str:
        code = colour[1:7].upper()
        self._colours[code] = f"\\definecolor{{c{code}}}{{HTML}}{{{code}}}"
        return f"c{code}"

    def lines(self, ends: Floats, colour: str, width: float) -> None:
        look = f"{self._ink(colour)},line width={width * self._unit:.2f}pt"
        for x1, y1, x2, y2 in ends.tolist():
            self._commands.append(f"\\draw[{look}] {_point(x1, y1)} -- {_point(x2, y2)};")

    def discs(self, centres: Floats, radii: ArrayLike, colour: str) -> None:
        for centre, radius in zip(centres, np.broadcast_to(radii, len(centres)), strict=True):
            if radius > 0:
                circle = f"{_point(*centre)} circle ({min(radius, STYLE.FARTHEST_FOR_TEX):.2f})"
                self._commands.append(f"\\fill[{self._ink(colour)}] {circle};")

    def polygon(self, corners: ArrayLike, colour: str) -> None:
        path = " -- ".join(_point(*corner) for corner in np.asarray(corners))
        self._commands.append(f"\\fill[{self._ink(colour)}] {path} -- cycle;")

    def text(self, x: float, y: float, text: str, colour: str, size: float) -> None:
        look = f"text={self._ink(colour)},scale={size * self._unit / 10:.2f}"
        self._commands.append(f"\\node[{look}] at {_point(x, y)} {{{text.translate(_SIGNS)}}};")

    def image(self, pixels: Bytes, box: tuple[float, float, float, float]) -> None:
        """A rectangle for each run of one colour, of a picture shrunk to what TeX can hold."""
        small = Image.fromarray(pixels)
        small.thumbnail((STYLE.MOST_CELLS_ACROSS, STYLE.MOST_CELLS_ACROSS))
        xs = np.linspace(box[0], box[0] + box[2], small.width + 1)
        ys = np.linspace(box[1], box[1] + box[3], small.height + 1)
        for row, cells in enumerate(np.asarray(small).tolist()):
            column = 0
            for (red, green, blue), run in itertools.groupby(cells):
                start, column = column, column + len(list(run))
                look = f"fill={{rgb,255:red,{red};green,{green};blue,{blue}}}"
                corners = _point(xs[start], ys[row]), _point(xs[column], ys[row + 1])
                self._commands.append(f"\\fill[{look}] {corners[0]} rectangle {corners[1]};")

    def finish(self) -> bytes:
        lines = [
            r"% Made by pcst. Load it with \usepackage{tikz} and \input.",
            f"\\begin{{tikzpicture}}[x={self._unit}pt,y=-{self._unit}pt,font=\\sffamily]",
            *self._colours.values(),
            *self._commands,
            "\\end{tikzpicture}\n",
        ]
        return "\n".join(lines).encode(errors="replace")
