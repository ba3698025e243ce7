"""Several settings on one instance: the runs, their headline and their figures."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from pcst.batch import charts, tables
from pcst.batch.attempts import Result
from pcst.batch.rows import Row, gap_between, with_gaps
from pcst.batch.settings import Setting
from pcst.model.runs.monitor import Monitor
from pcst.model.words import percent, precise
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, url_state
from pcst.ui.compare.views import Comparison, views_of
from pcst.ui.compare.widgets import announce, show_table, table_downloads
from pcst.ui.widgets import figures, forcing
from pcst.ui.widgets.downloads import download_row, tree_files
from pcst.ui.widgets.player import scene_files
from pcst.ui.widgets.text import plain


def show(restriction: Restriction, settings: Sequence[Setting], time_limit: float) -> None:
    free, comparison = _compare(restriction, settings, time_limit)
    name, rows, views = restriction.graph.name, comparison.rows, views_of(comparison)
    with figures.two_lines(*_headline(rows, forced=comparison is not free)):
        view = url_state.switch(
            "view", "View", views, key="compare.view", label_visibility="collapsed"
        )
        menu = st.popover("Download", icon=":material/download:")
    forcing.show_change(restriction, comparison.best, free.best)
    # The table stays in view below the pictures.
    height = f"max(380px, calc(100vh - {200 + 28 * min(len(rows), 5)}px))"
    scenes = views[view](comparison, height) if comparison.solutions else []
    table = tables.shown_rows(rows)
    show_table(table)
    if comparison.solutions:
        left, right = st.columns(2, gap="medium")
        with left:
            figures.chart(charts.objective_parts(rows), "compare.parts", 320)
        with right:
            figures.chart(charts.quality_against_time(rows), "compare.time", 320)
    with menu:
        table_downloads("Table", f"{name}-compare", partial(tables.rows_csv, rows), table)
        if view == "Overlay":
            download_row("Overlay", f"{name}-overlay", scene_files(scenes[0])["Picture"], view)
        if comparison.solutions:
            _tree_downloads(comparison)


def _compare(
    restriction: Restriction, settings: Sequence[Setting], time_limit: float
) -> tuple[Comparison, Comparison]:
    """Run one setting at a time, so that none slows another, and show the rows as they come."""
    known: dict[bool, dict[Setting, Result]] = {
        False: jobs.remembered("compare.known", (restriction.graph, time_limit), dict),
        True: jobs.remembered("compare.known.forced", (restriction, time_limit), dict),
    }

    def work(asked: Restriction, monitor: Monitor) -> Comparison:
        comparison, finished = Comparison(asked, time_limit, {}), known[bool(asked.forced)]
        for place, setting in enumerate(settings):
            announce(monitor, setting, place / len(settings))
            result = finished.get(setting) or comparison.run(setting, monitor, asked)
            comparison.results[setting] = result
            if result.row.status != "stopped":
                finished[setting] = result
        monitor.report("drawing", share=1)
        _ = comparison.trees
        return comparison

    def so_far(_: Monitor) -> None:
        finished = known[bool(restriction.forced)]
        rows = [finished[setting].row for setting in settings if setting in finished]
        show_table(tables.shown_rows(with_gaps(rows)))

    waiting = jobs.Waiting("Running", again="Resume", watch=so_far)
    return forcing.run("compare", restriction, (settings, time_limit), work, waiting)


def _headline(rows: Sequence[Row], forced: bool) -> tuple[str, str]:
    answered = [row for row in rows if row.objective is not None]
    if not answered:
        return "No algorithm gave an answer", "The table says why."
    # Where trees and forests are mixed, speak of those like the first.
    answered = [row for row in answered if row.question == answered[0].question]
    sign = -1 if answered[0].problem == "mwcs" else 1
    best = min(answered, key=lambda row: sign * (row.objective or 0))
    ties = [row for row in answered if not gap_between(row.objective or 0, best.objective or 0)]
    first = f"Best objective **{precise(best.objective or 0)}**"
    if best.gap_to == "optimum":
        first += " " + figures.proof(forced)
    elif best.gap is not None and best.best_bound is not None:
        first += f", gap **{percent(best.gap)}** to the best bound **{precise(best.best_bound)}**"
    who = "all" if len(ties) == len(answered) > 1 else ", ".join(row.algorithm for row in ties)
    quickest = min(answered, key=lambda row: row.seconds or 0)
    return first, f"Found by {plain(who)} · quickest: {plain(quickest.algorithm)}"


def _tree_downloads(comparison: Comparison) -> None:
    names = list(comparison.solutions)
    name = st.selectbox("Answer of", names, key=f"compare.download.{names}")
    solution = comparison.solutions[name]
    stem = f"{solution.instance.name}-{name}"
    download_row("Tree", stem, tree_files(solution), "compare")
    pictures = scene_files(comparison.trees[names.index(name)])["Picture"]
    download_row("Picture", stem, pictures, "compare")
