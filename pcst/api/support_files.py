"""The files that a support is saved as."""

import io
from collections.abc import Callable

import numpy as np
from PIL import Image

from pcst.formats.images.line_files import lines_csv, lines_graphml, lines_svg, lines_swc
from pcst.formats.results.trees import instance_stp
from pcst.images.support import Support
from pcst.view.scenes.support import overlay
from pcst.view.stills.shapes import png_bytes


def mask_png(support: Support) -> bytes:
    """White on black."""
    return png_bytes(Image.fromarray(support.mask.astype(np.uint8) * 255))


def overlay_png(support: Support) -> bytes:
    return png_bytes(
        Image.fromarray(overlay(support.prize_map.raster.picture.values, support.mask))
    )


def _csv(support: Support) -> bytes:
    lines = (f"{x},{y}\n" for y, x in np.argwhere(support.mask).tolist())
    return ("x,y\n" + "".join(lines)).encode()


def _npy(support: Support) -> bytes:
    file = io.BytesIO()
    np.save(file, support.mask)
    return file.getvalue()


DATA_FILES: dict[str, Callable[[Support], bytes]] = {
    ".csv": _csv,
    ".npy": _npy,
    ".stp": lambda support: instance_stp(support.solution),
}
LINE_FILES: dict[str, Callable[[Support], bytes]] = {
    ".csv": lambda support: lines_csv(support.centre_lines),
    ".svg": lambda support: lines_svg(support.centre_lines, support.mask.shape),
    ".graphml": lambda support: lines_graphml(support.centre_lines),
    ".swc": lambda support: lines_swc(support.centre_lines, support.pixel_size),
}
