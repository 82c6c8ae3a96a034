"""Steps that share the workers and one measure of progress."""

import os
import threading
import time
from functools import partial

import pytest

from earthbench.cli import output
from earthbench.validation import Runner
from earthbench.validation.runs import workers
from earthbench.validation.runs.runner import WHOLE_JOB
from earthbench.validation.runs.schedule import Schedule


def squares(label, count, runner):
    return list(runner.map(label, [partial(pow, n, 2) for n in range(count)], cached=True))


def progress_of(jobs, cache=None, steps=(("a", 2, 30), ("b", 4, 10))):
    """Each step's answer, and the thousandths of the whole job that were reported."""
    reports = []
    schedule = Schedule(Runner(jobs, lambda *report: reports.append(report), cache))
    answers = [schedule.add(partial(squares, name, n), seconds) for name, n, seconds in steps]
    schedule.run()
    whole = [done for label, done, _ in reports if label == WHOLE_JOB]
    return [each.result() for each in answers], whole


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_whole_job_goes_steadily_to_its_end(jobs):
    answers, whole = progress_of(jobs)
    assert answers == [[0, 1], [0, 1, 4, 9]]
    assert whole == sorted(whole) and whole[-1] == 1000


def test_steps_count_by_their_cost_and_not_at_all_if_cached(tmp_path):
    assert progress_of(1)[1][:3] == [0, 375, 750]
    progress_of(1, tmp_path, [("a", 2, 30)])
    assert progress_of(1, tmp_path)[1] == [0, 500, 1000]


def test_a_later_step_begins_while_an_earlier_one_waits_but_never_beside_it(tmp_path):
    def wait_for(path):
        while not path.exists():
            time.sleep(0.01)
        return os.getpid()

    events = []

    def first(runner):
        events.append("first begins")
        time.sleep(0.05)
        events.append("first waits")
        return set(runner.map("", [partial(wait_for, tmp_path / "go")] * 2))

    def second(runner):
        (tmp_path / "go").touch()
        time.sleep(0.05)
        events.append("second ends")

    schedule = Schedule(Runner(jobs=2))
    processes = schedule.add(first, 1)
    schedule.add(second, 1)
    schedule.run()
    assert events == ["first begins", "first waits", "second ends"]
    assert os.getpid() not in processes.result()


def test_a_step_that_fails_stops_the_others_and_spares_the_next_job():
    schedule = Schedule(Runner(jobs=2))
    endless = schedule.add(lambda runner: list(runner.map("", [partial(time.sleep, 900)] * 3)), 1)
    schedule.add(lambda runner: 1 / 0, 1)
    with pytest.raises(ZeroDivisionError):
        schedule.run()
    assert not endless.done()
    assert progress_of(2)[0][0] == [0, 1]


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
