"""What the pages make of an address, without a browser."""

import pytest
from streamlit.testing.v1 import AppTest

from pcst.formats.results.saved_work import link_token, read_link
from pcst.model.sketch import SavedWork, drawn
from pcst.paths import APP_FOLDER
from pcst.ui.widgets import player

DRAWING = SavedWork(drawn({"A": (0, 0, 9), "B": (3, 4, 8)}, "AB"))


@pytest.fixture
def load(monkeypatch):
    """Open an address in a new session, as a reload does."""
    monkeypatch.setenv("PCST_PRECOMPILE", "0")
    monkeypatch.setattr(player, "_component", lambda: lambda **_: None)

    def opened(page, address):
        app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=300)
        app.switch_page(f"pages/{page}.py").query_params.update(address)
        assert not app.run().error
        return app

    return opened


def headline(app):
    return next(each.value for each in app.main.markdown if "solved in" in each.value.lower())


def test_a_drawing_outlasts_a_reload_on_another_page(load):
    app = load("learn", {"work": link_token(DRAWING)}).switch_page("pages/moats.py")
    app.query_params.clear()
    reloaded = load("moats", app.run().query_params)
    assert headline(reloaded).startswith("Objective **5** ")
    reloaded.switch_page("pages/learn.py").query_params.clear()
    assert read_link("".join(reloaded.run().query_params["drawing"])) == DRAWING


@pytest.mark.parametrize("page", ["exact", "moats"])
def test_the_headline_has_the_unit_of_the_costs(load, page):
    streets = {"graph": "streets", "algorithm": "gw" if page == "moats" else "dual-ascent"}
    assert " km + lost prizes " in headline(load(page, streets))
    assert "** km within the budget of 4 km" in headline(load(page, streets | {"budget": "4"}))
