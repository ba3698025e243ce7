from streamlit.testing.v1 import AppTest

from pcst.paths import APP_FOLDER
from pcst.ui import jobs


def test_running_out_of_memory_is_said_in_one_line(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setenv("PCST_PRECOMPILE", "0")
    monkeypatch.setattr(jobs, "run", exhausted)
    app = AppTest.from_file(APP_FOLDER / "app.py", default_timeout=120).run()
    app.switch_page("pages/moats.py").run()
    assert [error.value for error in app.error] == ["There is not enough memory for this input."]
