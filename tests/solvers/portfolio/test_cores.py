"""Jobs borrow idle cores, and only those."""

import threading

import pytest

from pcst.solvers.portfolio.cores import Cores

LONG = 10**9


def test_jobs_run_side_by_side_and_give_their_results_in_order():
    cores, meeting = Cores(2), threading.Barrier(2, timeout=30)

    def job(number):
        meeting.wait()
        return number

    assert cores.run(LONG, lambda: job(1), lambda: job(2)) == [1, 2]
    assert cores.idle == 1


@pytest.mark.parametrize(("count", "ticks"), [(1, LONG), (2, 1000)])
def test_one_core_or_little_work_starts_no_thread(count, ticks):
    assert set(Cores(count).run(ticks, *[threading.get_ident] * 4)) == {threading.get_ident()}


def test_a_busy_core_is_not_lent_but_a_waiting_one_is():
    cores = Cores(2)
    with cores.working():
        assert cores.at_hand(LONG) == 1
        with cores.waiting():
            assert cores.at_hand(LONG) == 2


def test_a_failure_in_another_thread_reaches_the_caller():
    cores, caller, meeting = Cores(2), threading.get_ident(), threading.Barrier(2, timeout=30)

    def job():
        meeting.wait()
        if threading.get_ident() != caller:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        cores.run(LONG, job, job)
    assert cores.idle == 1
