"""`pcst solve`."""

from pathlib import Path
from typing import Any

import click

from pcst.cli.shared.file_flags import (
    check_outs,
    files_argument,
    out_flag,
    reading_flags,
    write_outs,
)
from pcst.cli.shared.running import json_flag, report
from pcst.cli.shared.solver_flags import solve_files, solver_flags
from pcst.formats.hints import Hints
from pcst.formats.results.trees import EXPORTS
from pcst.formats.text.writing import write_file

_PICTURES = (".png", ".svg")


@click.command("solve")
@files_argument
@solver_flags
@json_flag
@out_flag
@reading_flags
def command(
    files: tuple[str, ...], hints: Hints, outs: tuple[str, ...], as_json: bool, **flags: Any
) -> None:
    """Solve one instance: a graph file, or an edge table and a node table.

    --out also takes .png and .svg, for a picture of the tree.
    """
    check_outs(outs, files, [*EXPORTS, *_PICTURES])
    solution = solve_files(files, hints, trace=False, **flags)
    report(solution, as_json)
    for out in outs:
        if (suffix := Path(out).suffix.lower()) in _PICTURES:
            from pcst.view.exports import export  # slow to import
            from pcst.view.scenes.scene import scene_of

            write_file(out, export(scene_of(solution), suffix))
        else:
            write_outs(solution, [out])
