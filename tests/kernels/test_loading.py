"""Warm-ups are compiled in child processes where there are cores, and off a solve's clock."""

import threading
import time

import pytest

from pcst.kernels import loading
from pcst.model.runs.monitor import Monitor
from tests.kernels.test_cache import start

SCRIPT = """
from pcst.kernels import jaccard, loading, union_find
loading.core_count = lambda: {cores}
loading.load(["pcst.kernels.jaccard:warm_up", "pcst.validation:warm_up_checks"])
print(sum(each.stats.cache_misses.total() for each in (jaccard._measure, union_find.components)))
"""
BROKEN_CHILD = "import pcst.kernels.loading as l; l._CHILD = 'raise SystemExit'\n"


@pytest.mark.parametrize(
    ("cores", "before", "compiled_here"), [(2, "", 0), (1, "", 2), (2, BROKEN_CHILD, 2)]
)
def test_children_compile_where_they_can_and_progress_is_shown(
    tmp_path, cores, before, compiled_here
):
    output, notes = start(tmp_path, before, SCRIPT.format(cores=cores)).communicate()
    assert output == f"{compiled_here}\n"
    assert notes.splitlines()[1:] == [f"pcst: compiled {done} of 2 parts" for done in (1, 2)]
    assert start(tmp_path, before, SCRIPT.format(cores=cores)).communicate() == ("0\n", "")


def loader_of(monkeypatch, monitor, warm_up):
    monkeypatch.setattr(loading, "resolve_name", lambda _: warm_up)
    monkeypatch.setattr(loading, "_done", set())
    monkeypatch.setattr(loading, "_running", {})
    return loading.KernelLoader(monitor, ["slow"])


def test_compiling_in_a_solve_is_off_the_clock(monkeypatch):
    monitor, clock = Monitor(), []

    def compile_slowly():
        clock.append(monitor.elapsed)
        time.sleep(0.4)
        clock.extend([monitor.elapsed, monitor.should_stop])

    with monitor.running(0.3):
        assert loader_of(monkeypatch, monitor, compile_slowly)()
        assert clock == [clock[0], clock[0], False]
        while not monitor.flag[0]:
            time.sleep(0.01)
        assert monitor.elapsed >= 0.29


def test_a_stop_does_not_wait_for_the_compiler(monkeypatch):
    monitor, released = Monitor(), threading.Event()
    assert not loader_of(monkeypatch, monitor, lambda: (monitor.stop(), released.wait()))()
    released.set()
