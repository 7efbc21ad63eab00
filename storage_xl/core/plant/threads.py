"""Designs shared among the cores."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from storage_xl.core.plant.lanes import VECTOR

_STEPS_WORTH_A_THREAD = 150_000


def in_threads(count: int, steps: int, run: Callable[[int, int], None]) -> None:
    """Call `run(first, stop)` to cover `count` designs of `steps` steps each. Long work is shared among the cores."""
    threads = max(min(_cores(), count * steps // _STEPS_WORTH_A_THREAD, count // VECTOR), 1)
    share = -(-count // (threads * VECTOR)) * VECTOR
    others = [_pool(os.getpid()).submit(run, first, min(first + share, count)) for first in range(share, count, share)]
    run(0, min(share, count))
    for other in others:
        other.result()


@cache
def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(process_id: int) -> ThreadPoolExecutor:
    """One pool a process: a forked child inherits its parent's pool but not the threads."""
    return ThreadPoolExecutor(_cores(), thread_name_prefix="storage_xl")
