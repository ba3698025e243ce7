"""The sidebar of the compare page: what to run, and on what."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import streamlit as st

from pcst.batch.cases import Case, ReadingOptions, find_cases, generated_cases
from pcst.batch.settings import Setting, usual_algorithms, usual_for
from pcst.formats.text.sources import Source, is_clutter
from pcst.model.errors import InputError
from pcst.model.groups import DEFAULT_LAMBDA
from pcst.model.solution import Graph
from pcst.model.words import counted
from pcst.solvers.registry import ALGORITHMS, able_to_solve, serving
from pcst.ui import jobs, url_state
from pcst.ui.groups.query import pick_query
from pcst.ui.groups.sources import pick_graph
from pcst.ui.sources import picker
from pcst.ui.widgets.options import pick_options
from pcst.ui.widgets.text import plain

GRAPH, GROUPS, BATCH = "Graph", "Groups", "Batch"
_SIZES = (30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000)
_GENERATED, _UPLOADED = "Generated families", "Your files"


def pick_mode() -> str:
    return url_state.switch(
        "on",
        "Compare on",
        (GRAPH, GROUPS, BATCH),
        key="compare.mode",
        width="stretch",
        help="One graph, one group query, or a batch of many instances.",
    )


def pick_subject(mode: str) -> Graph | None:
    return pick_query(pick_graph()) if mode == GROUPS else picker.pick_instance("shortcuts")


def pick_settings(graph: Graph | None, slot: str, groups: bool = False) -> list[Setting]:
    """Algorithms that serve a graph, or `groups`, or else any; some with options."""
    usual: Sequence[str] = ("gw", "gw-polish", "dual-ascent")
    names = list(ALGORITHMS)
    if graph is not None:
        names, usual = [entry.name for entry in able_to_solve(graph)], usual_for(graph)
    elif groups:
        names, usual = [entry.name for entry in serving("group")], usual_algorithms("group")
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


def pick_batch() -> tuple[list[Case], ReadingOptions]:
    """Generated families, an upload, or a folder below `pcst app --data`."""
    folders = _data_folders()
    choices = [_GENERATED, _UPLOADED, *folders]
    choice = url_state.choice("instances", "Instances", choices, key="compare.source")
    if choice == _GENERATED:
        return _pick_generated(), ReadingOptions()
    place = st.container()
    reading = _pick_reading_options()
    with place:
        inputs = _pick_uploads() if choice == _UPLOADED else [folders[choice]]
        grouped = bool(reading.groups)
        try:
            st.session_state["compare.cases"] = jobs.remembered(
                "compare.cases",
                (inputs, grouped),
                lambda: find_cases(inputs, whole_folders=grouped),
            )
        except InputError as error:
            st.error(plain(error))
        cases: list[Case] = st.session_state.get("compare.cases", [])
        st.caption(
            f"{counted(len(cases), 'instance')} in {counted(len({c.set for c in cases}), 'set')}"
        )
    return cases, reading


def _data_folders() -> dict[str, Path]:
    if not os.path.isdir(top := os.environ.get("PCST_DATA", "")):
        return {}
    inner = [p for p in sorted(Path(top).iterdir()) if p.is_dir() or p.suffix.lower() == ".zip"]
    folders = {f"Folder: {path.name}": path for path in inner if not is_clutter(path.name)}
    return {"The whole data folder": Path(top)} | folders


def _pick_generated() -> list[Case]:
    from pcst.model.generators import FAMILIES  # SciPy is slow to import

    families = url_state.choices(
        "family",
        "Families",
        list(FAMILIES),
        list(FAMILIES),
        key="compare.families",
        widget=st.pills,
        selection_mode="multi",
        label_visibility="collapsed",
    )
    left, right = st.columns([3, 2])
    with left:
        least, most = url_state.span(
            "sizes", "Nodes", _SIZES, (30, 1_000), key="compare.sizes", format_func="{:,}".format
        )
    with right:
        seeds = url_state.number("seeds", "Seeds", 1, 100, 2, key="compare.seeds")
    sizes = [size for size in _SIZES if least <= size <= most]
    return [case for family in families for case in generated_cases(family, sizes, seeds)]


def _pick_uploads() -> Sequence[Source]:
    def keep(key: str) -> None:
        # Unlike the widget's own files, these outlast a visit to another page.
        files = st.session_state[key]
        st.session_state["compare.uploads"] = [Source(file.name, file.getvalue()) for file in files]

    whole = st.toggle("Choose a whole folder", key="compare.directory")
    key = f"compare.files.{whole}"
    st.file_uploader(
        "Graph files, images or a zip",
        accept_multiple_files="directory" if whole else True,
        key=key,
        on_change=keep,
        args=(key,),
        help="Each folder is a set. Tables pair up by name: a_edges.csv with a_nodes.csv.",
    )
    uploads: list[Source] = st.session_state.get("compare.uploads", [])
    return uploads


def _pick_reading_options() -> ReadingOptions:
    with st.expander("For images and group data"):
        pixels = url_state.number(
            "pixels", "Pixels to find", 1, None, None, key="compare.pixels", placeholder="estimated"
        )
        groups = url_state.choices(
            "group",
            "Groups",
            [],
            key="compare.groups",
            accept_new_options=True,
            placeholder="none",
            help="With groups, each folder is one graph.",
        )
        lambda_ = url_state.number(
            "lambda", "λ", 0.0, 1.0, DEFAULT_LAMBDA, key="compare.lambda", widget=st.slider
        )
    image = (("pixels", pixels),) if pixels else ()
    return ReadingOptions(groups=tuple(groups), lambda_=lambda_, image=image)
