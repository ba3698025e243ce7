"""The sidebar of a batch: its instances, and the questions that are asked of each."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import streamlit as st

from pcst.batch.cases import QUERIES, Case, ReadingOptions, experiment, find_cases, generated_cases
from pcst.formats.text.sources import Source, is_clutter
from pcst.model.errors import InputError
from pcst.model.groups import DEFAULT_LAMBDA
from pcst.model.words import counted
from pcst.paths import SAMPLE_FOLDER
from pcst.solvers.transformations.controls import BUDGET, HUB_PENALTY, NODES, TREE_COST
from pcst.ui import jobs, url_state
from pcst.ui.sources import upload
from pcst.ui.widgets import notices
from pcst.ui.widgets.text import plain

_SIZES = (30, 100, 300, 1_000, 3_000, 10_000, 30_000, 100_000)
_QUICK_FAMILIES = ("geometric", "clustered", "grid")
_GENERATED, _QUERIES, _UPLOADED = "Generated families", "Random group queries", "Your files"
_CONTROLS = {"Size": NODES, "Budget": BUDGET, "Hub penalty": HUB_PENALTY, "Tree cost": TREE_COST}


def pick_batch() -> tuple[list[Case], list[ReadingOptions]]:
    """Generated families, the sample city, an upload, or a folder below `pcst app --data`."""
    folders = _data_folders()
    choices = [_GENERATED, _QUERIES, _UPLOADED, *folders]
    choice = url_state.choice("instances", "Instances", choices, key="compare.source")
    if choice == _GENERATED:
        return _pick_generated(), [ReadingOptions(controls=_pick_controls())]
    if choice == _QUERIES:
        st.caption("On the generated sample city. Your own group data can be asked the same.")
        city = find_cases([SAMPLE_FOLDER / "groups" / "city"], whole_folders=True)
        readings = _pick_queries(["3", "5", "7"])
        return city if readings else [], readings or [ReadingOptions(groups=("",))]
    place = st.container()
    with st.expander("For group data"):
        readings = _pick_queries([])
    if not readings:
        with st.expander("For images"):
            image = _pick_image_size()
        readings = [ReadingOptions(image=image, controls=_pick_controls())]
    with place:
        inputs = _pick_uploads() if choice == _UPLOADED else [folders[choice]]
        return _found_cases(inputs, readings[0].is_for_groups), readings


def _found_cases(inputs: Sequence[Source | Path], grouped: bool) -> list[Case]:
    try:
        st.session_state["compare.cases"] = jobs.remembered(
            "compare.cases", (inputs, grouped), lambda: find_cases(inputs, whole_folders=grouped)
        )
    except InputError as error:
        notices.place().error(plain(error.plain))
    cases: list[Case] = st.session_state.get("compare.cases", [])
    sets = len({case.set for case in cases})
    st.caption(f"{counted(len(cases), 'instance')} in {counted(sets, 'set')}")
    return cases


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
        list(_QUICK_FAMILIES),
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
    own, key = upload.restored("compare"), "compare.folder"
    about = "Each folder is a set. Tables pair up by name: a_edges.csv with a_nodes.csv."

    def take_folder() -> None:
        own.replace([Source(file.name, file.getvalue()) for file in st.session_state[key]])

    if st.toggle("Choose a whole folder", key="compare.directory"):
        st.file_uploader(
            "A folder",
            accept_multiple_files="directory",
            key=key,
            on_change=take_folder,
            help=about,
        )
    else:
        upload.uploader("Graph files, images or a zip", "compare", own.replace, about)
    if own.files:
        own.publish()
    return own.files


def _pick_image_size() -> tuple[tuple[str, Any], ...]:
    pixels = url_state.number(
        "pixels", "Pixels to find", 1, None, None, key="compare.pixels", placeholder="automatic"
    )
    # The Images page traces lines at any size.
    return (("pixels", pixels), ("method", "lines")) if pixels else ()


def _pick_controls() -> tuple[tuple[str, Any], ...]:
    values = {}
    with st.expander("Size, budget, hubs, trees"):
        for label, option in _CONTROLS.items():
            whole = option.kind == "integer"
            values[option.name] = url_state.number(
                "tree-nodes" if option is NODES else option.name.replace("_", "-"),
                label,
                (int if whole else float)(option.least),
                None,
                None,
                key=f"compare.batch.{option.name}",
                placeholder="none",
                format="%d" if whole else "%g",
                help=option.help,
            )
    return tuple((name, value) for name, value in values.items() if value is not None)


def _pick_queries(usual_counts: list[str]) -> list[ReadingOptions]:
    """None unless groups are named or drawn. With several values, a field is plotted against."""
    slot = f"compare.queries.{len(usual_counts)}"

    def several(
        name: str,
        label: str,
        offered: str,
        default: list[str],
        parse: Callable[[str], Any],
        **more: Any,
    ) -> list[Any]:
        texts = url_state.choices(
            name,
            label,
            offered.split(),
            default,
            key=f"{slot}.{name}",
            accept_new_options=True,
            **more,
        )
        values = []
        for text in texts:
            with suppress(ValueError):
                values.append(parse(text))
                continue
            notices.add(f"{label}: *{plain(text)}* is left out, since it is no such number.")
        return values

    about = "Each folder is then one graph. Choose several values, and the plots run against them."
    counts = several(
        "random",
        "Groups to draw",
        "2 3 4 5 6 7 8",
        usual_counts,
        _count,
        placeholder="none",
        help=about,
    )
    groups = [] if counts else several("group", "Or these groups", "", [], str, placeholder="none")
    sizes = several(
        "subgraph",
        "Nodes of a subgraph",
        "500 1000 2000",
        [],
        _count,
        placeholder="the whole graph",
    )
    lambdas = several("lambda", "λ", "0 0.33 0.67 1", [f"{DEFAULT_LAMBDA}"], _share)
    left, right = st.columns(2)
    with left:
        queries = url_state.number("queries", "Queries", 1, 1_000, QUERIES, key=f"{slot}.queries")
    with right:
        seed = url_state.number("query-seed", "Seed", 0, 10**9, 0, key=f"{slot}.seed")
    by_size = url_state.flag("by-size", "Draw groups by their size", key=f"{slot}.by_size")
    if not (counts or groups):
        return []
    base = ReadingOptions(groups=tuple(groups))
    return experiment(base, lambdas, counts, sizes, queries, seed, by_size)


def _count(text: str) -> int:
    if (count := int(text.replace(",", ""))) < 1:
        raise ValueError(text)
    return count


def _share(text: str) -> float:
    if not 0 <= (share := float(text)) <= 1:
        raise ValueError(text)
    return share
