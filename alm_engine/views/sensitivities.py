"""What moves shareholder value and coverage most."""

from functools import partial

import numpy as np

from alm_engine.api.sensitivity import DRIVERS, opposite, sensitivities
from alm_engine.arrays import Floats
from alm_engine.shock import Shock
from alm_engine.study.document import Study
from alm_engine.units import listed, lower_first, money
from alm_engine.views.cautions import non_life_cautions
from alm_engine.views.charts.common import tornado
from alm_engine.views.shocks import moves_of
from alm_engine.views.view import Chart, View


def driver_label(study: Study, driver: Shock) -> str:
    (move,) = moves_of(driver, study)
    size = move.words.replace("+", "±") if opposite(driver) else move.words
    return move.field.title if driver.new_rules else f"{driver.name or move.field.title} {size}"


def sensitivities_view(study: Study) -> View:
    found = sensitivities(study)
    labels = [driver_label(study, driver) for driver in DRIVERS]

    def widest(moves: Floats) -> tuple[str, float]:
        sizes = np.abs(np.nan_to_num(moves)).max(axis=1)
        return lower_first(labels[int(sizes.argmax())]), float(sizes.max())

    (value, value_move), (coverage, coverage_move) = widest(found.value), widest(found.coverage)
    noisy = ((np.abs(found.value) <= found.value_margin) & (found.value != 0)).any(axis=1)
    marked = [label + " *" * bool(noise) for label, noise in zip(labels, noisy, strict=True)]
    notes = [
        f"Current allocation, one move at a time, on the same {found.scenarios:,} scenarios. The "
        "bars are ranked by their whole span."
    ]
    if noisy.any():
        notes.append("* At least one of its moves is within Monte Carlo noise.")
    cautions = non_life_cautions(study, simulated=True)
    if invalid := [labels[row] for row in np.flatnonzero(np.isnan(found.value).any(axis=1))]:
        cautions.insert(0, f"Left out where this study does not allow the move: {listed(invalid)}.")
    in_euros = partial(tornado, title="Shareholder value", x_title="Change", unit="€m")
    in_points = partial(tornado, title="Solvency II coverage", x_title="Change (points)", unit="")
    return View(
        f"The largest single move in value is {value} ({money(value_move)}), and in coverage "
        f"{coverage} ({coverage_move * 100:.0f} pt).",
        charts=[
            Chart("value-tornado", partial(in_euros, marked, *found.value.T), 480),
            Chart("coverage-tornado", partial(in_points, labels, *100 * found.coverage.T), 480),
        ],
        notes=notes,
        cautions=cautions,
    )
