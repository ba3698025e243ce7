"""Runs before each tutorial when the site is built, in that tutorial's temporary folder."""

import shutil
import subprocess
import warnings

import plotly.graph_objects
from IPython import get_ipython
from IPython.display import HTML, display

import pcst.paths


def _run_checked(command: str) -> None:
    """IPython ignores a failing `!command`, which must fail the build."""
    done = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise RuntimeError(done.stderr)
    print(done.stdout, end="")


def _show_offline(figure: plotly.graph_objects.Figure) -> None:
    script = "../_static/plotly.min.js"
    display(HTML(figure.to_html(full_html=False, include_plotlyjs=script, default_height=450)))


shutil.copytree(pcst.paths.SAMPLE_FOLDER, "sample_data")
get_ipython().system = _run_checked
plotly.graph_objects.Figure._ipython_display_ = _show_offline
# The usual form of a warning has a path of the machine that builds the site.
warnings.formatwarning = lambda message, category, *_: f"{category.__name__}: {message}\n"
