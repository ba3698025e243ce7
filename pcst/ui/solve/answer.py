"""What stands above the picture on /solve."""

from dataclasses import replace

import numpy as np
import streamlit as st

from pcst.formats.graphs.stp import beyond_stp, write_stp
from pcst.formats.results.project import SUFFIX, Project, can_hold, write_project
from pcst.formats.text.sources import Source
from pcst.model.claims import controls_of
from pcst.model.instance import Instance
from pcst.model.solution import Solution
from pcst.model.words import number
from pcst.solvers.registry import ALGORITHMS
from pcst.ui import jobs, url_state
from pcst.ui.controls import results
from pcst.ui.controls.ranges import telling_factor
from pcst.ui.solve import wording
from pcst.ui.solve.figure import figure_menu
from pcst.ui.sources import picker
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_menu, file_name

_ABOUT_SAVING = "One file with your data and all choices. Drop it on the home page to go on."


def show(solution: Solution, forced: bool) -> None:
    """The headline, what can be taken away, and the ways on to the other pages."""
    source = picker.loaded()
    second = [
        "generated sample" * source.is_generated,
        wording.detail(solution, source.terms),
        wording.dominant_hub(solution),
        wording.arbitrary_edges(solution),
        *results.remarks(solution),
    ]
    is_sized = controls_of(solution).sets_size  # then the objective ranks nothing
    second.append(figures.verdict(solution) if is_sized else wording.objective(solution))
    text = " · ".join(filter(None, second))
    badge = figures.badge(solution, forced)
    if solution.status == "time_limit":  # which nobody has set here, so it is no mishap
        badge = figures.badge(replace(solution, status="feasible"), forced)
        badge += f" :gray-badge[best found in {solution.seconds:.0f} s]"
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="answer"):
        st.subheader(wording.headline(solution, source.terms), anchor=False, width="stretch")
        if len(solution.node_indices):
            figure_menu(solution)
        download_menu(solution)
        _offer_saving(source)
    with st.container(horizontal=True, vertical_alignment="center", key="headline"):
        st.markdown(
            f":small[{text[:1].upper()}{text[1:]}] {badge}",
            width="stretch",
        )
        if ALGORITHMS["gw"].serves(solution.instance):
            st.page_link("pages/moats.py", label="Watch how", icon=":material/radar:")
        st.page_link("pages/exact.py", label="Prove it", icon=":material/verified:")


def explain_extreme(instance: Instance, solution: Solution) -> bool:
    """Say why an answer has one node or all, and offer another scale. True if it did."""
    if not (reason := wording.extreme(solution, picker.loaded().terms)):
        return False
    factor: float | None = 1.0
    if not instance.controls.sets_size and np.count_nonzero(instance.prizes > 0) > 1:
        factor = jobs.run("solve.factor", instance, lambda _: telling_factor(instance), "Scaling")
        reason += " Set a size or a budget above, or change the scale."
    if factor is None:
        reason = "**Nothing can be joined:** no path leads from one prize to another."
    with st.container(horizontal=True, vertical_alignment="center", key="extreme"):
        st.markdown(reason, width="stretch")
        if factor and factor != 1:
            label = f"Multiply the prizes by {number(factor)}"
            st.button(label, on_click=picker.multiply_prizes, args=(factor,))
    return True


def _offer_saving(source: picker.Loaded) -> None:
    """The choices are those of the address, so call it after the widgets that make them."""
    graph = source.graph
    made = url_state.published(picker.OF_ONE_GRAPH)
    fits = can_hold(source.files) if source.files else not beyond_stp(graph)

    def saved() -> bytes:
        files = source.files or [Source(f"{graph.name}.stp", write_stp(graph))]
        return write_project(Project(files, source.hints, made))

    st.download_button(
        "Save this work",
        saved,
        file_name(graph.name or "graph", SUFFIX),
        "application/json",
        help=_ABOUT_SAVING if fits else "This graph does not fit into a saved file.",
        disabled=not fits,
        icon=":material/save:",
        on_click="ignore",
    )
