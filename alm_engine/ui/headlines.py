"""Headline figures, with their Monte Carlo errors and their changes from the baseline."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import streamlit as st

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.noise import paired_margin
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.study.fields import rounded
from alm_engine.ui.comparing import for_baseline
from alm_engine.ui.text import text
from alm_engine.ui.workspace import study

NOISE = "within noise"


@dataclass(frozen=True)
class Headline:
    """A figure in stored units. `label`, `note` and a value in words are plain text.

    `error` is a standard error. `samples` (scenario,) are what the figure is the mean of, or the
    `statistic` of; with them a change from the baseline is tested on paired draws.
    """

    label: str
    value: float | str
    unit: Unit = ""
    error: float | None = None
    samples: Floats | None = None
    groups: Ints | None = None
    statistic: Callable[[Floats], float] | None = None
    better: Literal["higher", "lower"] | None = None
    help: str = ""
    note: str = ""
    decimals: int | None = None

    def worded(self, number: float | str) -> str:
        return number if isinstance(number, str) else rounded(number, self.unit, self.decimals)


def headlines(figures: Callable[[Study], Sequence[Headline]] | Sequence[Headline]) -> None:
    """A row of figures. Given as a function of the study, they also show their changes."""
    current = figures(study()) if callable(figures) else figures
    earlier = (for_baseline(figures) if callable(figures) else None) or ()
    before = {figure.label: figure for figure in earlier}
    for cell, figure in zip(st.columns(len(current) or 1), current, strict=False):
        value, hints = text(figure.worded(figure.value)), [figure.help]
        if figure.error:
            value += f" :small[:gray[± {text(_error(figure, float(figure.error)))}]]"
            hints.append("± is one Monte Carlo standard error.")
        below: dict[str, Any] = {"delta_description": text(figure.note) or None}
        if old := before.get(figure.label):
            below |= change(figure, old)
            hints += [text(figure.note), f"Baseline: {text(old.worded(old.value))}."]
            if below["delta_description"] == NOISE:
                hints.append("The change is within Monte Carlo noise, at 95% on the same draws.")
        hint = "\n\n".join(filter(None, hints)) or None
        cell.metric(text(figure.label), value, help=hint, **below)


def _error(figure: Headline, error: float) -> str:
    """In millions beside millions, since €819.4k looks larger than €2,110m."""
    millions = not isinstance(figure.value, str) and 1e6 <= abs(figure.value) < 1e10
    if figure.unit in ("€", "€m") and millions and 5e3 <= error < 1e6:
        return f"€{error / 1e6:.2f}m"
    return figure.worded(error)


def change(figure: Headline, old: Headline) -> dict[str, Any]:
    """The arguments of `st.metric` that show a figure's change."""
    quiet = {"delta_color": "off", "delta_arrow": "off", "delta_description": None}
    if figure.value == old.value:
        return quiet | {"delta": "no change"}
    if (
        isinstance(figure.value, str)
        or isinstance(old.value, str)
        or not math.isfinite(figure.value - old.value)
    ):
        return quiet | {"delta": f"was {text(old.worded(old.value))}"}
    difference = figure.value - old.value
    if figure.worded(abs(difference)) == figure.worded(0.0):
        return quiet | {"delta": "barely changed"}
    size = figure.worded(abs(difference)).replace("%", " pt")
    delta = f"{'+' if difference > 0 else '−'}{size}"
    if within_noise(figure, old, difference):
        return quiet | {"delta": delta, "delta_description": NOISE}
    if figure.better is None:
        return quiet | {"delta": delta}
    improved = (difference > 0) == (figure.better == "higher")
    arrow = "up" if difference > 0 else "down"
    return quiet | {
        "delta": delta,
        "delta_color": "green" if improved else "red",
        "delta_arrow": arrow,
    }


def within_noise(figure: Headline, old: Headline, difference: float) -> bool:
    """False also where nothing can be said: unpaired errors would hide real changes."""
    if figure.samples is None or old.samples is None:
        return False
    ours, theirs = np.asarray(figure.samples, float), np.asarray(old.samples, float)
    if ours.shape == theirs.shape and np.array_equal(figure.groups, old.groups):  # type: ignore[arg-type]
        margin = paired_margin(ours, theirs, figure.groups, figure.statistic)
    else:
        # Runs of different sizes cannot be paired, so each brings its own margin.
        margin = math.hypot(
            paired_margin(ours, np.zeros_like(ours), figure.groups, figure.statistic),
            paired_margin(theirs, np.zeros_like(theirs), old.groups, old.statistic),
        )
    return abs(difference) <= margin
