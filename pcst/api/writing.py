"""`pcst.write`."""

import os
from collections.abc import Hashable, Mapping
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pcst.formats.results import trees
from pcst.formats.text.writing import checked_suffix, write_file
from pcst.model.arrays import Floats
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.solution import Solution

if TYPE_CHECKING:
    import pandas as pd

    from pcst.images.support import Support

PICTURES = (".png", ".svg")


def write(
    result: "Solution | Instance | Support",
    path: str | os.PathLike[str],
    *,
    legend: bool = False,
    colour: "pd.Series | Mapping[Hashable, Any] | None" = None,
) -> None:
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
    legend : bool
        Draw a solution's picture as a figure for a paper: the answer alone, above a legend.
    colour : pandas.Series or dict, optional
        A number or a text for each node, by the node's name. It colours the nodes of that figure,
        so it implies ``legend``. The name of a Series is the title of the colours.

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
    if legend or colour is not None:
        _write_figure(result, path, colour)
    elif not isinstance(result, Solution | Instance):
        _write_support(result, path)
    elif isinstance(result, Instance):
        trees.write(result, path)
    elif (suffix := Path(path).suffix.lower()) in PICTURES:
        from pcst.view.exports import answer_scene, export  # slow to import

        write_file(path, export(answer_scene(result), suffix))
    else:
        checked_suffix(path, [*trees.EXPORTS, *PICTURES], gzip=True)
        trees.write(result, path)


def _write_figure(solution: object, path: str | os.PathLike[str], colour: Any) -> None:
    from pcst.view.scenes.answer_look import wanted_nodes  # slow to import
    from pcst.view.stills.figure import Figure

    if not isinstance(solution, Solution) or not isinstance(solution.instance, Instance):
        raise InputError("legend and colour need a solution, and not that of a group query")
    suffix, instance = checked_suffix(path, PICTURES), solution.instance
    if not len(solution.node_indices):
        raise InputError("the answer is empty, so there is no figure to draw")
    wanted, kind = wanted_nodes(instance)
    parts = instance, solution.node_indices, solution.edge_indices, wanted, (kind, "connector")
    figure = Figure(*parts) if colour is None else Figure(*parts, *_colour_column(instance, colour))
    write_file(path, figure.svg() if suffix == ".svg" else figure.png())


def _colour_column(instance: Instance, colour: Any) -> tuple[str, Floats | list[str]]:
    """The title, and by node either numbers or texts. Of repeated names the first counts."""
    import pandas as pd

    if not isinstance(colour, pd.Series | Mapping):
        raise InputError("colour takes a pandas Series or a dict, with the nodes' names as keys")
    column = pd.Series(colour).dropna()
    by_name = {str(name): value for name, value in column.iloc[::-1].items()}
    values = [by_name.get(str(label)) for label in instance.labels]
    if not (known := [value for value in values if value is not None]):
        raise InputError("colour has a value for no node; its index must hold the nodes' names")
    title = "value" if column.name is None else str(column.name)
    if all(isinstance(value, Real) and not isinstance(value, bool) for value in known):
        return title, np.array(values, float)
    return title, ["" if value is None else str(value) for value in values]


def _write_support(support: object, path: str | os.PathLike[str]) -> None:
    from pcst.api.support_files import LINE_FILES, overlay_png  # slow to import
    from pcst.images.support import Support

    if not isinstance(support, Support):
        kind = type(support).__name__
        raise InputError(f"write takes a solution, an instance or a support, not a {kind}")
    makers = {".png": overlay_png, **LINE_FILES}
    write_file(path, makers[checked_suffix(path, makers)](support))
