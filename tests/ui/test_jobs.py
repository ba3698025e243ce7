import threading

from pcst.ui import jobs


def until_stopped(monitor):
    while not monitor.should_stop:
        threading.Event().wait(0.005)
    return "stopped"


def test_a_job_that_nobody_comes_back_to_is_stopped(monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 0.01)
    job = jobs.Job("key", until_stopped)
    with job.watched(lambda: True):
        with job.watched(lambda: True):  # a rerun that overlaps the script before it
            pass
        threading.Event().wait(0.1)
        assert not job.monitor.stopped
    assert job.future.result(timeout=30) == "stopped"
    assert job.abandoned


def test_a_job_outlasts_a_dropped_connection(monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 0.01)
    job, connected = jobs.Job("key", until_stopped), threading.Event()
    with job.watched(connected.is_set):
        pass
    threading.Event().wait(0.3)
    with job.watched(connected.is_set):
        connected.set()
        threading.Event().wait(0.1)
        assert not job.monitor.stopped
    assert job.future.result(timeout=30) == "stopped"


def test_the_job_of_a_closed_tab_ends(monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 0.01)
    monkeypatch.setattr(jobs, "_OFFLINE_SECONDS", (0.05, 0.05))
    job = jobs.Job("key", until_stopped)
    with job.watched(lambda: False):
        pass
    assert job.future.result(timeout=30) == "stopped"
