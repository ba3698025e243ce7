"""The download menu of a solution."""

import re
from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from pcst.formats.results.trees import EXPORTS
from pcst.model.instance import Instance
from pcst.model.solution import Solution

Make = Callable[[], bytes | str]
_MEDIA_TYPES = {suffix: export.media_type for suffix, export in EXPORTS.items()} | {
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".gif": "image/gif",
    ".html": "text/html",
    ".tex": "application/x-tex",
    ".geojson": "application/geo+json",
}


def download_menu(
    solution: Solution,
    more: Mapping[str, Mapping[str, Make]] | None = None,
    key: str = "download",
    label: str = "Download",
) -> None:
    """A popover with the tree and the instance. Each file is made only when it is asked for.

    `more` adds rows of buttons, as in `{"Picture": {".png": make_png, ".svg": make_svg}}`.
    """
    tree: dict[str, Make] = {
        suffix: partial(export.make, solution) for suffix, export in EXPORTS.items()
    }
    stp = tree.pop(".stp")
    rows = {"Tree": tree, **(more or {})}
    if isinstance(solution.instance, Instance):
        rows["Instance"] = {".stp": stp}
    name = solution.instance.name or "graph"
    with st.popover(label, icon=":material/download:"):
        for title, files in rows.items():
            stem = name if title == "Instance" else f"{name}-{solution.algorithm}"
            download_row(title, stem, files, key)


def download_row(title: str, stem: str, files: Mapping[str, Make], key: str) -> None:
    """A title and a button for each suffix."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(title, width=70)
        for suffix, make in files.items():
            own = {".tex": "LaTeX", ".geojson": "GeoJSON"}.get(suffix, suffix[1:].upper())
            st.download_button(
                EXPORTS[suffix].title if suffix in EXPORTS else own,
                make,
                re.sub(r"[^\w.-]+", "_", stem)[:100] + suffix,
                _MEDIA_TYPES.get(suffix),
                key=f"{key}.{title}{suffix}",
                on_click="ignore",
            )
