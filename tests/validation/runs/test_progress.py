"""Steps that share the workers and one measure of progress."""

import threading
import time
from functools import partial

import pytest

from earthbench.cli import output
from earthbench.validation import Runner
from earthbench.validation.runs import workers
from earthbench.validation.runs.runner import WHOLE_JOB, steps_of


def whole_job(reports):
    return [done for label, done, _ in reports if label == WHOLE_JOB]


def squares(runner, count):
    return list(runner.map("Squaring", [partial(pow, n, 2) for n in range(count)]))


@pytest.mark.parametrize("jobs", [1, 2])
def test_steps_count_by_their_cost_and_the_whole_job_goes_steadily_to_its_end(jobs):
    reports = []
    first, rest = steps_of(Runner(jobs, lambda *report: reports.append(report)), 30, 10)
    second, third = steps_of(rest, 4, 1)
    assert squares(first, 2) == [0, 1]
    assert whole_job(reports) == [0, 375, 750]
    for runner in (second, second, third):
        assert squares(runner, 4) == [0, 1, 4, 9]
    whole = whole_job(reports)
    assert whole == sorted(whole) and 950 in whole and whole[-1] == 1000


def test_a_task_that_fails_stops_the_others_and_spares_the_next_job():
    with pytest.raises(ZeroDivisionError):
        list(Runner(jobs=2).map("", [partial(divmod, 1, 0), *[partial(time.sleep, 900)] * 3]))
    assert squares(Runner(jobs=2), 2) == [0, 1]


def test_stopping_with_work_still_queued_prints_no_traceback(monkeypatch):
    raised = []
    monkeypatch.setattr(threading, "excepthook", raised.append)
    for _ in range(20):
        pool = workers.pool_of(2)
        workers.submit(pool, [partial(time.sleep, 900)])
        time.sleep(0.02)
        for _ in range(3):
            workers.submit(pool, [partial(time.sleep, 900)])
        workers.stop(pool)
    assert not raised


def test_a_log_has_a_line_for_each_finished_step_with_the_time_left(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(output.time, "monotonic", lambda: now[0])
    with output.progress() as progress:
        for seconds, *report in [
            (0, "Fitting", 0, 2),
            (5, "Fitting", 1, 2),
            (5, WHOLE_JOB, 250, 1000),
            (10, "Fitting", 2, 2),
            (11, "Nothing to do", 0, 0),
            (11, WHOLE_JOB, 1000, 1000),
        ]:
            now[0] = seconds
            progress(*report)
    assert capsys.readouterr().err == "Fitting: 2/2, at 10 s, about 30 s left\n"
