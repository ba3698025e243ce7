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
    """Save a result in the format that the path's suffix names.

    The file is written whole or not at all.

    Parameters
    ----------
    result : Solution, Instance or Support
        What to save.
    path : str or path
        The file. Its suffix is one of these.

        - For a solution's tree: ``.csv``, ``.json``, ``.graphml``, ``.geojson``, ``.gpkg``
          (GeoPackage), or ``.sol`` for the DIMACS format. A further ``.gz`` packs the file.
        - For a solution's picture: ``.png`` or ``.svg``.
        - For an instance, or that of a solution: ``.stp`` or ``.stp.gz``.
        - For a support over its image: ``.png``.
        - For a support's centre lines: ``.csv``, ``.svg``, ``.graphml`` or ``.swc``.

    Raises
    ------
    InputError
        If the suffix is unknown, the format cannot hold the result, or the file cannot be written.

    Examples
    --------
    >>> import pcst
    >>> ids = ["mill", "inn", "hut"]
    >>> path = pcst.Instance([(0, 1), (1, 2)], [3, 5], [9, 6, 2], labels=ids)
    >>> import os, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     pcst.write(pcst.solve(path), f"{folder}/tree.csv")
    ...     pcst.write(pcst.solve(path), f"{folder}/tree.png")
    ...     sorted(os.listdir(folder))
    ['tree.csv', 'tree.png']
    """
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
