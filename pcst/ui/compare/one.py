"""Several settings on one instance: the runs, their headline and their figures."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import streamlit as st

from pcst.batch import charts, tables
from pcst.batch.attempts import Result
from pcst.batch.instances import Subject
from pcst.batch.rows import ratio_in_words, with_gaps
from pcst.batch.settings import Setting
from pcst.formats.text.sources import Source
from pcst.model.claims import answer_noun, common_multiplier, controls_of, purchase
from pcst.model.runs.monitor import Monitor
from pcst.model.words import number, precise
from pcst.solvers.transformations.forcing import Restriction
from pcst.ui import jobs, url_state
from pcst.ui.compare.comparison import Comparison
from pcst.ui.compare.views import tree_scenes, views_of
from pcst.ui.compare.widgets import announce, plot_downloads, show_table, table_downloads
from pcst.ui.controls import forcing
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_row, tree_files
from pcst.ui.widgets.player import scene_files
from pcst.ui.widgets.text import plain


def show(
    subject: Subject, settings: Sequence[Setting], time_limit: float, files: Sequence[Source] = ()
) -> None:
    if not (settings or files):
        st.info("Choose the algorithms to compare.")
        return
    restriction = subject.restriction
    free, comparison = _compare(subject, settings, time_limit, files)
    name, rows, views = restriction.graph.name, comparison.rows, views_of(comparison)
    with figures.two_lines(*_headline(comparison, forced=comparison is not free)):
        view = next(iter(views))
        if len(views) > 1:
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
    plots = {}
    if comparison.solutions:
        plots = {
            "objective": charts.objective_parts(rows),
            "time": charts.quality_against_time(rows),
        }
        for column, (key, plot) in zip(st.columns(2, gap="medium"), plots.items(), strict=True):
            with column:
                figures.chart(plot, f"compare.{key}", 320)
    with menu:
        table_downloads("Table", f"{name}-compare", partial(tables.rows_csv, rows), table)
        if view == "Overlay":
            download_row("Overlay", f"{name}-overlay", scene_files(scenes[0])["Picture"], view)
        if comparison.solutions:
            _tree_downloads(comparison)
        plot_downloads(plots)


def _compare(
    subject: Subject, settings: Sequence[Setting], time_limit: float, files: Sequence[Source]
) -> tuple[Comparison, Comparison]:
    """Run one setting at a time, so that none slows another, and show the rows as they come."""
    restriction, scoring = subject.restriction, id(subject.truth)
    known: dict[bool, dict[Setting, Result]] = {
        False: jobs.remembered("compare.known", (restriction.graph, time_limit, scoring), dict),
        True: jobs.remembered("compare.known.forced", (restriction, time_limit), dict),
    }

    def work(asked: Restriction, monitor: Monitor) -> Comparison:
        by_label, finished = {each.label: each for each in settings}, known[bool(asked.forced)]
        comparison = Comparison(replace(subject, restriction=asked), time_limit, by_label)
        for place, setting in enumerate(settings):
            announce(monitor, setting, place / len(settings))
            result = finished.get(setting) or comparison.run(setting, monitor)
            comparison.results[setting.label] = result
            if result.row.status != "stopped":
                finished[setting] = result
        comparison.add_uploads(files)
        return comparison

    def so_far(_: Monitor) -> None:
        finished = known[bool(restriction.forced)]
        rows = [finished[setting].row for setting in settings if setting in finished]
        show_table(tables.shown_rows(with_gaps(rows)))

    waiting = jobs.Waiting("Running", again="Resume", watch=so_far)
    return forcing.run(
        "compare", restriction, (settings, time_limit, files, scoring), work, waiting
    )


def _headline(comparison: Comparison, forced: bool) -> tuple[str, str]:
    rows, winners, best = comparison.rows, comparison.winners, comparison.best
    if best is None:
        return "No algorithm gave an answer", "The table says why."
    row = next(row for row in rows if row.algorithm == winners[0])
    first, remarks = f"Best objective **{precise(best.objective)}**", []
    if controls_of(best).sets_size:
        is_proven = any(comparison.solutions[each].status == "optimal" for each in winners)
        first = f"Best: **{purchase(best)}** {figures.proof(forced) * is_proven}"
        if controls_of(best).nodes:
            multiplier = common_multiplier(list(comparison.solutions.values()))
            remarks.append(f"ranked with prizes × {number(multiplier)}")
    elif row.gap_to == "optimum":
        first += " " + figures.proof(forced)
    elif row.ratio is not None and row.best_bound is not None:
        first += f", **{ratio_in_words(row.ratio, False)}**, by the bound {precise(row.best_bound)}"
    timed = [row for row in rows if row.seconds is not None]
    if len(timed) > 1:
        remarks.append(f"quickest: {plain(min(timed, key=lambda x: x.seconds or 0).algorithm)}")
    if failed := len(rows) - len(comparison.solutions):
        remarks.append(f":red[{failed} without a valid answer; the table says why]")
    who = "all" if len(winners) == len(comparison.solutions) > 1 else ", ".join(winners)
    return first, " · ".join([f"Found by {plain(who)}", *remarks])


def _tree_downloads(comparison: Comparison) -> None:
    names = list(comparison.solutions)
    name = st.selectbox("Answer of", names, key=f"compare.download.{names}")
    solution = comparison.solutions[name]
    stem = f"{solution.instance.name}-{name}"
    if comparison.subject.support is None:
        download_row(answer_noun(solution.instance).title(), stem, tree_files(solution), "compare")
    else:
        from pcst.api.support_files import mask_png  # the image code is slow to import

        mask = partial(mask_png, comparison.subject.support_of(solution))
        download_row("Mask", stem, {".png": mask}, "compare")
    pictures = scene_files(tree_scenes(comparison)[names.index(name)])["Picture"]
    download_row("Picture", stem, pictures, "compare")
