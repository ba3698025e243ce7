"""Sphinx's settings for the manual, which `make docs` builds. It works offline."""

import os
import re
import sysconfig
from functools import partial
from importlib.resources import files
from pathlib import Path

import click
import nbformat
import zmq
from jupyter_client import AsyncKernelManager
from myst_nb.core.read import read_myst_markdown_notebook
from nbclient import NotebookClient
from sphinx.application import Sphinx

import pcst
from pcst.cli import main as pcst_command
from pcst.cli.solve import command as solve
from pcst.course import contents

HERE = Path(__file__).parent
_FEW_FLAGS = 5
_MARKUP = re.compile(r"""[|*"']|-(?=-)""")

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
highlight_language = "python"
myst_heading_anchors = 3
autodoc_typehints = "none"
napoleon_use_param = napoleon_use_rtype = False  # so that names can share a description
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"
copybutton_exclude = ".gp, .go"  # prompts and output

html_theme = "furo"
html_show_copyright = html_copy_source = False
html_show_search_summary = False  # it fetches each page, which a browser refuses from a disk
html_static_path = ["_site/site.css", str(files("plotly") / "package_data" / "plotly.min.js")]
html_css_files = ["site.css"]

nb_execution_mode = "force"
nb_execution_in_temp = nb_execution_raise_on_error = nb_merge_streams = True
nb_execution_timeout = 120
# The kernels inherit these, so the tutorials run this environment's Python and `pcst`.
os.environ["PATH"] = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
os.environ["PYTHONSTARTUP"] = str(HERE / "_site" / "kernel.py")
# Jupyter talks to its kernels in plain text by default, and MyST-NB has no setting for that.
if zmq.has("curve") and hasattr(AsyncKernelManager, "transport_encryption"):
    NotebookClient.kernel_manager_class = partial(AsyncKernelManager, transport_encryption="auto")


def offer_download(_app: Sphinx, page: str, source: list[str]) -> None:
    if page.startswith("tutorials/"):
        link = f'<a href="{Path(page).name}.ipynb" download>Download this page as a notebook</a>'
        offer = f"{link}, and [run it yourself](../installing.md#running-the-tutorials)."
        source[0] = re.sub(r"^# .*", rf"\g<0>\n\n{offer}", source[0], count=1, flags=re.M)


def list_lessons(_app: Sphinx, page: str, source: list[str]) -> None:
    """The lessons are not Sphinx's pages, so the search finds them only through this list."""
    if page == "lesson-list":
        for name, number in contents.NUMBERS.items():
            lesson = contents.lesson(name)
            steps = "".join(f"- {step.title}\n" for step in lesson.steps)
            link = f'<a href="lessons/{name}.html">Open this lesson</a>'
            source[0] += f"\n## {number}. {lesson.title}\n\n{steps}\n{link}\n"


def adapt_help(_app: Sphinx) -> None:
    """Help is plain text, so its signs are escaped. Flags that commands share stand only once."""
    context = click.Context(pcst_command)
    of_solve = {(*flag.opts, getattr(flag, "help", "")) for flag in solve.params}
    for name in pcst_command.list_commands(context):
        command = pcst_command.get_command(context, name)
        flags = [each for each in command.params if isinstance(each, click.Option)]
        shared = [flag for flag in flags if (*flag.opts, flag.help) in of_solve]
        if command is not solve and len(shared) > _FEW_FLAGS:
            names = ", ".join(f"``{flag.opts[0]}``" for flag in shared)
            command.epilog = f"It also takes these flags of ``pcst solve``: {names}."
            command.params = [each for each in command.params if each not in shared]
        command.help = _MARKUP.sub(r"\\\g<0>", command.help)
        for flag in flags:
            flag.help = _MARKUP.sub(r"\\\g<0>", flag.help)
            flag.metavar = flag.metavar or flag.type.name.split()[0].upper()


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
    app.connect("builder-inited", adapt_help)
    app.connect("source-read", offer_download)
    app.connect("source-read", list_lessons)
    app.connect("build-finished", write_notebooks)
    app.connect("build-finished", write_course)
