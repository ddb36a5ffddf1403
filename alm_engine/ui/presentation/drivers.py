"""Tornado charts of what moves shareholder value and coverage most."""

import numpy as np
import streamlit as st

from alm_engine.api.sensitivity import Sensitivities, sensitivities
from alm_engine.arrays import Floats
from alm_engine.ui import kit as ui
from alm_engine.units import lower_first, money
from alm_engine.views.charts.common import tornado


def drivers() -> None:
    found = sensitivities(ui.study())
    value, value_move = _widest(found, found.value)
    coverage, coverage_move = _widest(found, found.coverage)
    ui.answer(
        f"The largest single move in value is **{value}** ({money(value_move)}), and in coverage "
        f"**{coverage}** ({coverage_move * 100:.0f} pt). The bars are ranked by their whole span."
    )
    noisy = ((np.abs(found.value) <= found.value_margin) & (found.value != 0)).any(axis=1)
    marked = [label + " *" * bool(noise) for label, noise in zip(found.labels, noisy, strict=True)]
    left, right = st.columns(2, gap="medium")
    with left:
        title = "Shareholder value"
        figure = tornado(marked, *found.value.T, title=title, x_title="Change", unit="€m")
        ui.chart(figure, key="value-tornado", height=480)
    with right:
        title = "Solvency II coverage"
        points = 100 * found.coverage.T
        figure = tornado(found.labels, *points, title=title, x_title="Change (points)", unit="")
        ui.chart(figure, key="coverage-tornado", height=480)
    notes = [f"Current allocation, one move at a time, on the same {found.scenarios:,} scenarios."]
    if noisy.any():
        notes.append("* At least one of its moves is within Monte Carlo noise.")
    if invalid := [found.labels[row] for row in np.flatnonzero(np.isnan(found.value).any(axis=1))]:
        notes.append(f"Left out where this study does not allow the move: {', '.join(invalid)}.")
    ui.note(ui.text(" ".join(notes)))


def _widest(found: Sensitivities, moves: Floats) -> tuple[str, float]:
    """The driver with the largest move, and that move."""
    sizes = np.abs(np.nan_to_num(moves)).max(axis=1)
    return lower_first(found.labels[int(sizes.argmax())]), float(sizes.max())
