"""Runs a page's functions again for the pinned baseline."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from alm_engine.study.document import Study
from alm_engine.ui.workspace import workspace

Result = TypeVar("Result")
_other: ContextVar[Study | None] = ContextVar("compared_study", default=None)


@contextmanager
def against(other: Study) -> Iterator[None]:
    """Compare the figures and charts inside with `other` instead of the baseline."""
    token = _other.set(other)
    try:
        yield
    finally:
        _other.reset(token)


def baseline() -> Study | None:
    """What the study is being compared with, if anything."""
    return _other.get() or workspace().baseline


def for_baseline(function: Callable[[Study], Result]) -> Result | None:
    """None without a baseline, or where it has no such result (a line added since, say)."""
    other = baseline()
    if other is None or other == workspace().study:
        return None
    try:
        return function(other)
    except (ValueError, LookupError):
        return None
