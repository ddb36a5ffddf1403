"""Runs a function over blocks of work, with progress, cancellation and bounded memory."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TypeVar

from alm_engine.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")
# Called with a label and the share done, in the caller's thread. Raising cancels the work.
Progress = Callable[[str, float], None]

HEARTBEAT_SECONDS = 0.1
_progress: ContextVar[Progress | None] = ContextVar("progress", default=None)
_worker = threading.local()


@contextmanager
def reporting(progress: Progress) -> Iterator[None]:
    """Send the progress of all work started inside to `progress`."""
    token = _progress.set(progress)
    try:
        yield
    finally:
        _progress.reset(token)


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


@cache
def _pool(threads: int) -> ThreadPoolExecutor:
    # One pool for the process: ten browsers share the cores instead of multiplying threads.
    return ThreadPoolExecutor(threads, "alm", lambda: setattr(_worker, "busy", True))


def map_blocks(
    function: Callable[[Item], Result], items: Sequence[Item], label: str
) -> Iterator[Result]:
    """Yield `function(item)` for each item, in order, computing only a few ahead.

    `function` must be a module-level function or a `functools.partial` of one, so that a Dask
    worker can receive it.
    """
    if getattr(_worker, "busy", False):
        # Waiting for the pool from inside the pool would deadlock.
        yield from map(function, items)
        return
    threads = thread_count()
    running: deque[Future[Result]] = deque()
    try:
        for done in range(len(items)):
            for item in items[done + len(running) : done + threads + 1]:
                running.append(_pool(threads).submit(function, item))
            report(label, done / len(items))
            while not wait([running[0]], HEARTBEAT_SECONDS).done:
                report(label, done / len(items))
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()
