"""`pcst exercises`."""

from pathlib import Path

import click

from pcst.cli.shared.file_flags import check_outs
from pcst.course.exercises.graphs import LEVELS
from pcst.course.exercises.kinds import KINDS, MOST_EXERCISES, USUAL_KINDS, exercises
from pcst.course.web import documents
from pcst.formats.text.writing import checked_suffix, write_file
from pcst.model.errors import InputError


@click.command("exercises")
@click.option("--seed", type=int, default=1, help="The same seed gives the same files.")
@click.option(
    "--count", type=click.IntRange(1, MOST_EXERCISES), default=5, help="How many exercises to set."
)
@click.option(
    "--level",
    type=click.IntRange(min(LEVELS), max(LEVELS)),
    help="; ".join(f"{level}: {what}" for level, what in LEVELS.items())
    + " (in the usual kinds). By default they rise.",
)
@click.option(
    "--kind",
    "kinds",
    type=click.Choice(list(KINDS)),
    multiple=True,
    help=f"Ask only this kind. May be repeated. By default {', '.join(USUAL_KINDS)}.",
)
@click.option("--out", required=True, metavar="SHEET.html", help="Write the questions here.")
@click.option("--key", metavar="KEY.html", help="Write the worked answers here.")
def command(
    seed: int, count: int, level: int | None, kinds: tuple[str, ...], out: str, key: str | None
) -> None:
    """Write a sheet of exercises on Goemans-Williamson, and its key.

    For example: pcst exercises --seed 7 --out sheet.html --key key.html
    """
    paths = [out] if key is None else [out, key]
    for path in paths:
        checked_suffix(path, (".html",))
    check_outs(paths, (), None)
    if key is not None and Path(key).resolve() == Path(out).resolve():
        raise InputError("the sheet and the key need a file each", key)
    chosen = exercises(seed, count, level, kinds)
    write_file(out, documents.sheet(chosen))
    if key is not None:
        write_file(key, documents.key(chosen, seed))
