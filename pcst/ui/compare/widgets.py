"""What comparing on one instance and on many have in common."""

from collections.abc import Callable, Mapping
from functools import partial

import plotly.graph_objects as go
import streamlit as st

from pcst.batch import tables
from pcst.batch.settings import Setting
from pcst.model.runs.monitor import Monitor
from pcst.solvers import running
from pcst.ui.widgets.downloads import download_row

_ROW_HEIGHT = 28
_MOST_ROWS_IN_VIEW = 14


def announce(monitor: Monitor, setting: Setting, share: float, where: str = "") -> None:
    waiting = "" if running.is_warm(setting.algorithm) else " is being compiled or loaded"
    monitor.report(f"{setting.label}{waiting or where}", share=share)


def show_table(table: tables.Shown) -> None:
    """Cells of a data frame are plain text, whatever the names hold."""
    if not table:
        return
    rows = len(next(iter(table.values())))
    st.dataframe(
        table,
        hide_index=True,
        row_height=_ROW_HEIGHT,
        height="content" if rows <= _MOST_ROWS_IN_VIEW else _ROW_HEIGHT * _MOST_ROWS_IN_VIEW,
        column_config={
            title: st.column_config.TextColumn(alignment="right")
            for title in table
            if title not in tables.TEXT_COLUMNS
        },
    )


def table_downloads(title: str, stem: str, csv: Callable[[], str], table: tables.Shown) -> None:
    files = {
        ".csv": lambda: csv().encode("utf-8-sig"),
        ".tex": lambda: tables.latex(table).encode(),
    }
    download_row(title, stem, files, "compare")


def plot_downloads(plots: Mapping[str, go.Figure]) -> None:
    """One of the plots, as it would stand in a paper."""

    def file(name: str, suffix: str) -> bytes:
        from pcst.view.charts.paper import paper_file  # Matplotlib is slow to import

        return paper_file(plots[name], suffix)

    if plots:
        name = st.selectbox("For a paper", list(plots), key=f"compare.paper.{list(plots)}")
        files = {suffix: partial(file, name, suffix) for suffix in (".svg", ".pdf")}
        download_row("Plot", name, files, "compare")
