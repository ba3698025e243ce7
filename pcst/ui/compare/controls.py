"""The sidebar of the compare page: what to run, and on what."""

from collections.abc import Sequence
from contextlib import suppress

import streamlit as st

from pcst.batch.settings import Setting, usual_algorithms, usual_for
from pcst.formats.text.sources import Source
from pcst.model.errors import InputError
from pcst.model.solution import Graph
from pcst.solvers.registry import ALGORITHMS, able_to_solve, load_installed, serving
from pcst.ui import url_state
from pcst.ui.controls import panel
from pcst.ui.groups.query import pick_query
from pcst.ui.groups.sources import pick_graph
from pcst.ui.sources import destinations, picker, upload
from pcst.ui.widgets.options import pick_options
from pcst.ui.widgets.text import plain

GRAPH, IMAGE, GROUPS, BATCH = "Graph", "Image", "Groups", "Batch"
_ON_IMAGES = ("gw", "shortest-path", "branch-and-bound")


def pick_mode() -> str:
    if address := destinations.take_images():
        url_state.go_to("pages/compare.py", {"on": [IMAGE], **address})
    with st.container(key="compare-mode", gap=None):
        st.html("<style>.st-key-compare-mode [role=radio] { padding-inline: 0.3rem }</style>")
        return url_state.switch(
            "on",
            "Compare on",
            (GRAPH, IMAGE, GROUPS, BATCH),
            key="compare.mode",
            width="stretch",
            help="One graph, one image, one group query, or a batch of many instances.",
        )


def pick_graph_and_settings(mode: str) -> tuple[Graph | None, list[Setting]]:
    if mode == GROUPS:
        query = pick_query(pick_graph())
        return query, pick_settings(query, "one", groups=True)
    instance, place = picker.pick_instance("shortcuts"), st.container()
    instance = panel.pick(instance, with_extras=False)
    with place:
        return instance, pick_settings(instance, "one")


def pick_settings(graph: Graph | None, slot: str, groups: bool = False) -> list[Setting]:
    """Algorithms that serve a graph, or `groups`, or else any; some with options."""
    usual: Sequence[str] = ("gw", "gw-polish", "dual-ascent")
    load_installed()
    names = list(ALGORITHMS)
    if graph is not None:
        names, usual = [entry.name for entry in able_to_solve(graph)], usual_for(graph)
    elif groups:
        names, usual = [entry.name for entry in serving("group")], usual_algorithms("group")
    usual = [*(_ON_IMAGES if slot == "image" else usual), *(x for x in names if ALGORITHMS[x].own)]
    # Problems that the same algorithms serve share the choice.
    state, key = st.session_state, f"compare.{slot}.{'.'.join(usual)}"
    if (asked := url_state.arriving("algorithm")) is not None:
        state[f"{key}.chosen"] = _readable(asked) if asked else list(usual)
    chosen: list[str] = state.setdefault(f"{key}.chosen", list(usual))
    added: list[str] = state.setdefault(f"{key}.added", [])
    added.extend(label for label in chosen if label not in (*ALGORITHMS, *added))
    offered = [label for label in (*names, *added) if label.partition(":")[0] in names]
    url_state.hold(key, [label for label in chosen if label in offered])
    labels = st.multiselect(
        "Algorithms",
        offered,
        key=key,
        on_change=lambda: state.update({f"{key}.chosen": list(state[key])}),
    )
    url_state.publish("algorithm", [] if labels == list(usual) else labels or [""])

    def add(setting: Setting) -> None:
        chosen.extend({setting.label} - {*chosen})

    adjustable = [name for name in names if ALGORITHMS[name].options]
    with st.popover("Add one with other settings", icon=":material/tune:", width="stretch"):
        name = st.selectbox("Algorithm", adjustable, key=f"{key}.other")
        setting = Setting.of(name, pick_options(ALGORITHMS[name], "compare", prefix="other-"))
        st.button(
            f"Add {plain(setting.label)}",
            on_click=add,
            args=(setting,),
            disabled=setting.label in labels,
            type="primary",
        )
    return [Setting.parse(label) for label in labels]


def _readable(labels: Sequence[str]) -> list[str]:
    found = []
    for label in labels:
        with suppress(InputError):
            found.append(Setting.parse(label).label)
    return list(dict.fromkeys(found))


def pick_time_limit() -> float:
    return float(
        url_state.number(
            "time-limit",
            "Time limit of a run, in seconds",
            0.0,
            86_400.0,
            10.0,
            key="compare.s",
            step=5.0,
            format="%g",
        )
    )


def pick_solution_files() -> Sequence[Source]:
    own = upload.of("compare.solutions")

    def take(files: list[Source]) -> None:
        own.replace([*{file.name: file for file in (*own.files, *files)}.values()])

    about = (
        "Trees that another program found: DIMACS solutions, or CSV, JSON or GraphML. To run your "
        "own algorithm here, see the manual on plugins."
    )
    upload.uploader("Your solution files", "compare.solutions", take, about)
    for file in own.files:
        st.button(
            f"Remove {plain(file.name)}",
            key=f"compare.remove.{file.name}",
            on_click=own.remove,
            args=(file,),
            icon=":material/close:",
            type="tertiary",
        )
    return own.files
