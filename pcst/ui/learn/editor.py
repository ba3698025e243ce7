"""The editor of /learn: the user's own small graph, its settings, its file and its link."""

from dataclasses import replace
from typing import Any

import streamlit as st

from pcst.course.exercises.building import TASKS, judge
from pcst.formats.results.saved_work import link_token, read_sketch, read_work, write_work
from pcst.model.errors import InfeasibleError, InputError
from pcst.model.instance import Instance
from pcst.model.runs.monitor import Monitor
from pcst.model.sketch import ALGORITHMS, MOST_NODES, PRUNINGS, SavedWork, Sketch, drawn, sketch_of
from pcst.model.solution import Solution
from pcst.solvers import running
from pcst.ui import jobs, url_state
from pcst.ui.sources import drawing, picker
from pcst.ui.streamlit_internals import DeltaGenerator
from pcst.ui.widgets import figures
from pcst.ui.widgets.downloads import download_menu
from pcst.ui.widgets.player import WINDOW_HEIGHT, play, prepared, scene_files
from pcst.ui.widgets.text import plain
from pcst.view.layout.placement import lay_out
from pcst.view.scenes.scene import Scene, bare_scene, scene_of

_FIRST = SavedWork(
    drawn(
        {"A": (0, 0, 20), "B": (8, 6, 3), "C": (20, 1, 18), "D": (11, -6, 14), "E": (26, 9, 2)},
        "AB BC AD BD CD CE",
    )
)
_LONGEST_LINK = 2_000  # what mail programs and course pages reliably keep whole


def _work() -> SavedWork:
    return drawing.current() or _FIRST


def keep(work: SavedWork, replaces_canvas: bool = False) -> None:
    drawing.keep(work, replaces_canvas)
    picker.hand_over(work.sketch.instance())


def open_link() -> bool:
    """Take the address's drawing. As `work` it opens the editor; as `drawing` it waits."""
    linked = drawing.arriving("work")
    if work := linked or drawing.arriving("drawing"):
        picker.hand_over(work.sketch.instance())
    return linked is not None


def show(controls: DeltaGenerator) -> None:
    with controls:
        _open_file()
        _offer_current_graph()
        _settings()
        task = _pick_task()
    work = _work()
    drawing.publish("work")

    def solve_and_draw(monitor: Monitor) -> tuple[Solution | InfeasibleError, Scene, str]:
        instance = work.sketch.instance()
        try:
            solution = running.run(
                instance, work.algorithm, trace=True, pruning=work.pruning, trees=work.trees
            )
        except InfeasibleError as error:  # the drawing must stay, so that it can be mended
            return error, prepared(bare_scene(instance)), ""
        return solution, prepared(scene_of(solution)), _verdict(task, work.sketch) if task else ""

    solution, scene, verdict = jobs.run(
        "editor", (work, task), solve_and_draw, jobs.Waiting(algorithm="gw", again=None)
    )
    with (
        figures.headline(solution)
        if isinstance(solution, Solution)
        else figures.two_lines("**No forest yet**", f"Add edges, since {plain(solution)}.")
    ):
        st.download_button(
            "Save",
            write_work(work),
            "pcst-work.json",
            "application/json",
            icon=":material/save:",
            on_click="ignore",
        )
        with st.popover("Link", icon=":material/link:"):
            _show_link(work)
        if isinstance(solution, Solution):
            download_menu(solution, scene_files(scene))
    if task:
        st.markdown(f"**Build a graph on which {TASKS[task].goal}.**  \n{verdict}")
    play(
        scene,
        "editor",
        f"calc({WINDOW_HEIGHT} - 60px)" if task else WINDOW_HEIGHT,
        handlers={"sketch": _take_edit},
        explore=False,
        address=False,
        sketch=work.sketch.to_dict(),
        revision=drawing.revision(),
        start=scene.moats.event_at[-1] if scene.moats else 0,
    )


def _take_edit(edited: object) -> None:
    sketch = read_sketch(edited)
    keep(replace(_work(), sketch=sketch, trees=1 if sketch.pairs else _work().trees))


def _pick_task() -> str:
    titles = {"": "None"} | {name: task.title for name, task in TASKS.items()}
    return url_state.choice("task", "Task", titles, key="editor.task", format_func=titles.get)


def _verdict(task: str, sketch: Sketch) -> str:
    right, reason = judge(TASKS[task], sketch)
    return f"{':green[**Done.**]' if right else ':orange[**Not yet.**]'} {plain(reason)}"


def _open_file() -> None:
    file = st.file_uploader("Open saved work", key="editor.file")
    if file is None or file.file_id == st.session_state.get("editor.opened"):
        return
    try:
        keep(read_work(file.getvalue(), file.name), replaces_canvas=True)
        st.session_state["editor.opened"] = file.file_id
    except InputError as error:
        st.error(plain(error))


def _offer_current_graph() -> None:
    graph = picker.current_graph()
    if (
        graph is None
        or graph.name == "drawing"
        or graph.problem not in ("pcst", "steiner-forest")
        or graph.node_count > MOST_NODES
    ):
        return
    st.button(plain(f"Replace with {graph.name}"), on_click=_adopt, args=(graph,), width="stretch")


def _adopt(graph: Instance) -> None:
    positions = graph.positions
    if positions is None:
        positions = (lay_out(graph).positions * [10, -10]).round(1)
    keep(replace(_work(), sketch=sketch_of(graph, positions)), replaces_canvas=True)


def _settings() -> None:
    """The work is the one record of the settings; the widgets only show and change it."""
    state = st.session_state

    def bound(name: str) -> dict[str, Any]:
        key = f"editor.{name}"
        if state.get(key) != getattr(_work(), name):  # writing in every run would lose a click
            state[key] = getattr(_work(), name)
        return {"key": key, "on_change": lambda: keep(replace(_work(), **{name: state[key]}))}

    left, right = st.columns([3, 2])
    left.selectbox("Algorithm", ALGORITHMS, **bound("algorithm"))
    has_pairs = bool(_work().sketch.pairs)
    right.number_input("Trees", 1, MOST_NODES, disabled=has_pairs, **bound("trees"))
    st.segmented_control("Pruning", PRUNINGS, required=True, width="stretch", **bound("pruning"))
    if has_pairs:
        st.caption("With pairs, gw and strong both mean reverse deletion.")


def _show_link(work: SavedWork) -> None:
    link = f"{st.context.url}?work={link_token(work)}"
    st.caption("Whoever can reach this server gets the graph and its settings from this link.")
    st.code(link, language=None, width=420)
    if len(link) > _LONGEST_LINK:
        st.caption("It is long, and some mail programs will cut it. The saved file is safer.")
