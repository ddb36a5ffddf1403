"""Runs a page's functions again for the pinned baseline."""

from collections.abc import Callable
from typing import TypeVar

from alm_engine.study.document import Study
from alm_engine.ui.workspace import compared_baseline

Result = TypeVar("Result")


def for_baseline(function: Callable[[Study], Result]) -> Result | None:
    """None without a baseline, or where it has no such result (a line added since, say)."""
    baseline = compared_baseline()
    if baseline is None:
        return None
    try:
        return function(baseline)
    except (ValueError, LookupError):
        return None
