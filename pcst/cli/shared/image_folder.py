"""`pcst image FOLDER --table OUT.csv`."""

import json
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, nullcontext
from pathlib import Path, PurePosixPath
from typing import Any

import click
from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from pcst.batch.picture_table import VERSION, PictureTable
from pcst.batch.pictures import TRACING, PictureResult, PictureTask, find_pictures, tasks_for
from pcst.cli.shared.file_flags import check_outs
from pcst.formats.text.writing import write_file
from pcst.model.errors import InputError
from pcst.model.runs.machine import core_count
from pcst.model.words import counted
from pcst.parallel.cluster import on_cluster
from pcst.parallel.cores import on_cores

_INTERRUPTED = 130  # as shells have it
_OVERLAY = "-overlay.png"
_PLAIN_LINES = 10  # of progress, where standard error is no terminal


def trace_folder(
    inputs: Sequence[str],
    settings: dict[str, Any],
    as_json: bool,
    table: str,
    overlays: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    restart: bool = False,
) -> None:
    check_outs([table], inputs, [".csv"])
    if "evidence" in settings and not os.path.isdir(settings["evidence"]):
        raise InputError("with --table, --evidence is a folder with a map named like each picture")
    # Our own overlays and the evidence may lie within the folder, and are no pictures to trace.
    skip = [table, *(str(x) for each in inputs for x in Path(each).rglob("*" + _OVERLAY))]
    skip += map(str, Path(settings["evidence"]).iterdir()) if "evidence" in settings else ()
    skip += [settings[name] for name in ("erase", "region") if name in settings]
    pictures, journal = find_pictures(inputs, skip), PictureTable(table, restart)
    console, resumed = Console(stderr=True), 0
    progress = Progress(
        *Progress.get_default_columns(), MofNCompleteColumn(), console=console, transient=True
    )
    bar = progress.add_task("Tracing", total=len(pictures))

    def undone() -> Iterator[PictureTask]:
        nonlocal resumed
        for task in tasks_for(pictures, settings, bool(overlays)):
            has_overlay = not overlays or _overlay_path(overlays, task.name).exists()
            if journal.is_done(task.name, task.key) and has_overlay:
                resumed += 1
                progress.advance(bar)
            else:
                yield task

    if scheduler:
        results = on_cluster(undone(), scheduler, _note, TRACING)
    else:
        results = on_cores(undone(), jobs or core_count(), TRACING)
    try:
        with progress if console.is_terminal else nullcontext(), closing(results):
            for count, result in enumerate(results, 1):
                _write_overlay(overlays, result)
                journal.add(result.row)
                progress.advance(bar)
                if not console.is_terminal and count % max(10, len(pictures) // _PLAIN_LINES) == 0:
                    click.echo(f"{count + resumed:,} of {len(pictures):,} pictures", err=True)
    except KeyboardInterrupt:
        done = f"{progress.tasks[0].completed:,.0f} of {len(pictures):,} pictures"
        click.echo(f"pcst: interrupted after {done}; the same command resumes", err=True)
        raise click.exceptions.Exit(_INTERRUPTED) from None
    journal.write()
    if resumed:
        _note(f"resumed: {resumed:,} of {len(pictures):,} pictures were in {table} already")
    _report(journal, list(pictures), as_json)


def _note(text: str) -> None:
    click.echo(f"note: {text}", err=True)


def _overlay_path(folder: str, name: str) -> Path:
    """The picture's suffix stays in the name, or `a.jpg` and `a.png` would share an overlay."""
    parts = [part for part in PurePosixPath(name + _OVERLAY).parts if part not in ("..", "/")]
    return Path(folder, *(parts[1:] or parts))


def _write_overlay(folder: str | None, result: PictureResult) -> None:
    if folder and result.overlay:
        path = _overlay_path(folder, result.row["file"])
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot be made: {error.strerror}".lower(), folder) from None
        write_file(path, result.overlay)


def _report(journal: PictureTable, names: list[str], as_json: bool) -> None:
    rows = [journal.rows[name] for name in names]
    failures = [row for row in rows if row.get("error")]
    if len(failures) == len(rows):
        raise InputError(failures[0]["error"], failures[0]["file"])
    for row in failures:
        _note(f"{row['file']}: {row['error']}")
    verdicts = Counter(row.get("verdict") or "failed" for row in rows)
    counts = {word: verdicts[word] for word in ("clear", "doubtful", "none", "failed")}
    if as_json:
        click.echo(json.dumps({"version": VERSION, "pictures": len(rows), **counts}))
    else:
        shown = ", ".join(f"{count:,} {word}" for word, count in counts.items())
        click.echo(f"{counted(len(rows), 'picture')}: {shown}")
