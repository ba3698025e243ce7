"""`pcst solve`."""

from dataclasses import replace
from typing import Any

import click

from pcst.api.writing import PICTURES
from pcst.cli.shared.file_flags import (
    check_maps,
    check_outs,
    files_argument,
    out_flag,
    reading_flags,
    write_outs,
)
from pcst.cli.shared.running import json_flag, report
from pcst.cli.shared.solver_flags import read_for, solve_instance, solver_flags
from pcst.formats.hints import Hints
from pcst.formats.results.trees import EXPORTS
from pcst.model.claims import answer_noun
from pcst.model.solution import Solution


@click.command("solve")
@files_argument
@solver_flags
@json_flag
@out_flag
@reading_flags
def command(
    files: tuple[str, ...], hints: Hints, outs: tuple[str, ...], as_json: bool, **flags: Any
) -> None:
    """Solve one instance.

    FILE... is a graph file, a table of edges with a table of nodes, the layers of a map, or a cost
    raster (GeoTIFF or ESRI ASCII) with its sites.

    For example: pcst solve edges.csv nodes.csv --algorithm auto --out tree.csv
    """
    check_outs(outs, files, [*EXPORTS, *PICTURES])
    instance = read_for(files, hints, flags)
    check_maps(outs, instance)
    solution = solve_instance(instance, files, trace=False, **flags)
    if idle := instance.poses_no_question:
        # A lone node is the best of trees that nobody asked for, which is no optimum to announce.
        solution = replace(solution, status="feasible")
    write_outs(solution, outs)
    report(solution, as_json, "no prizes and no terminals, so nothing to solve" if idle else None)
    if flags["algorithm"] is None and flags["trees"] in (None, 1) and _auto_may_gain(solution):
        better = f"a better {answer_noun(instance)}"
        click.echo(f"hint: --algorithm auto looks for {better} and a proof, for 5 s", err=True)


def _auto_may_gain(solution: Solution) -> bool:
    return solution.algorithm == "gw" and solution.status == "feasible" and bool(solution.gap)
