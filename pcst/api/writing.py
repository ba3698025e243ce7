"""`pcst.write`."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from pcst.formats.results import trees
from pcst.formats.text.writing import checked_suffix, write_file
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.solution import Solution

if TYPE_CHECKING:
    from pcst.images.support import Support

PICTURES = (".png", ".svg")


def write(result: "Solution | Instance | Support", path: str | os.PathLike[str]) -> None:
    """Write a file, whole or not at all, in the format that the path's suffix names."""
    if not isinstance(result, Solution | Instance):
        _write_support(result, path)
    elif isinstance(result, Instance):
        trees.write(result, path)
    elif (suffix := Path(path).suffix.lower()) in PICTURES:
        from pcst.view.exports import answer_scene, export  # slow to import

        write_file(path, export(answer_scene(result), suffix))
    else:
        checked_suffix(path, [*trees.EXPORTS, *PICTURES], gzip=True)
        trees.write(result, path)


def _write_support(support: object, path: str | os.PathLike[str]) -> None:
    from pcst.api.support_files import LINE_FILES, overlay_png  # slow to import
    from pcst.images.support import Support

    if not isinstance(support, Support):
        kind = type(support).__name__
        raise InputError(f"write takes a solution, an instance or a support, not a {kind}")
    makers = {".png": overlay_png, **LINE_FILES}
    write_file(path, makers[checked_suffix(path, makers)](support))
