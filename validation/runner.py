"""Running many solves: the quick ones here, the numerical ones in worker processes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from earthbench.solvers.case import Case
from earthbench.solvers.method import Method, OptionValue
from earthbench.solvers.result import Result

T = TypeVar("T")

# Called with what is being done, how much of it is done, and how much there is.
Progress = Callable[[str, int, int], None]


def silent(label: str, done: int, total: int) -> None:
    """Show no progress."""


@dataclass(frozen=True)
class Job:
    """One solve."""

    method: Method
    case: Case
    options: Mapping[str, OptionValue] = field(default_factory=dict)

    @property
    def slow(self) -> bool:
        return self.method.numerical and self.method.domain.refusal(self.case) is None

    def __call__(self) -> Result:
        if not self.slow:
            return self.method.solve(self.case, **self.options)
        from threadpoolctl import threadpool_limits

        # One thread keeps the order of sums, and so the adapted mesh, the same in every process.
        with threadpool_limits(1):
            return self.method.solve(self.case, **self.options)


@dataclass(frozen=True)
class Runner:
    """``jobs`` is the number of processes."""

    jobs: int = 1
    progress: Progress = silent

    def solve(self, label: str, batch: Sequence[Job]) -> list[Result]:
        """The results, in the order of the batch."""
        slow = self.map(label, [job for job in batch if job.slow])
        return [next(slow) if job.slow else job() for job in batch]

    def map(self, label: str, tasks: Sequence[Callable[[], T]]) -> Iterator[T]:
        """Call each task, in parallel if allowed, and yield the answers in order."""
        answers: Iterator[T] = (task() for task in tasks)
        if self.jobs > 1 and len(tasks) > 1:
            from joblib import Parallel

            answers = Parallel(self.jobs, return_as="generator")((task, (), {}) for task in tasks)
        self.progress(label, 0, len(tasks))
        for done, answer in enumerate(answers, start=1):
            self.progress(label, done, len(tasks))
            yield answer
