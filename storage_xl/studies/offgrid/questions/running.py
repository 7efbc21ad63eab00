"""Running many cases: on all cores once that pays, with the time left, until they are done or the user stops them."""

import multiprocessing
import signal
import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, wait
from contextlib import closing, suppress
from typing import Any, Generic, TypeVar

from storage_xl import progress
from storage_xl.declare import Inputs
from storage_xl.studies.offgrid.components.questions import Quote
from storage_xl.studies.offgrid.questions.cases import Cases

Case = TypeVar("Case")
Answer = TypeVar("Answer")

STOPPED = "It was stopped before this case."
_SECONDS_WORTH_WORKERS = 20.0  # of work left; a worker takes a few seconds to start
_SECONDS_WORTH_TELLING = 10.0
_SECONDS_BETWEEN_LINES = 0.5
_IDLE_SECONDS = 10  # after which a worker ends, as it must if the run was killed
_MOST_WORKERS = 60  # Windows' limit
_worker_cases: Cases | None = None


def run_cases(
    cases: Cases, what: str, answer: Callable[[Cases, Case], Answer], each: Sequence[Case]
) -> list[Answer | str]:
    """`answer(cases, case)` for each case, or else STOPPED. All three must be fit to send to another process."""
    run = _Run(cases, what, answer, each)
    with closing(run.steps()) as steps:
        for _ in steps:
            if cases.is_stopped or not run.report():
                cases.is_stopped = True
                break
    return [run.answers.get(number, STOPPED) for number in range(len(each))]


class _Run(Generic[Case, Answer]):
    def __init__(self, cases: Cases, what: str, answer: Callable[[Cases, Case], Answer], each: Sequence[Case]) -> None:
        self.cases, self.what, self.answer, self.each = cases, what, answer, each
        self.answers: dict[int, Answer] = {}
        self._timed_from = time.monotonic(), 0  # the time, and how many were done by then
        self._reported_at = -float("inf")

    @property
    def waiting(self) -> list[int]:
        return [number for number in range(len(self.each)) if number not in self.answers]

    @property
    def seconds_left(self) -> float:
        """0 until a case has been timed."""
        since, done_then = self._timed_from
        timed = len(self.answers) - done_then
        return (time.monotonic() - since) / timed * (len(self.each) - len(self.answers)) if timed else 0.0

    def report(self) -> bool:
        """Tell how far it is, and learn whether to go on."""
        if time.monotonic() - self._reported_at < _SECONDS_BETWEEN_LINES:
            return True
        self._reported_at = time.monotonic()
        line = f"{self.what}: case {len(self.answers) + 1:,} of {len(self.each):,}"
        if self.seconds_left < _SECONDS_WORTH_TELLING:
            progress.report(line)
            return True
        return progress.may_go_on(f"{line}, about {progress.duration(self.seconds_left)} left")

    def steps(self) -> Generator[None, None, None]:
        """Do the work, with a pause before each case and during each wait."""
        may_share = multiprocessing.parent_process() is None  # the workers of a batch fill the cores already
        while waiting := self.waiting:
            if may_share and len(waiting) > 2 and self.seconds_left > _SECONDS_WORTH_WORKERS:
                may_share = False
                # If workers cannot start, or run out of memory, the rest is done here.
                with suppress(BrokenExecutor, OSError):
                    yield from self._in_workers(waiting)
                continue
            yield
            self.answers[waiting[0]] = self.answer(self.cases, self.each[waiting[0]])

    def _in_workers(self, waiting: list[int]) -> Iterator[None]:
        # Unlike Python's own pool, loky's does not run the user's script again in each worker.
        import loky

        count = min(loky.cpu_count(), len(waiting), _MOST_WORKERS)
        if count < 2:
            return
        start = (self.cases.inputs, self.cases.quote)
        pool = loky.ProcessPoolExecutor(count, timeout=_IDLE_SECONDS, initializer=_start_worker, initargs=start)
        try:
            self._timed_from = time.monotonic(), len(self.answers)
            running = {pool.submit(_in_worker, self.answer, self.each[number]): number for number in waiting}
            while running:
                yield
                for future in wait(running, _SECONDS_BETWEEN_LINES, FIRST_COMPLETED).done:
                    self.answers[running.pop(future)] = future.result()
        finally:
            pool.shutdown(kill_workers=True)


def _start_worker(inputs: Inputs, quote: Quote | None) -> None:
    global _worker_cases
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the run ends its workers itself
    _worker_cases = Cases(inputs)
    _worker_cases.quote = quote


def _in_worker(answer: Callable[[Cases, Any], Answer], case: Any) -> Answer:
    assert _worker_cases is not None
    return answer(_worker_cases, case)
