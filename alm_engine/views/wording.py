"""Cells and headline figures in words, the same in every renderer."""

import math
import re

import numpy as np

from alm_engine.compute.noise import paired_margin
from alm_engine.study.fields import in_words, rounded
from alm_engine.views.view import Cell, Headline, Number

ERRORS = "± is one Monte Carlo standard error."
_NOT_XML = re.compile(r"[\x00-\x1f\x7f\ufffe\uffff]")


def worded(cell: Cell, *, with_error: bool = True) -> str:
    if isinstance(cell, Number):
        text = rounded(cell.value, cell.unit, cell.decimals)
        if cell.change:
            moved = cell.value > 0 and any(digit in text for digit in "123456789")
            text = ("+" if moved else "") + text.replace("%", " pt")
        return f"{text} {margin(cell)}".rstrip() if with_error else text
    return one_line(cell if isinstance(cell, str) else in_words(cell.value, cell.unit))


def margin(cell: Cell) -> str:
    """The error as it follows a value. A small one must not read as nil."""
    if not isinstance(cell, Number) or not cell.error:
        return ""
    if cell.unit == "%":
        return f"± {cell.error * 100:.2f} pt" if cell.error >= 5e-5 else "± <0.01 pt"
    # In millions beside millions, since €819.4k looks larger than €2,110m.
    if cell.unit in ("€", "€m") and 1e6 <= abs(cell.value) < 1e10 and 5e3 <= cell.error < 1e6:
        return f"± €{cell.error / 1e6:.2f}m"
    return f"± {rounded(cell.error, cell.unit, cell.decimals)}"


def one_line(text: str) -> str:
    """Control characters become spaces: XML has no way to write most of them."""
    return _NOT_XML.sub(" ", text)


def within_noise(figure: Headline, old: Headline) -> bool | None:
    """Whether a change is Monte Carlo noise. None without samples: errors that are not paired
    would hide real changes."""
    if figure.samples is None or old.samples is None:
        return None
    ours, theirs = np.asarray(figure.samples, float), np.asarray(old.samples, float)
    if ours.shape == theirs.shape and np.array_equal(figure.groups, old.groups):  # type: ignore[arg-type]
        noise = paired_margin(ours, theirs, figure.groups, figure.statistic)
    else:
        # Runs of different sizes cannot be paired, so each brings its own margin.
        noise = math.hypot(
            paired_margin(ours, np.zeros_like(ours), figure.groups, figure.statistic),
            paired_margin(theirs, np.zeros_like(theirs), old.groups, old.statistic),
        )
    return bool(abs(float(figure.value) - float(old.value)) <= noise)
