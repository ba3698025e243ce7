"""HTML for notebooks: a small picture above its figures, or the player with that as a fallback."""

import base64
import html
import io
import math
from collections.abc import Sequence

import numpy as np
from PIL import Image

from pcst.model.arrays import Flags
from pcst.model.claims import result_sentence
from pcst.model.pixels.grid import grid_shape
from pcst.model.pixels.picture import Pixels
from pcst.model.solution import Solution
from pcst.model.words import duration
from pcst.view.bundle import standalone_html
from pcst.view.exports import answer_scene, run_scene
from pcst.view.palette import PALETTES
from pcst.view.scenes.support import overlay
from pcst.view.stills.shapes import RasterPainter
from pcst.view.stills.still import Still

_WIDTH, _MOST_HEIGHT = 560, 400  # on the screen; the picture has twice as many pixels each way
# A picture that nobody asked for must not keep them waiting, so beyond these it is left out.
_MOST_NODES_LAID_OUT = 10_000  # of an answer without positions
_MOST_NODES_DRAWN = 50_000  # of an answer with positions
_TOO_LARGE = 'It is too large for a preview; plot() and pcst.write(solution, "tree.png") draw it.'
_FRAME = 'title="pcst player" allow="fullscreen" style="width: 100%; height: 580px; border: 0"'


def solution_html(solution: Solution) -> str:
    """The player has a frame of its own, which keeps the notebook's styles and keys out.

    Where scripts do not run, the frame shows the still picture. Where the frame is stripped, as in
    an untrusted notebook, the rule that hides the second copy no longer applies.
    """
    still = _still_html(solution)
    if solution.trace is None:
        return still
    page = html.escape(standalone_html([run_scene(solution)], fallback=still))
    hiding = '<style>iframe[title="pcst player"] + .pcst-still { display: none }</style>'
    return f'<div>{hiding}<iframe {_FRAME} srcdoc="{page}"></iframe>{still}</div>'


def _still_html(solution: Solution) -> str:
    run = f"{solution.algorithm}, {solution.status}, {duration(solution.seconds)}"
    lines = [result_sentence(solution), f"Algorithm: {run}."]
    if _is_too_large(solution):
        return _captioned("", [*lines, _TOO_LARGE])
    scene = answer_scene(solution)
    still = Still(scene, _WIDTH, "light", captioned=False)
    painter = RasterPainter(still.width, still.height, PALETTES["light"]["background"], density=2)
    still.draw(painter, 1.0)
    picture = painter.finish().quantize(255, Image.Quantize.MAXCOVERAGE)  # a third of the bytes
    lines += [f"{scene.layout.note}."] * bool(scene.layout.note)
    return _captioned(_image(picture, "png", _WIDTH, "The answer on its graph"), lines)


def _is_too_large(solution: Solution) -> bool:
    graph, size = solution.instance, len(solution.node_indices)
    if graph.positions is not None:
        return size > _MOST_NODES_DRAWN
    return size > _MOST_NODES_LAID_OUT and not grid_shape(graph)


def overlay_html(values: Pixels, mask: Flags, lines: Sequence[str]) -> str:
    """An image with the pixels of a mask in colour, above some lines of text."""
    rows, columns = mask.shape
    zoom = min(_WIDTH / columns, _MOST_HEIGHT / rows)
    step = math.ceil(1 / (2 * zoom))
    # A block counts if any of its pixels does, or thin lines would vanish.
    for axis in (0, 1):
        mask = np.logical_or.reduceat(mask, np.arange(0, mask.shape[axis], step), axis)
    picture = Image.fromarray(overlay(values[::step, ::step], mask))
    kind = "png" if zoom >= 2 else "jpeg"  # enlarged pixels would show JPEG's blur
    width = max(1, round(columns * zoom))
    return _captioned(_image(picture, kind, width, "The support over the image"), lines)


def _image(picture: Image.Image, kind: str, width: int, alt: str) -> str:
    """A bitmap in a plain `img`, since sanitisers remove inline SVG."""
    picture.save(file := io.BytesIO(), kind, quality=85)
    source = f"data:image/{kind};base64,{base64.b64encode(file.getvalue()).decode()}"
    style = "max-width: 100%; height: auto" + "; image-rendering: pixelated" * (
        picture.width < width
    )
    return f'<img alt="{alt}" width="{width}" style="{style}" src="{source}">'


def _captioned(image: str, lines: Sequence[str]) -> str:
    return f'<div class="pcst-still">{image}<p>{"<br>".join(map(html.escape, lines))}</p></div>'
