"""What moves shareholder value and coverage most: each driver down and up, on the same draws."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from alm_engine.api.fund import shareholder_values
from alm_engine.api.plan import opening_coverage
from alm_engine.arrays import Floats
from alm_engine.assets.opening import adoption
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import report, reporting
from alm_engine.compute.noise import paired_margin
from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.study.stories import moved

# Paired draws make a difference far more precise than either figure, so few paths are needed.
MAX_SCENARIOS = 512


class Driver(NamedTuple):
    label: str
    sizes: tuple[float, float]  # down and up; 0 where the driver goes one way only
    move: Callable[[Study, float], Study]


@dataclass(frozen=True)
class Sensitivities:
    """Changes from the study as it is, (driver, down or up). NaN marks a move that is not valid."""

    labels: tuple[str, ...]
    value: Floats  # of the mean shareholder value of the company's allocation
    value_margin: Floats  # half the confidence interval of that change
    coverage: Floats  # of opening own funds over SCR
    scenarios: int


def _lever(name: str) -> Callable[[Study, float], Study]:
    return lambda study, size: moved(study, study, {name: size})


def _added(key: str) -> Callable[[Study, float], Study]:
    return lambda study, size: study.with_values({key: round(study.value(key) + size, 12)})


def _more_equity(study: Study, size: float) -> Study:
    weights = dict(study.company.weights)
    weights["equity"] = round(weights["equity"] + size, 12)
    weights["bonds"] = round(weights["bonds"] - size, 12)
    if min(weights.values()) < 0:
        raise InputError("The company does not hold that much.")
    return study.with_values(adoption(study.company, weights))


DRIVERS = (
    Driver("Interest rates ±100 bp", (-0.01, 0.01), _lever("rates")),
    Driver("Inflation today ±2 pt", (-0.02, 0.02), _lever("inflation")),
    Driver("Share prices ±20%", (-0.2, 0.2), _lever("equity")),
    Driver("Loss ratio ±2 pt", (-0.02, 0.02), _lever("loss_ratio")),
    Driver("Equity premium ±1 pt", (-0.01, 0.01), _added("market.equity.risk_premium")),
    Driver("Equity weight ±5 pt", (-0.05, 0.05), _more_equity),
    Driver("Bond duration ±2 years", (-2, 2), _added("company.bond_duration")),
    Driver("Tax rate ±5 pt", (-0.05, 0.05), _added("company.tax_rate")),
    Driver("Cede 20% more", (0, 0.2), _lever("reinsurance")),
    Driver("2027 rules", (0, 1), _lever("rules")),
)


def sensitivities(study: Study) -> Sensitivities:
    scenarios = min(study.simulation.scenarios, MAX_SCENARIOS)
    return _measured(study.with_values({"simulation.scenarios": scenarios}))


@cached
def _measured(study: Study) -> Sensitivities:
    values, groups = shareholder_values(study)
    coverage = opening_coverage(study)
    results = np.full((3, len(DRIVERS), 2), np.nan)
    for row, driver in enumerate(DRIVERS):
        for side, size in enumerate(driver.sizes):
            report("Moving each assumption", (2 * row + side) / (2 * len(DRIVERS)))
            try:
                other = driver.move(study, size) if size else study
                with reporting(lambda label, share: None):  # One bar for the whole tornado.
                    others = shareholder_values(other)[0]
                results[:, row, side] = (
                    (others - values).mean(),
                    paired_margin(others, values, groups),
                    opening_coverage(other) - coverage,
                )
            except InputError:
                continue
    value, margin, cover = results
    return Sensitivities(
        tuple(driver.label for driver in DRIVERS), value, margin, cover, len(values)
    )
