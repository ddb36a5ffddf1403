"""Progress, cancellation, and a coarse result while the full one is computed."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from alm_engine.compute.execution import reporting
from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.ui.text import text
from alm_engine.ui.workspace import workspace

Result = TypeVar("Result")
_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.25


@contextmanager
def showing_progress(slot: DeltaGenerator) -> Iterator[None]:
    """Show the progress of the engine's work inside, and stop it when the user edits again."""
    due = time.monotonic() + _QUIET_SECONDS

    def listen(label: str, share: float) -> None:
        nonlocal due
        # Reading the session is where Streamlit ends a run that a newer one has replaced.
        preview = "Preview shown. " if previewing() else ""
        if time.monotonic() >= due:
            slot.progress(min(max(share, 0.0), 1.0), preview + text(label))
            due = time.monotonic() + _REDRAW_SECONDS

    try:
        with reporting(listen):
            yield
    except Exception:
        slot.empty()
        raise
    slot.empty()


def progressive(
    full: Callable[[Study], Result],
    coarse: Callable[[Study], Result],
    ready: Callable[[Study], bool],
) -> Callable[[Study], Result]:
    """`full`, but answering with `coarse` until it is ready; `refine` then completes the page.

    While the study is coarse so is the baseline, so that like is compared with like.
    """

    def result(study: Study) -> Result:
        space = workspace()
        if full not in space.refinements:
            for function, given, value in space.refined:
                if function == full and given is study:
                    return value
            if any(given is space.study for _, given, _ in space.refined) or ready(space.study):
                return full(study)
        preview = coarse(study)
        waiting = space.refinements.setdefault(full, [])
        if not any(study is other for other in waiting):
            waiting.append(study)
        return preview

    return result


def previewing() -> bool:
    """Whether this run of the page has been given a coarse result."""
    return bool(workspace().refinements)


def refine() -> None:
    """Compute the full results that the page went without, and draw it again."""
    space = workspace()
    waiting, study = dict(space.refinements), space.study
    space.refined = []
    if not waiting:
        return
    refined = []
    for full, studies in waiting.items():
        for given in studies:
            # A baseline that the engine refuses is left out of the comparison.
            with suppress(*(() if given is study else (InputError,))):
                refined.append((full, given, full(given)))
    if workspace().study is study:
        space.refined = refined
    st.rerun()
