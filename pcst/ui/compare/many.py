"""Several settings on many instances: the papers' plots and tables."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from pcst.batch import charts, tables
from pcst.batch.attempts import perform, tasks_for
from pcst.batch.cases import Case, ReadingOptions
from pcst.batch.rows import Row, summarise, with_gaps
from pcst.batch.settings import Setting
from pcst.model.runs.monitor import Monitor
from pcst.model.words import counted
from pcst.ui import jobs, url_state
from pcst.ui.compare.widgets import (
    announce,
    plot_downloads,
    show_table,
    table_downloads,
)
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_row


def compare(
    cases: Sequence[Case],
    settings: Sequence[Setting],
    readings: Sequence[ReadingOptions],
    time_limit: float,
) -> list[Row]:
    """The rows that are finished when the batch ends or is stopped. No run is made twice."""
    known: dict[tuple[str, str, float | None], Row] = st.session_state.setdefault(
        "compare.rows", {}
    )
    key = (cases, settings, readings, time_limit)
    rows: list[Row] = jobs.remembered("compare.finished", key, list)
    total = len(cases) * len(readings) * len(settings)

    def work(monitor: Monitor) -> list[Row]:
        rows.clear()
        for task in tasks_for(cases, settings, readings, time_limit):
            if monitor.stopped:
                break
            if (row := known.get(task.blank.key)) is None:
                where = f" on {task.blank.instance} ({len(rows) + 1:,} of {total:,})"
                announce(monitor, task.setting, len(rows) / total, where)
                row = perform(task, monitor).row
            if not monitor.stopped:
                rows.append(known.setdefault(row.key, row))
        return with_gaps(rows)

    def so_far(_: Monitor) -> None:
        show_table(tables.shown_summaries(summarise(with_gaps(list(rows)))))

    return jobs.run(
        "compare.batch", key, work, jobs.Waiting("Running", again="Resume", watch=so_far)
    )


def show(rows: Sequence[Row], instances: int, settings: int) -> None:
    summaries = summarise(rows)
    runs, by_set = tables.shown_rows(rows), tables.shown_summaries(summaries)
    failed = sum(row.objective is None for row in rows)
    late = sum(row.status == "time_limit" for row in rows)
    remarks = [f"{len(rows):,} of {counted(instances * settings, 'run')} made"]
    remarks += [f":red[{failed:,} without an answer]"] * bool(failed)
    remarks += [f"{late:,} at the time limit"] * bool(late)
    noun = ("query", "queries") if rows and rows[0].groups else ("instance",)
    first = f"**{counted(settings, 'algorithm')}** on **{counted(instances, *noun)}**"
    with figures.two_lines(first, " · ".join(remarks)):
        if not rows:
            return
        phases, plots = tables.shown_phases(rows), charts.batch_charts(rows)
        views = ["Plots", "Sets", "Runs", *["Phases"] * bool(phases)]
        view = url_state.switch(
            "view", "View", views, key="compare.batch.view", label_visibility="collapsed"
        )
        with st.popover("Download", icon=":material/download:"):
            table_downloads("Runs", "runs", partial(tables.rows_csv, rows), runs)
            table_downloads("Sets", "sets", partial(tables.summaries_csv, summaries), by_set)
            if phases:
                download_row("Phases", "phases", {".tex": partial(tables.latex, phases)}, "compare")
            download_row("Plots", "plots", {".html": partial(charts.report_html, rows)}, "compare")
            plot_downloads(plots)
    if view != "Plots" or not plots:
        notes = {"Message": [row.message for row in rows]} if any(r.message for r in rows) else {}
        show_table({"Sets": by_set, "Phases": phases}.get(view, runs | notes))
        return
    for place, (name, plot) in enumerate(plots.items()):
        if place % 2 == 0:
            columns = st.columns(2, gap="medium")
        with columns[place % 2]:
            figures.chart(plot, f"compare.plot.{name}", 305)
