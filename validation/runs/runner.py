"""Running many tasks, in this process or in workers, through a cache."""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from ...fem.methods import working_in
from ...fem.workspace import Workspace
from ...solvers.case import Case
from ...solvers.common.movement import displaced
from ...solvers.method import Method, OptionValue
from ...solvers.result import Result
from . import workers
from .cache import Entry, checksums, limit, prune, usable
from .provenance import EVERYTHING, SOLVERS
from .registry import is_ours

_log = logging.getLogger(__name__)

T = TypeVar("T")

# Called with what is being done, how much of it is done, and how much there is.
Progress = Callable[[str, int, int], None]
# The label under which a job of many steps reports its progress as a whole.
WHOLE_JOB = "The whole job"


class WorkerLost(RuntimeError):
    """A worker process died."""


def silent(label: str, done: int, total: int) -> None:
    """Show no progress."""


@dataclass(frozen=True)
class Job:
    """One solve. A ``light`` one leaves out the result's ``solution``, which may be large.

    Jobs that have the same ``workspace`` share their numerical work on a wall.
    """

    method: Method
    case: Case
    options: Mapping[str, OptionValue] = field(default_factory=dict)
    light: bool = False
    workspace: Workspace | None = field(default=None, compare=False)

    @property
    def slow(self) -> bool:
        return self.method.numerical and self.method.domain.refusal(self.case) is None

    def __call__(self) -> Result:
        method = working_in(self.workspace, self.method) if self.workspace else self.method
        result = method.solve(self.case, **self.options)
        return replace(result, solution=None) if self.light and result.solution else result


@dataclass(frozen=True)
class Runner:
    """How many processes to use, where to show progress, and where to keep answers.

    Parameters
    ----------
    jobs : int, default 1
        The number of processes. The results do not depend on it.
    progress : callable, optional
        Called with what is being done, how much of it is done, and how much there is. A report
        also calls it with 'The whole job', in thousandths of the work that it expects.
    cache : pathlib.Path, optional
        A folder for expensive answers. Its entries are pickles, so others must not write to it.
        Beyond 1 GB, or ``EARTHBENCH_CACHE_MB``, those that were used longest ago are deleted.
    """

    jobs: int = 1
    progress: Progress = silent
    cache: Path | None = None

    def solve(self, label: str, batch: Sequence[Job]) -> list[Result]:
        """Run some solves; only the numerical ones are sent to workers or cached.

        Parameters
        ----------
        label : str
            What to call the work in `progress`.
        batch : sequence of Job
            Each is a method, a case and options.

        Returns
        -------
        list of Result
            In the order of the batch.
        """
        shared = Workspace()
        jobs = [replace(job, workspace=job.workspace or shared) for job in batch if job.slow]
        tasks: Sequence[Callable[[], Result]] = jobs
        if jobs and self.cache and usable(SOLVERS):
            tasks = [_entry(self.cache, job) for job in jobs]
        # The numerical methods share much of their work on a wall, if they share a process.
        slow = iter(list(self._run(label, tasks, [displaced(job.case, None) for job in jobs])))
        return [next(slow) if job.slow else job() for job in batch]

    def map(
        self, label: str, tasks: Sequence[Callable[[], T]], cached: bool = False
    ) -> Iterator[T]:
        """Run some tasks.

        Parameters
        ----------
        label : str
            What to call the work in `progress`.
        tasks : sequence of callable
            Picklable, and taking no argument.
        cached : bool, default False
            Only for tasks that depend on nothing but their own state and earthbench's code. A
            ``functools.partial`` that is given a method of the user's is never cached.

        Returns
        -------
        iterator
            Their answers, in order.
        """
        if cached and self.cache and usable(EVERYTHING):
            tasks = list(tasks)
            ours = [index for index, task in enumerate(tasks) if _runs_only_our_code(task)]
            for index, key in zip(ours, checksums([tasks[each] for each in ours]), strict=True):
                tasks[index] = Entry.of(self.cache, EVERYTHING, key, tasks[index])
        return self._run(label, tasks, range(len(tasks)))

    def call(self, label: str, task: Callable[[], T], cached: bool = True) -> T:
        """Run one task.

        Parameters
        ----------
        label : str
            What to call the work in `progress`.
        task : callable
            Picklable, and taking no argument.
        cached : bool, default True
            As for `map`.

        Returns
        -------
        object
            Its answer.
        """
        (answer,) = self.map(label, [task], cached)
        return answer

    def _run(
        self, label: str, tasks: Sequence[Callable[[], T]], keys: Sequence[object]
    ) -> Iterator[T]:
        """Neighbouring tasks with equal keys go to one process."""
        stored: dict[int, T] = {}
        for index, task in enumerate(tasks):
            if isinstance(task, Entry) and (found := task.stored()) is not None:
                stored[index] = found
        waiting = [index for index in range(len(tasks)) if index not in stored]
        groups = [[tasks[i] for i in group] for _, group in groupby(waiting, keys.__getitem__)]
        if stored:
            _log.info("%s: %d of %d found in the cache", label, len(stored), len(tasks))
        most = limit() if any(isinstance(tasks[index], Entry) for index in waiting) else None
        answers, done = self._compute(groups), 0
        self.progress(label, done, len(waiting))
        for index in range(len(tasks)):
            if index in stored:
                yield stored.pop(index)
                continue
            answer, done = next(answers), done + 1
            if done == len(waiting):
                next(answers, None)  # an unfinished batch would stop the workers
            self.progress(label, done, len(waiting))
            if done == len(waiting) and self.cache and most is not None:
                prune(self.cache, most)
            yield answer

    def _compute(self, groups: Sequence[Sequence[Callable[[], T]]]) -> Iterator[T]:
        if self.jobs == 1 or len(groups) < 2:
            yield from (workers.on_one_thread(task) for group in groups for task in group)
            return
        pool = workers.pool_of(self.jobs)
        try:
            pending = deque(workers.submit(pool, group) for group in groups)
            while pending:
                answers, records = pending.popleft().result()
                for record in records:
                    logging.getLogger(record.name).handle(record)
                yield from answers
        except BaseException as error:
            workers.stop(pool)
            if isinstance(error, BrokenExecutor):
                raise WorkerLost(
                    "a worker process was killed, perhaps for lack of memory"
                ) from None
            raise


@dataclass
class _Step:
    """The progress of one step of a job, which takes the ``share`` of it after ``start``."""

    progress: Progress
    start: float = 0.0
    share: float = 1.0
    finished: float = 0.0

    def __call__(self, label: str, done: int, total: int) -> None:
        self.progress(label, done, total)
        if total:
            self.finished = max(self.finished, done / total)
            of_the_job = self.start + self.share * self.finished
            self.progress(WHOLE_JOB, round(1000 * of_the_job), 1000)


def steps_of(runner: Runner, *seconds: float) -> list[Runner]:
    """Return a runner for each step of a job, which also reports how far the whole job has got.

    The steps are taken in order, and their rough ``seconds`` serve only to share the job out.
    """
    job = runner.progress if isinstance(runner.progress, _Step) else _Step(runner.progress)
    runners, start = [], job.start
    for each in seconds:
        share = job.share * each / sum(seconds)
        runners.append(replace(runner, progress=_Step(job.progress, start, share)))
        start += share
    return runners


def _runs_only_our_code(task: Callable[[], object]) -> bool:
    """Tell whether every method that a task is given, alone or in a list, is built in.

    What a user's method depends on cannot be known, so a cache could hide a change in it.
    """
    if not isinstance(task, partial):
        return True
    for argument in (*task.args, *task.keywords.values()):
        given = argument if isinstance(argument, list | tuple) else [argument]
        if any(isinstance(each, Method) and not is_ours(each) for each in given):
            return False
    return True


def _entry(cache: Path, job: Job) -> Callable[[], Result]:
    if not is_ours(job.method):
        return job
    inputs = f"{job.method.name} {job.case.model_dump_json()} {job.method.settings(job.options)}"
    return Entry.of(cache, SOLVERS, f"{inputs} {job.light}", job)
