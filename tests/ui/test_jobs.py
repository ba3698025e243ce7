import threading

from pcst.ui import jobs


def until_stopped(control):
    while not control.should_stop:
        threading.Event().wait(0.005)
    return "stopped"


def test_a_job_that_nobody_comes_back_to_is_stopped(monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 0.01)
    job = jobs.Job("key", until_stopped)
    with job.watched():
        with job.watched():  # a rerun that overlaps the script before it
            pass
        threading.Event().wait(0.1)
        assert not job.control.stopped
    assert job.future.result(timeout=30) == "stopped"
    assert job.abandoned
