"""Sphinx's settings for the manual, which `make docs` builds. It works offline."""

import os
import re
import sysconfig
from importlib.resources import files
from pathlib import Path

import nbformat
from myst_nb.core.read import read_myst_markdown_notebook
from sphinx.application import Sphinx

import pcst
from pcst.cli import main as pcst_command

HERE = Path(__file__).parent

project = html_title = "pcst"
release = pcst.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_click",
    "sphinx_copybutton",
]
default_role = "code"  # docstrings put code in single backticks
smartquotes = False  # it would turn the two hyphens of a flag into a dash
highlight_language = "python"
myst_heading_anchors = 3
autodoc_typehints = "none"
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"
copybutton_exclude = ".gp, .go"  # prompts and output

html_theme = "furo"
html_show_copyright = html_copy_source = False
html_static_path = ["_site/site.css", str(files("plotly") / "package_data" / "plotly.min.js")]
html_css_files = ["site.css"]

nb_execution_mode = "force"
nb_execution_in_temp = nb_execution_raise_on_error = nb_merge_streams = True
nb_execution_timeout = 120
# The kernels inherit these, so the tutorials run this environment's Python and `pcst`.
os.environ["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
os.environ["PYTHONSTARTUP"] = str(HERE / "_site" / "kernel.py")


def offer_download(_app: Sphinx, page: str, source: list[str]) -> None:
    if page.startswith("tutorials/"):
        link = f'<a href="{Path(page).name}.ipynb" download>Download this page as a notebook</a>'
        offer = f"{link}, and [run it yourself](../installing.md#running-the-tutorials)."
        source[0] = re.sub(r"^# .*", rf"\g<0>\n\n{offer}", source[0], count=1, flags=re.M)


def escape_help(_app: Sphinx, _context: object, lines: list[str]) -> None:
    """The help of a flag is plain text, so its signs must not be read as markup."""
    lines[:] = [re.sub(r"[|*]", r"\\\g<0>", x) if x.startswith(" ") else x for x in lines]


def write_notebooks(app: Sphinx, _error: Exception | None) -> None:
    """A reader saves these beside `sample_data`, so their links lead into `docs` from there."""
    (folder := app.outdir / "tutorials").mkdir(exist_ok=True)
    for page in HERE.glob("tutorials/*.md"):
        text = re.sub(r"\]\((?=\w+\.md)", "](../tutorials/", page.read_text("utf-8"))
        notebook = read_myst_markdown_notebook(text.replace("](../", "](docs/"))
        nbformat.write(notebook, folder / f"{page.stem}.ipynb")


def write_course(app: Sphinx, _error: Exception | None) -> None:
    """The course's first page replaces lessons/index.md, which holds its place in the menu."""
    index = app.outdir / "lessons" / "index.html"
    index.unlink(missing_ok=True)
    pcst_command(["course", "--out", str(index.parent)], standalone_mode=False)
    back = '<p><a href="../index.html">← The manual of pcst</a></p>'
    index.write_text(index.read_text("utf-8").replace("<h1>", f"{back}<h1>", 1), "utf-8")


def setup(app: Sphinx) -> None:
    app.connect("source-read", offer_download)
    app.connect("sphinx-click-process-options", escape_help)
    app.connect("build-finished", write_notebooks)
    app.connect("build-finished", write_course)
