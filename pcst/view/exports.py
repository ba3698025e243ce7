"""A scene as a file to take away."""

import io
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PIL import Image

from pcst.model.groups import GroupQuery
from pcst.model.solution import Solution
from pcst.view.bundle import standalone_html
from pcst.view.palette import PALETTES, Theme
from pcst.view.scenes.groups import group_scene
from pcst.view.scenes.scene import Scene, scene_of
from pcst.view.stills.shapes import RasterPainter, SvgPainter, png_bytes
from pcst.view.stills.still import Still
from pcst.view.stills.tikz import TikzPainter

SUFFIXES = (".html", ".gif", ".png", ".svg", ".tex")
_FRAME_MILLISECONDS = 100
_LAST_FRAME_MILLISECONDS = 2_500


def run_scene(solution: Solution) -> Scene:
    """Of a solution of any kind: its run if that was traced, else its answer."""
    return (group_scene if isinstance(solution.instance, GroupQuery) else scene_of)(solution)


def answer_scene(solution: Solution) -> Scene:
    return run_scene(replace(solution, trace=None))


def export(
    scene: Scene,
    suffix: str,
    at: float = 1.0,
    width: int = 900,
    theme: Theme = "light",
    seconds: float = 12.0,
) -> bytes:
    """`at` is the place of the playhead in a still picture, `seconds` the length of a GIF."""
    if suffix == ".html":
        return standalone_html([scene]).encode(errors="replace")
    still = Still(scene, width, theme, captioned=suffix == ".gif")
    size = still.width, still.height, PALETTES[theme]["background"]
    if suffix in (".svg", ".tex"):
        drawing = SvgPainter(*size) if suffix == ".svg" else TikzPainter(*size)
        still.draw(drawing, at)
        return drawing.finish()

    def frame(place: float, density: int = 1) -> Image.Image:
        still.draw(painter := RasterPainter(*size, density), place)
        return painter.finish()

    if suffix == ".png":
        return png_bytes(frame(at, density=2))
    count = max(2, round(seconds * 1000 / _FRAME_MILLISECONDS)) if scene.narration.steps else 1
    return _gif(frame, np.linspace(0, 1, count).tolist())


def _gif(frame: Callable[[float], Image.Image], places: list[float]) -> bytes:
    """One palette for all frames keeps colours from flickering, and the file small."""
    samples = np.vstack([np.asarray(frame(at)) for at in (0.15, 0.35, 0.55, 0.7, 0.9, 1.0)])
    colours = Image.fromarray(samples).quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=1)
    first, *rest = (frame(at).quantize(palette=colours, dither=Image.Dither.NONE) for at in places)
    file = io.BytesIO()
    durations = [_FRAME_MILLISECONDS] * len(rest) + [_LAST_FRAME_MILLISECONDS]
    first.save(file, "GIF", save_all=True, append_images=rest, duration=durations, loop=0)
    return file.getvalue()
