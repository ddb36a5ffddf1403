"""What every benchmark shares. A benchmark module has `run() -> list[Row]`."""

import time
from collections.abc import Callable
from typing import NamedTuple, TypeVar

Result = TypeVar("Result")


class Row(NamedTuple):
    """Our time beside a twin's or a peer's, taken in the same run after the answers agreed."""

    task: str
    seconds: float
    against: str = ""
    their_seconds: float | None = None
    note: str = ""


def timed(work: Callable[[], Result], repeats: int = 3) -> tuple[Result, float]:
    """The result and the best time. With more than one repeat, compilation drops out."""
    best = float("inf")
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return result, best
