"""The menu that makes a figure, coloured by any column of the user's node tables."""

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np
import streamlit as st

from pcst.model.arrays import Floats
from pcst.model.instance import Instance
from pcst.model.solution import Solution
from pcst.ui import jobs, url_state
from pcst.ui.solve import wording
from pcst.ui.sources import picker
from pcst.ui.widgets.downloads import file_name

if TYPE_CHECKING:
    from pcst.formats.preview import TablePreview
    from pcst.view.stills.figure import Figure

_NONE, _PRIZE = "no column", "the prize"
_FOLD_CHANGE = re.compile(r"fold.?change|log2?.?fc", re.IGNORECASE)
_MISSING = ("", "NA", "N/A", "NaN", "nan", "null", "None", "-")


def figure_menu(solution: Solution) -> None:
    source, instance = picker.loaded(), solution.instance
    assert isinstance(instance, Instance)
    names = [_NONE, *[_PRIZE] * bool(instance.prizes.any()), *_columns(source)]
    usual = next(filter(_FOLD_CHANGE.search, names), source.terms.prize or _NONE)
    menu = st.popover("Figure", icon=":material/image:", key="figure-menu", on_change="rerun")
    with menu, st.container(width=520, key="figure"):
        row = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
        key = f"figure.{picker.token('colours', source)}"
        default = usual if usual in names else _NONE
        name = url_state.choice(
            "colour", "Colour by", names, default, key=key, widget=row.selectbox
        )
        if not menu.open:
            return
        figure = jobs.remembered("figure", (solution, name), lambda: _figure(solution, name))
        for suffix, make in ((".svg", figure.svg), (".png", figure.png)):
            row.download_button(
                suffix[1:].upper(),
                make,
                file_name(f"{instance.name or 'graph'}-figure", suffix),
                "image/svg+xml" if suffix == ".svg" else "image/png",
                icon=":material/download:",
                on_click="ignore",
            )
        preview = jobs.run("figure", figure, lambda _: figure.svg().decode(), "Drawing")
        st.image(preview, width="stretch", alt="The figure as it will be saved.")


def _figure(solution: Solution, column: str) -> "Figure":
    from pcst.view.stills.figure import Figure  # Pillow would slow the first picture

    source, instance = picker.loaded(), solution.instance
    assert isinstance(instance, Instance)
    wanted, kind = wording.wanted(instance, source.terms)
    parts = instance, solution.node_indices, solution.edge_indices, wanted, (kind, "connector")
    if column == _NONE:
        return Figure(*parts)
    if column == _PRIZE:
        return Figure(*parts, "score" if instance.maximise else "prize", instance.prizes)
    return Figure(*parts, column, column_values(source, column))


def _columns(source: picker.Loaded) -> dict[str, "TablePreview"]:
    return {
        column: table
        for table in source.tables
        if not table.holds_edges and "id" in table.roles
        for column in table.columns
        if column != table.roles["id"]
    }


def column_values(source: picker.Loaded, column: str) -> Floats | Sequence[str]:
    """By node: numbers if all of its cells are, else texts. Of repeated names the first counts."""
    table, by_name = _columns(source)[column], dict[str, str]()
    cells = ["" if cell in _MISSING else cell for cell in table.cells(column)]
    for name, cell in zip(table.cells(table.roles["id"]), cells, strict=True):
        by_name.setdefault(name, cell)
        by_name.setdefault(name.casefold(), cell)
    names = map(str, source.graph.labels)
    texts = [by_name.get(name, by_name.get(name.casefold(), "")) for name in names]
    with suppress(ValueError):
        return np.array([float(text.replace(",", ".") or "nan") for text in texts])
    return texts
