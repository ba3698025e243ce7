"""The flags that say how to read FILE..., and where to write the tree."""

import functools
import os
import sys
from collections.abc import Callable, Collection, Sequence
from pathlib import Path
from typing import Any

import click

from pcst.api.writing import write
from pcst.cli.shared.asking import answers, can_ask
from pcst.formats.hints import (
    CHOICES,
    GROUPS_ONLY,
    ONE_TREE,
    PRIZES_ONLY,
    USUAL_P_THRESHOLD,
    Goal,
    Hints,
)
from pcst.formats.reading import layer_files, read_sources, with_layer_files
from pcst.formats.results.features import check_positions
from pcst.formats.results.geopackage import check_libraries
from pcst.formats.results.trees import EXPORTS
from pcst.formats.text.sources import Source, open_sources
from pcst.formats.text.writing import checked_suffix
from pcst.model.errors import InputError
from pcst.model.groups import GroupGraph
from pcst.model.instance import Instance
from pcst.model.questions import flag_name
from pcst.model.solution import Solution

_COLUMNS = {
    "source": "The column of an edge's first end: its name, its position from 1, or 'none'.",
    "target": "The column of an edge's other end.",
    "cost": "The column of edge costs.",
    "reverse_cost": "The column of costs from target to source. A negative cost bars its way.",
    "edge_prize": "The column of edge prizes or MWCS edge scores. A negative one is a cost.",
    "direction": "The column that marks each row as an edge (U, no) or an arc (D, yes).",
    "id": "The column that names the nodes.",
    "prize": "The column of prizes or MWCS scores.",
    "node_cost": "The column of node costs or weights.",
    "terminal": "The column that marks terminals.",
    "is_root": "The column that marks the root.",
    "groups": "The column that lists a node's groups.",
    "x": "The column of x coordinates.",
    "y": "The column of y coordinates.",
    "z": "The column of z coordinates.",
    "lat": "The column of latitudes.",
    "lon": "The column of longitudes.",
}
_LAYERS = {
    "routes": "Lines to build along. A LAYER is a file, or the name of a layer in a GeoPackage.",
    "existing": "Lines that are built already, and so free to use.",
    "sites": "Points or polygons to join.",
    "source_sites": "Points or polygons where trees start. A single one is the root.",
    "barriers": "Lines or polygons that no route may cross.",
    "skip_layers": "A layer to leave out.",
}
# By hint: the flag, its help, and what else Click needs to know.
_SETTINGS: dict[str, tuple[str, str, dict[str, Any]]] = {
    "terminals": (
        "--terminal",
        "A node that the tree must reach. Repeat it.",
        {"metavar": "NAME", "multiple": True},
    ),
    "skip_unreachable": (
        "--skip-unreachable",
        "Leave out terminals that are absent, or cut off from the root or from most others. On a "
        "cost raster, also leave out sites that are on NoData or outside it.",
        {"is_flag": True},
    ),
    "repeats": ("--repeats", "Which value a node gets if the table has several rows for it.", {}),
    "prize_all": (
        "--prize-all",
        "Give every node this prize; on a map, every site.",
        {"metavar": "X", "type": float},
    ),
    "cost_from": (
        "--cost-from",
        "Turn confidences x into costs: 1 - x (STRING's scale too), 1/x, -ln x, or 1 each.",
        {},
    ),
    "prize_from": (
        "--prize-from",
        "Turn the nodes' values into prizes: |x|, -log10 p, or the MWCS scores log10(T/p).",
        {},
    ),
    "p_threshold": (
        "--p-threshold",
        f"The p-value T whose MWCS score is 0. By default {USUAL_P_THRESHOLD}.",
        {"metavar": "T", "type": float},
    ),
    "lone_nodes": (
        "--lone-nodes/--no-lone-nodes",
        "Keep all names that have a prize but no edge, or none. By default, one is kept if it "
        "may be the best tree by itself.",
        {},
    ),
    "normalise": (
        "--normalise/--no-normalise",
        "Scale node and edge weights to run from 0 to 1. On for the files of Sun et al.",
        {},
    ),
    "unit": (
        "--unit",
        "On a map, the unit of lengths. By default it is km for degrees, and otherwise the unit "
        "of the coordinate system.",
        {},
    ),
    "snap": (
        "--snap",
        "On a map, join a line that ends at most this far from another. On a cost raster, move a "
        "site at most this far to the nearest cell with data.",
        {"metavar": "METRES", "type": float},
    ),
    "join_crossings": (
        "--join-crossings",
        "On a map, make a junction wherever two lines cross. By default they pass, as at a bridge.",
        {"is_flag": True},
    ),
    "drop_cost": (
        "--drop-cost",
        "On a map, charge X for each unit of the way from a site to its line. The default is 0.",
        {"metavar": "X", "type": float},
    ),
    **{
        role: (flag_name(role), f"{text} May be repeated.", {"metavar": "LAYER", "multiple": True})
        for role, text in _LAYERS.items()
    },
    "edge_table": ("--edge-table", "The file or sheet that holds the edges.", {"metavar": "NAME"}),
    "edges_as": (
        "--edges-as",
        "Whether the edges are a list, a list below a row of counts, or a square matrix.",
        {},
    ),
    "problem": ("--problem", "Read node values as prizes, or as MWCS scores.", {}),
    "directed": ("--directed/--undirected", "Whether edges are arcs from source to target.", {}),
    "lengths": (
        "--lengths/--no-lengths",
        "Take the distances between the nodes as edge costs.",
        {},
    ),
    "header": ("--header/--no-header", "Whether tables have a header.", {}),
    "separator": ("--separator", "The sign between cells, or tab or space.", {"metavar": "SIGN"}),
    "decimal": ("--decimal", "The decimal mark.", {}),
    "encoding": ("--encoding", "The code page of files that are not Unicode.", {"metavar": "NAME"}),
}
Command = Callable[..., Any]

files_argument = click.argument("files", nargs=-1, required=True, metavar="FILE...")
out_flag = click.option(
    "--out",
    "outs",
    multiple=True,
    metavar="PATH",
    help="Write the tree (.csv, .json, .graphml, .geojson, .gpkg, .sol), its picture (.png, .svg) "
    "or the instance (.stp). May be repeated.",
)


def flags_without(left_out: Collection[str]) -> Callable[[Command], Command]:
    """Add a flag for each hint but these. The command gets them as one argument, `hints`."""
    columns = {
        role: (flag_name(role), text, {"metavar": "NAME"}) for role, text in _COLUMNS.items()
    }
    wanted = {name: flag for name, flag in (_SETTINGS | columns).items() if name not in left_out}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_hints(*arguments: Any, **flags: Any) -> Any:
            hints = Hints(**{name: flags.pop(f"hint_{name}") for name in wanted})
            check_outs(flags.get("outs", ()), layer_files(hints), None)
            while True:
                try:
                    return command(*arguments, hints=hints, **flags)
                except InputError as error:
                    if not error.questions or not can_ask():
                        raise
                    hints = hints.with_choices(answers(error))

        decorated: Command = with_hints
        for name, (flag, text, details) in reversed(wanted.items()):
            details = {"type": click.Choice(CHOICES[name])} if name in CHOICES else details
            option = click.option(flag, f"hint_{name}", default=None, help=text, **details)
            decorated = option(decorated)
        return decorated

    return decorate


reading_flags = flags_without(GROUPS_ONLY)
group_reading_flags = flags_without(PRIZES_ONLY)


def open_files(files: Sequence[str], hints: Hints) -> list[Source]:
    """FILE... and the files that flags give a role, unpacked; `-` is standard input."""
    sources = open_sources(*(sys.stdin.buffer if file == "-" else file for file in files))
    return with_layer_files(sources, hints)


def read_files(files: Sequence[str], hints: Hints, goal: Goal = ONE_TREE) -> Instance:
    return read_sources(open_files(files, hints), hints, goal)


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


def check_maps(outs: Sequence[str], graph: Instance | GroupGraph) -> None:
    """Refuse a map that cannot be made, before a long solve is lost."""
    suffixes = {Path(out.lower().removesuffix(".gz")).suffix for out in outs}
    if suffixes & {".geojson", ".gpkg"}:
        check_positions(graph)
    if ".gpkg" in suffixes:
        check_libraries()


def write_outs(solution: Solution, outs: Sequence[str]) -> None:
    for out in outs:
        write(solution, out)
