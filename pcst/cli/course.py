"""`pcst course`."""

from pathlib import Path

import click
from rich.console import Console

from pcst.course.exercises.kinds import MOST_EXERCISES, exercises
from pcst.course.web.site import site_files, write_site


@click.command("course")
@click.option("--out", required=True, metavar="FOLDER", help="The folder to write the site to.")
@click.option("--seed", type=int, default=0, help="The seed that chooses the exercises.")
@click.option(
    "--count",
    type=click.IntRange(1, MOST_EXERCISES),
    default=15,
    help="How many exercises to include.",
)
def command(out: str, seed: int, count: int) -> None:
    """Write the lessons and exercises as a site that needs no server."""
    with Console(stderr=True).status("Working"):
        write_site(Path(out), site_files(exercises(seed, count)))
    click.echo(Path(out, "index.html"))
