"""Runs a function over blocks of work, with progress, cancellation and bounded memory."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from functools import cache, partial
from typing import Any, TypeVar

from alm_engine.compute.cluster import Cluster
from alm_engine.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")
# Called with a label and the share done, in the caller's thread. Raising cancels the work.
Progress = Callable[[str, float], None]

HEARTBEAT_SECONDS = 0.1
_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)
_scheduler: ContextVar[str | None] = ContextVar("scheduler", default=None)
_worker = threading.local()


@contextmanager
def holding(variable: ContextVar[Item], value: Item) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def reporting(progress: Progress) -> AbstractContextManager[None]:
    """Send the progress of all work started inside to `progress`."""
    return holding(_progress, progress)


def report(label: str, share: float) -> None:
    """Tell the listener, if any, how far the work is, and give it the chance to cancel."""
    if listener := _progress.get():
        listener(label, share)


def thread_count() -> int:
    """`ALM_THREADS`, or the number of cores this process may use."""
    chosen = os.environ.get("ALM_THREADS")
    if not chosen:
        usable = getattr(os, "sched_getaffinity", None)
        return len(usable(0)) if usable else os.cpu_count() or 1
    if not chosen.isdecimal() or int(chosen) < 1:
        raise InputError(f"ALM_THREADS must be a whole number from 1 up, not '{chosen}'.")
    return int(chosen)


def on_cluster(address: str | None) -> AbstractContextManager[None]:
    """Run all work started inside on that Dask cluster; `ALM_SCHEDULER` does so for a process."""
    return holding(_scheduler, address)


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    # One pool for the process: ten browsers share the cores instead of multiplying threads.
    return ThreadPoolExecutor(threads, "alm")


class _Threads:
    def __init__(self) -> None:
        self.slots = thread_count()

    def submit(self, function: Callable[[Any], Any], item: Any) -> Any:
        return _pool(self.slots).submit(function, item)

    def result(self, future: Any, seconds: float) -> Any:
        return future.result(seconds)


def _as_worker(function: Callable[[Item], Result], item: Item) -> Result:
    _worker.busy = True
    return function(item)


def map_blocks(
    function: Callable[[Item], Result], items: Sequence[Item], label: str
) -> Iterator[Result]:
    """Yield `function(item)` for each item, in order, computing only a few ahead.

    `function` must be a module-level function or a `functools.partial` of one, and must return
    its result rather than write into its arguments, since it may run on another machine.
    """
    if getattr(_worker, "busy", False):
        # Waiting for the pool from inside the pool would deadlock.
        yield from map(function, items)
        return
    address = _scheduler.get() or os.environ.get("ALM_SCHEDULER")
    runner = Cluster(address) if address else _Threads()
    running: deque[Any] = deque()
    try:
        done = 0
        while done < len(items):
            for item in items[done + len(running) : done + 2 * runner.slots]:
                running.append(runner.submit(partial(_as_worker, function), item))
            report(label, done / len(items))
            try:
                result = runner.result(running[0], HEARTBEAT_SECONDS)
            except TimeoutError:
                continue
            running.popleft()
            done += 1
            yield result
    finally:
        for future in running:
            with suppress(Exception):  # The cluster may be gone.
                future.cancel()
