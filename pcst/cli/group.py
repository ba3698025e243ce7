"""`pcst group`."""

import json
from pathlib import Path
from typing import Any

import click

from pcst.api.writing import PICTURES
from pcst.cli.shared.file_flags import (
    check_maps,
    check_outs,
    files_argument,
    group_reading_flags,
    open_files,
    write_outs,
)
from pcst.cli.shared.running import (
    given,
    interruptible,
    json_flag,
    option_flags,
    report,
    time_limit_flag,
)
from pcst.formats.groups.reading import read_group_sources
from pcst.formats.hints import Hints
from pcst.formats.text.writing import write_file
from pcst.model.errors import InputError
from pcst.model.groups import DEFAULT_LAMBDA, GroupGraph, GroupQuery
from pcst.model.questions import in_flags
from pcst.model.solution import Solution
from pcst.solvers import registry, running

_ENTRIES = registry.serving("group")
_TREES, _FILMS = (".csv", ".json", ".graphml", ".geojson", ".gpkg"), (".html", ".gif")


@click.command("group")
@files_argument
@click.option("--group", "names", multiple=True, metavar="NAME", help="A group to meet. Repeat it.")
@click.option(
    "--lambda",
    "lambda_",
    default=DEFAULT_LAMBDA,
    metavar="X",
    show_default=True,
    help="From 0, where only node weights count, to 1, where only edge weights do.",
)
@click.option(
    "--algorithm",
    metavar="NAME",
    help=f"One of {', '.join(entry.name for entry in _ENTRIES)}. The first is the default.",
)
@time_limit_flag
@option_flags(_ENTRIES)
@json_flag
@click.option(
    "--out",
    "outs",
    multiple=True,
    metavar="PATH",
    help="Write the tree (.csv, .json, .graphml, .geojson, .gpkg), its picture (.png, .svg) or "
    "the animation (.html, .gif). May be repeated.",
)
@click.option("--list", "listing", is_flag=True, help="List the groups and their sizes instead.")
@click.option("--random", "drawn", type=int, metavar="N", help="Draw N groups that can meet.")
@click.option("--by-size", is_flag=True, help="Draw them in proportion to their size.")
@click.option("--subgraph", type=int, metavar="N", help="Use N nodes around a random one.")
@click.option("--seed", type=click.IntRange(0), metavar="N", help="The seed of those draws.")
@group_reading_flags
def command(
    files: tuple[str, ...],
    hints: Hints,
    outs: tuple[str, ...],
    as_json: bool,
    listing: bool,
    **flags: Any,
) -> None:
    """Find a light tree with a member of each group.

    FILE... are a table of edges and a table of nodes (id, weight, groups), or the Toronto, DBLP or
    MovieLens files of Sun et al. They may be loose, in a folder or zipped.

    For example: pcst group people.csv ties.csv --group Python --group Law
    """
    check_outs(outs, files, [*_TREES, *PICTURES, *_FILMS])
    if not listing and bool(flags["names"]) == (flags["drawn"] is not None):
        raise InputError("give either --group NAME, once a group, or --random N; --list shows them")
    name = registry.find(flags["algorithm"] or _ENTRIES[0].name).name
    options = given({each.name: flags[each.name] for entry in _ENTRIES for each in entry.options})
    registry.find(name).settings(options)  # a mistake shows before a long read
    graph = _graph(files, hints, flags)
    if listing:
        _list_groups(graph, as_json)
        return
    suffixes = [Path(out).suffix.lower() for out in outs]
    check_maps(outs, graph)
    query = _query(graph, flags)
    options |= {"time_limit": flags["time_limit"], "trace": bool(set(suffixes) & set(_FILMS))}
    solution = interruptible(lambda monitor: running.run(query, name, monitor=monitor, **options))
    for out, suffix in zip(outs, suffixes, strict=True):
        _write(solution, out, suffix)
    report(solution, as_json)
    if not as_json:
        for group, nodes in query.cover(solution.node_indices).items():
            click.echo(f"{group}: {', '.join(map(graph.node_title, nodes))}")


def _graph(files: tuple[str, ...], hints: Hints, flags: dict[str, Any]) -> GroupGraph:
    graph = read_group_sources(open_files(files, hints), hints)
    if flags["subgraph"] is None:
        return graph
    from pcst.solvers.groups.sampling import breadth_first_subgraph  # Numba is slow to import

    return breadth_first_subgraph(graph, flags["subgraph"], flags["seed"])


def _query(graph: GroupGraph, flags: dict[str, Any]) -> GroupQuery:
    if flags["names"]:
        return graph.query(flags["names"], flags["lambda_"])
    from pcst.solvers.groups.sampling import random_query

    chance = {"by_size": flags["by_size"], "seed": flags["seed"]}
    return random_query(graph, flags["drawn"], flags["lambda_"], **chance)


def _list_groups(graph: GroupGraph, as_json: bool) -> None:
    sizes = {name: len(graph.groups[name]) for name in graph.groups_by_size}
    for note in graph.notes:
        click.echo(f"note: {in_flags(note)}", err=True)
    if as_json:
        click.echo(json.dumps({"version": 1, "instance": graph.name, "groups": sizes}))
    else:
        click.echo("\n".join(f"{size:>7} {name}" for name, size in sizes.items()))


def _write(solution: Solution, out: str, suffix: str) -> None:
    if suffix in _FILMS:
        from pcst.view.exports import export, run_scene  # slow to import

        write_file(out, export(run_scene(solution), suffix))
    else:
        write_outs(solution, [out])
