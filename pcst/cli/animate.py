"""`pcst animate`."""

from typing import Any

import click
from rich.console import Console

from pcst.cli.shared.file_flags import check_outs, files_argument, reading_flags
from pcst.cli.shared.solver_flags import read_for, solve_instance, solver_flags
from pcst.formats.hints import Hints
from pcst.formats.text.writing import checked_suffix, write_file
from pcst.model.questions import in_flags
from pcst.view.exports import SUFFIXES, export
from pcst.view.palette import PALETTES, Theme
from pcst.view.scenes.scene import scene_of


@click.command("animate")
@files_argument
@click.option(
    "--out",
    "outs",
    required=True,
    multiple=True,
    metavar="PATH",
    help="Write the player (.html), a film (.gif) or a moment (.png, .svg, .tex). Repeat it.",
)
@click.option(
    "--at",
    type=click.FloatRange(0, 1),
    default=1.0,
    help="The moment to draw, from 0 for the start to 1 for the end, which is the default.",
)
@click.option(
    "--width", type=click.IntRange(200, 3000), default=900, help="A picture's width in pixels."
)
@click.option("--seconds", type=click.FloatRange(1, 60), default=12.0, help="A GIF's duration.")
@click.option("--theme", type=click.Choice(list(PALETTES)), default="light", help="The colours.")
@solver_flags
@reading_flags
def command(
    files: tuple[str, ...],
    hints: Hints,
    outs: tuple[str, ...],
    at: float,
    width: int,
    seconds: float,
    theme: Theme,
    **flags: Any,
) -> None:
    """Solve an instance and save its animation.

    For example: pcst animate graph.stp --out run.html --out slide.png --at 0.5
    """
    check_outs(outs, files, None)
    suffixes = {out: checked_suffix(out, SUFFIXES) for out in outs}
    solution = solve_instance(read_for(files, hints, flags), files, trace=True, **flags)
    for note in solution.instance.notes:
        click.echo(f"note: {in_flags(note)}", err=True)
    with Console(stderr=True).status("Drawing"):
        scene = scene_of(solution)
        for out in outs:
            write_file(out, export(scene, suffixes[out], at, width, theme, seconds))
