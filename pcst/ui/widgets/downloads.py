"""The download menu of a solution."""

import re
from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from pcst.formats.results.trees import EXPORTS, exports_for
from pcst.model.claims import answer_noun
from pcst.model.solution import Solution

Make = Callable[[], bytes | str]
_MEDIA_TYPES = {suffix: export.media_type for suffix, export in EXPORTS.items()} | {
    ".png": "image/png",
    ".svg": "image/svg+xml",
    ".pdf": "application/pdf",
    ".gif": "image/gif",
    ".html": "text/html",
    ".tex": "application/x-tex",
}


def download_menu(solution: Solution, more: Mapping[str, Mapping[str, Make]] | None = None) -> None:
    """A popover with the tree and the instance. Each file is made only when it is asked for.

    `more` adds rows of buttons, as in `{"Picture": {".png": make_png, ".svg": make_svg}}`.
    """
    rows = {answer_noun(solution.instance).title(): tree_files(solution), **(more or {})}
    if stp := exports_for(solution).get(".stp"):
        rows["Input"] = {".stp": partial(stp.make, solution)}
    name = solution.instance.name or "graph"
    with st.popover("Download", icon=":material/download:"):
        for title, files in rows.items():
            stem = name if title == "Input" else f"{name}-{solution.algorithm}"
            download_row(title, stem, files, "download")


def file_name(stem: str, suffix: str) -> str:
    return re.sub(r"[^\w.-]+", "_", stem)[:100] + suffix


def tree_files(solution: Solution) -> dict[str, Make]:
    exports = exports_for(solution).items()
    return {suffix: partial(each.make, solution) for suffix, each in exports if suffix != ".stp"}


def download_row(title: str, stem: str, files: Mapping[str, Make], key: str) -> None:
    """A title and a button for each suffix."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption(title, width=70)
        for suffix, make in files.items():
            own = {".tex": "LaTeX"}.get(suffix, suffix[1:].upper())
            st.download_button(
                EXPORTS[suffix].title if suffix in EXPORTS else own,
                make,
                file_name(stem, suffix),
                _MEDIA_TYPES.get(suffix),
                key=f"{key}.{title}{suffix}",
                on_click="ignore",
            )
