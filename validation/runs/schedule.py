"""The steps of one long job, which share its workers and one measure of its progress.

With several workers each step has a thread, so that no worker waits for the end of a step. The
threads take turns, and a turn ends only while its step waits for the workers. So no two steps ever
run in this process at once, and a user's method need not be safe for threads.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from . import workers
from .runner import WHOLE_JOB, Runner

T = TypeVar("T")

# The main thread waits for so many seconds at a time, since only then does it notice Ctrl-C.
PAUSE = 0.05


@dataclass
class _Share:
    """A step's part of the job: its rough cost in seconds of one core, and its tasks by label."""

    seconds: float
    tasks: dict[str, tuple[int, int]] = field(default_factory=dict)
    fraction: float = 0.0

    def count(self, label: str, done: int, total: int) -> None:
        """Note how far one of its batches has got."""
        if total:
            self.tasks[label] = done, total
            finished, known = map(sum, zip(*self.tasks.values(), strict=True))
            self.fraction = max(self.fraction, finished / known)

    def finish(self) -> None:
        """End the step. One that found all its answers in the cache was no part of the work."""
        self.fraction = 1.0
        if not self.tasks:
            self.seconds = 0.0


@dataclass(frozen=True)
class _TakingTurns(Runner):
    """A runner that gives up its turn while it waits."""

    turn: threading.Lock = field(default_factory=threading.Lock)

    def _wait(self, future: Future[T]) -> T:
        self.turn.release()
        try:
            return future.result()
        finally:
            self.turn.acquire()


class Schedule:
    """Steps that do not depend on each other. They begin in the order in which they are added."""

    def __init__(self, runner: Runner) -> None:
        self._runner, self._turn = runner, threading.Lock()
        self._errors: list[BaseException] = []
        self._shares: list[_Share] = []
        self._steps: list[Callable[[], None]] = []

    def add(self, step: Callable[[Runner], T], seconds: float) -> Future[T]:
        """Add a step that takes about so long on one core. Its answer is there after ``run``."""
        answer, share = Future[T](), self._share(seconds)
        progress = partial(self._progress, share)
        runner = _TakingTurns(self._runner.jobs, progress, self._runner.cache, self._turn)

        def take_step() -> None:
            answer.set_result(step(runner))
            share.finish()

        self._steps.append(take_step)
        return answer

    def reserve(self, seconds: float) -> Runner:
        """Count work that is to follow the steps as part of the job, and return its runner."""
        progress = partial(self._progress, self._share(seconds))
        return Runner(self._runner.jobs, progress, self._runner.cache)

    def run(self) -> None:
        """Take every step. The first that fails stops the others, and its error is raised."""
        steps, self._steps = self._steps, []
        if self._runner.jobs == 1:
            for step in steps:
                step()
            return
        try:
            threads = [self._begin(step) for step in steps]
            while any(thread.is_alive() for thread in threads) and not self._errors:
                time.sleep(PAUSE)
        except BaseException as error:
            self._errors.append(error)
        if self._errors:
            workers.stop(workers.pool_of(self._runner.jobs))
            raise self._errors[0]

    def _begin(self, step: Callable[[], None]) -> threading.Thread:
        """Wait for a turn on behalf of a step, so that steps begin in order, and then start it."""
        while not self._turn.acquire(timeout=PAUSE):
            pass
        thread = threading.Thread(target=self._in_turn, args=(step,), daemon=True)
        thread.start()
        return thread

    def _in_turn(self, step: Callable[[], None]) -> None:
        """Take a step whose turn it is, unless another has failed."""
        try:
            if not self._errors:
                step()
        except BaseException as error:
            self._errors.append(error)
        finally:
            self._turn.release()

    def _share(self, seconds: float) -> _Share:
        self._shares.append(_Share(seconds))
        return self._shares[-1]

    def _progress(self, share: _Share, label: str, done: int, total: int) -> None:
        """Report a step's progress, and then the job's in thousandths."""
        if self._errors:
            raise CancelledError
        share.count(label, done, total)
        self._runner.progress(label, done, total)
        work = sum(each.seconds for each in self._shares)
        if total and work:
            finished = sum(each.seconds * each.fraction for each in self._shares)
            self._runner.progress(WHOLE_JOB, int(1000 * finished / work), 1000)
