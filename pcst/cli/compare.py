"""`pcst compare`."""

import json
import os
import re
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from pcst.batch import tables
from pcst.batch.attempts import COMPARING, Result, Task, tasks_for
from pcst.batch.cases import QUERIES, Case, ReadingOptions, experiment, find_cases, generated_cases
from pcst.batch.journal import Journal
from pcst.batch.rows import FAILED, Row, summarise
from pcst.batch.settings import Setting
from pcst.cli.shared.file_flags import check_outs, flags_without
from pcst.cli.shared.own_flags import own_flags
from pcst.cli.shared.running import (
    Command,
    given,
    json_flag,
    pair_flag,
    plain_flags,
    sources_flag,
    time_limit_flag,
)
from pcst.formats.hints import Hints
from pcst.formats.text.writing import write_file
from pcst.model.errors import InputError
from pcst.model.groups import DEFAULT_LAMBDA
from pcst.model.runs.machine import core_count
from pcst.parallel.cluster import on_cluster
from pcst.parallel.cores import on_cores
from pcst.solvers.running import checked_time_limit
from pcst.solvers.transformations.controls import BUDGET, HUB_PENALTY, NODES, TREE_COST

_MOST_ROWS_PRINTED = 60
_INTERRUPTED = 130  # as shells have it
_IMAGE_FLAGS = ("pixels", "share", "edge_cost", "polarity", "method")
_CONTROLS = (TREE_COST, HUB_PENALTY, NODES, BUDGET)
_COUNT = click.IntRange(1)


def _varied(flag: str, kind: Any, metavar: str, text: str) -> Callable[[Command], Command]:
    text += " Repeat it to plot against it."
    return click.option(flag, type=kind, multiple=True, metavar=metavar, help=text)


@click.command("compare")
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option(
    "--algorithm",
    "algorithms",
    multiple=True,
    metavar="NAME",
    help="An algorithm to run. Repeat it. Options follow the name, as in gw:pruning=none,trees=2.",
)
@own_flags
@time_limit_flag
@click.option("--csv", metavar="OUT", help="Write each row as it finishes; resume if OUT exists.")
@click.option("--restart", is_flag=True, help="Replace the CSV file instead of resuming.")
@click.option("--latex", metavar="OUT", help="Write the table as LaTeX.")
@click.option("--phases", is_flag=True, help="Tabulate the phases of branch-and-bound instead.")
@click.option(
    "--plots",
    multiple=True,
    metavar="OUT",
    help="Write the plots as one page (.html), or each as a file (.svg, .pdf). May be repeated.",
)
@json_flag
@click.option(
    "--jobs",
    type=click.IntRange(1),
    metavar="N",
    help="How many runs to do at once. By default, one for each core.",
)
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
@click.option(
    "--generate",
    multiple=True,
    metavar="FAMILY:NODES,...",
    help="Generate graphs of these sizes, as in geometric:100,1000.",
)
@click.option(
    "--seeds",
    type=click.IntRange(1, 10**5),
    default=3,
    help="How many graphs of each size to generate. By default 3.",
)
@click.option("--root", metavar="ID", help="A node that each tree must hold.")
@pair_flag
@plain_flags(_CONTROLS)
@sources_flag
@click.option("--group", "groups", multiple=True, metavar="NAME", help="Compare on a group query.")
@_varied("--random", _COUNT, "N", "Draw N groups for each query.")
@_varied("--subgraph", _COUNT, "N", "Use N nodes around a random one for each query.")
@_varied(
    "--lambda",
    click.FloatRange(0, 1),
    "X",
    f"The share of edge weights in a group query; {DEFAULT_LAMBDA} by default.",
)
@click.option(
    "--queries", type=_COUNT, metavar="Q", help=f"How many queries to draw; {QUERIES} by default."
)
@click.option("--by-size", is_flag=True, help="Draw groups in proportion to their size.")
@click.option(
    "--seed", type=click.IntRange(0), metavar="N", help="The seed of the queries; 0 by default."
)
@click.option("--pixels", type=int, metavar="K", help="For images: about how many pixels to find.")
@click.option("--share", type=float, help="For images: the same as a share, such as 0.05.")
@click.option("--edge-cost", type=float, metavar="C", help="For images: the edge cost.")
@click.option(
    "--polarity",
    type=click.Choice(["auto", "bright", "dark"]),
    help="For images: whether the thing sought is bright or dark.",
)
@click.option(
    "--method",
    type=click.Choice(["auto", "lines", "contrast"]),
    help="For images: trace lines, or take plain contrast.",
)
@click.option("--masks", metavar="FOLDER", help="For images: write each support there.")
@flags_without(())
def command(files: tuple[str, ...], hints: Hints, **flags: Any) -> None:
    """Run several algorithms on one instance or many.

    FILE... are graph files, images, folders or zip archives. A run that fails gets its row in the
    table, and the others go on.

    For example: pcst compare instances --algorithm gw --algorithm auto --csv runs.csv
    """
    settings = list(dict.fromkeys(map(Setting.parse, flags["algorithms"])))
    if not any(setting.algorithm in flags["own"] for setting in settings):
        settings += map(Setting, flags["own"])
    if not settings:
        raise InputError("name the algorithms to compare, each with --algorithm NAME")
    if flags["phases"] and all(each.algorithm != "branch-and-bound" for each in settings):
        raise InputError("--phases needs --algorithm branch-and-bound")
    time_limit = checked_time_limit(flags["time_limit"])
    outs = [out for out in (flags["csv"], flags["latex"], *flags["plots"]) if out is not None]
    check_outs(outs, files, None)
    readings = _readings(hints, flags)
    cases = find_cases(files, whole_folders=readings[0].is_for_groups, skip=outs)
    for family in flags["generate"]:
        cases += generated_cases(*_family(family), flags["seeds"])
    if not cases:
        raise InputError("give files, folders or --generate FAMILY:NODES")

    journal = Journal(flags["csv"], flags["restart"])
    tasks = tasks_for(cases, settings, readings, time_limit, masks=bool(flags["masks"]))
    rows = _run(tasks, len(cases) * len(readings) * len(settings), journal, flags)
    if all(row.status == FAILED for row in rows):
        raise InputError(_first_failure(rows[0], cases[0]))
    _report(rows, flags)


def _readings(hints: Hints, flags: dict[str, Any]) -> list[ReadingOptions]:
    """One for each query on group data, and otherwise just one."""
    if flags["groups"] and flags["random"]:
        raise InputError("give either --group NAME, once a group, or --random N")
    if not (flags["groups"] or flags["random"]) and (flags["subgraph"] or flags["lambda"][1:]):
        raise InputError("--subgraph and --lambda are for groups: give --group NAME or --random N")
    drawing = given({name: flags[name] for name in ("queries", "seed")})
    if (drawing or flags["by_size"]) and not (flags["random"] or flags["subgraph"]):
        raise InputError("--queries, --seed and --by-size go with --random N or --subgraph N")
    image = given({name: flags[name] for name in _IMAGE_FLAGS})
    controls = {x.name: x.checked(flags[x.name]) for x in _CONTROLS if flags[x.name] is not None}
    controls |= {"sources": flags["sources"]} if flags["sources"] else {}
    base = ReadingOptions(
        hints,
        flags["root"],
        flags["groups"],
        image=(*image.items(),),
        controls=(*controls.items(),),
        pairs=flags["pairs"],
    )
    drawing["by_size"] = flags["by_size"]
    return experiment(base, flags["lambda"], flags["random"], flags["subgraph"], **drawing)


def _family(text: str) -> tuple[str, list[int]]:
    if not re.fullmatch(r"[\w-]+:[0-9]{1,15}(,[0-9]{1,15})*", text):
        raise InputError(f"expected FAMILY:NODES such as geometric:100,1000, not {text!r}")
    family, sizes = text.split(":")
    return family, list(dict.fromkeys(map(int, sizes.split(","))))


def _run(tasks: Iterable[Task], total: int, journal: Journal, flags: dict[str, Any]) -> list[Row]:
    console, order, resumed = Console(stderr=True), [], 0
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    progress = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    bar = progress.add_task("Comparing", total=total)

    def undone() -> Iterator[Task]:
        nonlocal resumed
        for task in tasks:
            order.append(task.blank)
            mask = _mask_path(flags["masks"], task.blank) if task.wants_mask else None
            if journal.is_done(task.blank) and (mask is None or mask.exists()):
                resumed += 1
                progress.advance(bar)
            else:
                yield task

    results: Generator[Result, None, None]
    if flags["scheduler"]:
        results = on_cluster(undone(), flags["scheduler"], _note, COMPARING)
    else:
        results = on_cores(undone(), flags["jobs"] or core_count(), COMPARING)
    try:
        # Some versions of Rich end even a disabled bar with an empty line.
        with progress if console.is_terminal else nullcontext(), closing(results):
            for result in results:
                _write_mask(flags["masks"], result)
                journal.add(result.row)
                progress.advance(bar)
    except KeyboardInterrupt:
        done = len(journal.settle(order))
        advice = "the same command resumes" if flags["csv"] else "with --csv it could resume"
        click.echo(f"pcst: interrupted after {done:,} of {total:,} runs; {advice}", err=True)
        raise click.exceptions.Exit(_INTERRUPTED) from None
    if resumed:
        _note(f"resumed: {resumed:,} of {total:,} runs were in {flags['csv']} already")
    return journal.settle(order)


def _note(text: str) -> None:
    click.echo(f"note: {text}", err=True)


def _file_name(text: str) -> str:
    return re.sub(r"[^\w.-]+", "_", text)


def _mask_path(folder: str | None, row: Row) -> Path | None:
    name = _file_name(f"{row.set}-{row.instance}-{row.algorithm}".lstrip("-."))
    return None if folder is None else Path(folder, name + ".png")


def _write_mask(folder: str | None, result: Result) -> None:
    if result.mask is not None and (path := _mask_path(folder, result.row)):
        try:
            os.makedirs(path.parent, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot be made: {error.strerror}".lower(), folder) from None
        write_file(path, result.mask)


def _first_failure(row: Row, case: Case) -> str:
    named = any(file.name in row.message for file in case.files)
    return (
        row.message
        if named
        else f"{case.files[0].name if case.files else case.name}: {row.message}"
    )


def _report(rows: list[Row], flags: dict[str, Any]) -> None:
    # The queries on one graph share its notes.
    notes = {(re.sub(r", query \d+$", "", x.instance), x.message): None for x in rows if x.message}
    table, summaries = tables.shown_rows(rows), summarise(rows)
    if flags["phases"]:
        table = tables.shown_phases(rows)
        if not table:
            _note("no run came as far as a search, so there are no phases to show")
    if flags["latex"]:
        write_file(flags["latex"], tables.latex(table))
    for out in flags["plots"]:
        _write_plots(Path(out), rows)
    listed = (len(rows) <= _MOST_ROWS_PRINTED or flags["phases"]) and not flags["as_json"]
    for instance, message in notes:
        if not listed or message not in table.get("Message", ()):
            _note(f"{instance}: {message}")
    if flags["as_json"]:
        content = {
            "rows": [*map(tables.as_record, rows)],
            "sets": [*map(tables.as_record, summaries)],
        }
        click.echo(json.dumps({"version": Row.version, **content}))
    else:
        shown = [table] if listed else []
        shown += [tables.shown_summaries(summaries)] if len(summaries) < len(rows) else []
        click.echo("\n\n".join(map(tables.aligned, shown or [table])))


def _write_plots(out: Path, rows: list[Row]) -> None:
    from pcst.batch.charts import batch_charts, report_html  # Plotly is slow to import

    if (suffix := out.suffix.lower()) not in (".svg", ".pdf"):
        write_file(out, report_html(rows))
        return
    from pcst.view.charts.paper import paper_file

    for name, chart in batch_charts(rows).items():
        path = out.with_stem(f"{out.stem}-{_file_name(name)}")
        write_file(path, paper_file(chart, suffix))
        _note(f"wrote {path}")
