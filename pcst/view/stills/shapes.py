"""Two painters for the same few shapes: one makes SVG text, one a Pillow image."""

import base64
import io
import re
from functools import cache
from html import escape
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image, ImageDraw, ImageFont

from pcst.model.arrays import Bytes, Floats

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Pillow's own font is there on every machine, but knows little beyond ASCII.
_FONT_FILES = ("DejaVuSans.ttf", "Arial.ttf", "arial.ttf", "LiberationSans-Regular.ttf")


class Painter(Protocol):
    def lines(self, ends: Floats, colour: str, width: float) -> None:
        """Rows of x1, y1, x2, y2."""

    def discs(self, centres: Floats, radii: ArrayLike, colour: str) -> None: ...

    def polygon(self, corners: ArrayLike, colour: str) -> None: ...

    def text(self, x: float, y: float, text: str, colour: str, size: float) -> None:
        """Centred on the point."""

    def image(self, pixels: Bytes, box: tuple[float, float, float, float]) -> None:
        """RGB rows and columns, stretched over left, top, width and height."""


def png_bytes(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()


def text_width(text: str, size: float) -> float:
    return _font(48)[0].getlength(" ".join(text.split())) * size / 48


def ring(centre: Floats, radius: float, share: float, width: float) -> Floats:
    """The corners of a share of a ring, clockwise from the top."""
    turns = np.linspace(0, 2 * np.pi * share, 25)
    way = np.column_stack([np.sin(turns), -np.cos(turns)])
    return centre + np.vstack([way * (radius + width / 2), way[::-1] * (radius - width / 2)])


def _visible_discs(centres: Floats, radii: ArrayLike) -> list[list[float]]:
    discs = np.column_stack([centres, np.broadcast_to(radii, len(centres))])
    rows: list[list[float]] = discs[discs[:, 2] > 0].round(2).tolist()
    return rows


class SvgPainter:
    def __init__(self, width: int, height: int, background: str) -> None:
        self._parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" '
            f'width="{width}" height="{height}" font-family="sans-serif" text-anchor="middle">',
            f'<rect width="{width}" height="{height}" fill="{background}"/>',
        ]

    def lines(self, ends: Floats, colour: str, width: float) -> None:
        if path := "".join("M{} {}L{} {}".format(*line) for line in ends.round(2).tolist()):
            self._parts.append(f'<path d="{path}" stroke="{colour}" stroke-width="{width:.2f}"/>')

    def discs(self, centres: Floats, radii: ArrayLike, colour: str) -> None:
        circles = [
            f'<circle cx="{x}" cy="{y}" r="{r}"/>' for x, y, r in _visible_discs(centres, radii)
        ]
        if circles:
            self._parts.append(f'<g fill="{colour}">{"".join(circles)}</g>')

    def polygon(self, corners: ArrayLike, colour: str) -> None:
        points = " ".join(f"{x:.2f},{y:.2f}" for x, y in np.asarray(corners))
        self._parts.append(f'<polygon points="{points}" fill="{colour}"/>')

    def text(self, x: float, y: float, text: str, colour: str, size: float) -> None:
        self._parts.append(
            f'<text x="{x:.1f}" y="{y + 0.35 * size:.1f}" fill="{colour}" font-size="{size:.1f}">'
            f"{escape(_NOT_XML.sub(' ', text))}</text>"
        )

    def image(self, pixels: Bytes, box: tuple[float, float, float, float]) -> None:
        data = base64.b64encode(png_bytes(Image.fromarray(pixels))).decode()
        place = 'x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}"'.format(*box)
        self._parts.append(
            f'<image {place} style="image-rendering:pixelated" '
            f'href="data:image/png;base64,{data}"/>'
        )

    def finish(self) -> bytes:
        return "\n".join([*self._parts, "</svg>\n"]).encode()


class RasterPainter:
    """Pillow draws hard edges, so this draws larger and scales down."""

    def __init__(self, width: int, height: int, background: str, density: int = 1) -> None:
        self._scale = 2 * density
        self._image = Image.new("RGB", (width * self._scale, height * self._scale), background)
        self._draw = ImageDraw.Draw(self._image)

    def lines(self, ends: Floats, colour: str, width: float) -> None:
        thickness = max(1, round(width * self._scale))
        for line in np.clip(ends * self._scale, -1e6, 1e6).tolist():
            self._draw.line(line, colour, thickness)

    def discs(self, centres: Floats, radii: ArrayLike, colour: str) -> None:
        for x, y, radius in _visible_discs(centres * self._scale, np.asarray(radii) * self._scale):
            self._draw.circle((x, y), min(radius, 1e5), colour)

    def polygon(self, corners: ArrayLike, colour: str) -> None:
        self._draw.polygon((np.ravel(corners) * self._scale).tolist(), colour)

    def text(self, x: float, y: float, text: str, colour: str, size: float) -> None:
        font, is_plain = _font(round(size * self._scale))
        line = " ".join(text.replace("–", "-").split() if is_plain else text.split())
        self._draw.text((x * self._scale, y * self._scale), line, colour, font, "mm")

    def image(self, pixels: Bytes, box: tuple[float, float, float, float]) -> None:
        left, top, width, height = (round(value * self._scale) for value in box)
        size = max(1, width), max(1, height)
        self._image.paste(Image.fromarray(pixels).resize(size, Image.Resampling.BOX), (left, top))

    def finish(self) -> Image.Image:
        return self._image.reduce(2)


@cache
def _font(size: int) -> tuple[ImageFont.FreeTypeFont | ImageFont.ImageFont, bool]:
    for name in _FONT_FILES:
        try:
            return ImageFont.truetype(name, size), False
        except OSError:
            continue
    return ImageFont.load_default(size), True
