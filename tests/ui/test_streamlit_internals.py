"""Losing a part of Streamlit that is not public costs a convenience, and never a page."""

import ast
from pathlib import Path
from types import SimpleNamespace

import pytest
from streamlit import runtime
from streamlit.runtime import scriptrunner
from streamlit.testing.v1 import AppTest
from streamlit.web import cli

import pcst
from pcst.paths import APP_FOLDER
from pcst.ui import streamlit_internals

PAGE = """
import streamlit as st
from pcst.ui import jobs, url_state
url_state.begin("page")
size = url_state.number("size", "Size", 1, 9, 2, key="size")
st.text(jobs.run("double", size, lambda monitor: 2 * size, "Doubling"))
url_state.finish()
"""


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (scriptrunner, "get_script_run_ctx", None),
        (scriptrunner, "get_script_run_ctx", lambda: SimpleNamespace()),
        (runtime, "get_instance", lambda: SimpleNamespace()),
    ],
    ids=["context", "its attributes", "is_active_session"],
)
def test_a_page_runs_without(monkeypatch, module, name, value):
    # Streamlit's own code keeps the name, as it would after renaming it.
    changed = SimpleNamespace(**({name: value, "exists": lambda: True} if value else {}))
    plain_import = __import__

    def importing(path, scope=None, local=None, members=(), level=0):
        if scope is vars(streamlit_internals) and path == module.__name__:
            return changed
        if scope is vars(streamlit_internals) and module is runtime and path == "streamlit":
            return SimpleNamespace(runtime=changed)
        return plain_import(path, scope, local, members, level)

    monkeypatch.setattr("builtins.__import__", importing)
    app = AppTest.from_string(PAGE, default_timeout=60)
    app.query_params["size"] = "4"
    app.run()
    assert (list(app.exception), app.text[0].value) == ([], "8")


def test_the_start_does_not_wait_for_a_state_that_is_gone(monkeypatch):
    monkeypatch.setattr(runtime.Runtime, "exists", lambda: False)
    assert streamlit_internals.is_starting()
    monkeypatch.delattr(runtime, "RuntimeState")
    assert not streamlit_internals.is_starting()


def test_the_server_starts_as_a_command_if_it_cannot_be_imported(monkeypatch, capfd):
    monkeypatch.delattr(cli, "main")
    with pytest.raises(SystemExit, match="0"):
        streamlit_internals.run_command(["--version"])
    assert "Streamlit, version" in capfd.readouterr().out


def run_time_imports(node):
    """The modules that are imported anywhere but under `if TYPE_CHECKING`."""
    if isinstance(node, ast.ImportFrom):
        yield from (f"{node.module}.{each.name}" for each in node.names)
    elif isinstance(node, ast.Import):
        yield from (each.name for each in node.names)
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from run_time_imports(child)


def test_no_other_module_reaches_into_streamlit():
    paths = [*Path(pcst.__file__).parent.rglob("*.py"), *(APP_FOLDER / "pages").glob("*.py")]
    reaching = {
        path.name
        for path in paths
        for name in run_time_imports(ast.parse(path.read_bytes()))
        if name.startswith("streamlit.") and not name.startswith("streamlit.components")
    }
    assert reaching == {"streamlit_internals.py"}
