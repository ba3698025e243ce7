"""The flags that say how to read FILE..., and where to write the tree."""

import functools
import os
import sys
from collections.abc import Callable, Collection, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from pcst.formats.hints import Hints
from pcst.formats.reading import read_sources
from pcst.formats.results.trees import EXPORTS, write
from pcst.formats.text.sources import open_sources
from pcst.formats.text.writing import checked_suffix
from pcst.model.errors import InputError
from pcst.model.instance import Instance
from pcst.model.solution import Solution

_COLUMNS = {
    "source": "The column of an edge's first end: its name, its position from 1, or 'none'.",
    "target": "The column of an edge's other end.",
    "cost": "The column of edge costs.",
    "id": "The column that names the nodes.",
    "prize": "The column of prizes or MWCS scores.",
    "node_cost": "The column of node costs.",
    "terminal": "The column that marks terminals.",
    "is_root": "The column that marks the root.",
    "x": "The column of x coordinates.",
    "y": "The column of y coordinates.",
    "lat": "The column of latitudes.",
    "lon": "The column of longitudes.",
}
_SETTINGS: dict[str, tuple[str, dict[str, Any]]] = {
    "--edge-table": ("The file or sheet that holds the edges.", {"metavar": "NAME"}),
    "--problem": (
        "Read node values as prizes, or as MWCS scores without edge costs.",
        {"type": click.Choice(["pcst", "mwcs"])},
    ),
    "--directed/--undirected": ("Whether edges are arcs from source to target.", {}),
    "--lengths": ("Take the distances between the nodes as edge costs.", {"is_flag": True}),
    "--header/--no-header": ("Whether tables have a header.", {}),
    "--separator": ("A character, or tab or space.", {"metavar": "SIGN"}),
    "--decimal": ("The decimal mark.", {"type": click.Choice([".", ","])}),
    "--encoding": ("The code page of files that are not Unicode.", {"metavar": "NAME"}),
}

files_argument = click.argument("files", nargs=-1, required=True, metavar="FILE...")
out_flag = click.option(
    "--out",
    "outs",
    multiple=True,
    metavar="PATH",
    help="Write the tree (.csv, .json, .graphml, .sol) or the instance (.stp). May be repeated.",
)


def reading_flags(command: Callable[..., Any]) -> Callable[..., Any]:
    """Add the flags for columns and dialects. The command gets them as one argument, `hints`."""

    @functools.wraps(command)
    def with_hints(*arguments: Any, **flags: Any) -> Any:
        hints = Hints(**{each.name: flags.pop(f"hint_{each.name}") for each in fields(Hints)})
        return command(*arguments, hints=hints, **flags)

    decorated: Callable[..., Any] = with_hints
    for flag, (text, details) in reversed(_SETTINGS.items()):
        name = "hint_" + flag[2:].partition("/")[0].replace("-", "_")
        decorated = click.option(flag, name, default=None, help=text, **details)(decorated)
    for role, text in reversed(_COLUMNS.items()):
        flag = f"--{role.removeprefix('is_').replace('_', '-')}-column"
        decorated = click.option(flag, f"hint_{role}", metavar="NAME", help=text)(decorated)
    return decorated


def read_files(files: Sequence[str], hints: Hints) -> Instance:
    """Read FILE...; `-` is standard input."""
    given = [sys.stdin.buffer if file == "-" else file for file in files]
    return read_sources(open_sources(*given), hints)


def check_outs(
    outs: Sequence[str], files: Sequence[str], suffixes: Collection[str] | None = EXPORTS
) -> None:
    """Refuse paths that cannot be written, or are inputs, before the work rather than after."""
    for out in outs:
        path = Path(out)
        if suffixes is not None:
            checked_suffix(out, suffixes, gzip=True)
        if os.path.isdir(path) or not os.path.isdir(path.parent):
            raise InputError(
                "is a folder" if os.path.isdir(path) else "its folder does not exist", out
            )
        if not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
            raise InputError("cannot be written: permission denied", out)
        if os.path.exists(path) and any(os.path.exists(f) and path.samefile(f) for f in files):
            raise InputError("this is an input; choose another name for the output", out)


def write_outs(solution: Solution, outs: Sequence[str]) -> None:
    for out in outs:
        write(solution, out)
