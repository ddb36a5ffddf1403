"""What moves shareholder value and coverage most: each driver down and up, on the same draws."""

from dataclasses import dataclass

import numpy as np

from alm_engine.api.fund import shareholder_values
from alm_engine.api.inputs import at_most
from alm_engine.api.plan import opening_coverage
from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import report, reporting
from alm_engine.compute.noise import paired_margin
from alm_engine.errors import InputError, Unbalanced
from alm_engine.shock import Shock
from alm_engine.study.document import Study
from alm_engine.study.shocks import shocked

# Paired draws make a difference far more precise than either figure, so few paths are needed.
MAX_SCENARIOS = 512


# Each goes up by its one size, and down by as much if that size can be negative.
DRIVERS = (
    Shock(name="", year=0, rates=0.01),
    Shock(name="", year=0, inflation=0.02),
    Shock(name="", year=0, equity=0.2),
    Shock(name="", year=0, loss_ratio=0.02),
    Shock(name="Equity premium", year=0, assumption="market.equity.risk_premium", amount=0.01),
    Shock(name="Equity weight", year=0, assumption="company.weights.equity", amount=0.05),
    Shock(name="", year=0, assumption="company.bond_duration", amount=2),
    Shock(name="", year=0, assumption="company.tax_rate", amount=0.05),
    Shock(name="", year=0, ceded=0.2),
    Shock(name="", year=0, new_rules=True),
)


@dataclass(frozen=True)
class Sensitivities:
    """Changes under the `DRIVERS`, (driver, down or up). NaN marks a move that is not valid."""

    value: Floats  # of the mean shareholder value of the company's allocation
    value_margin: Floats  # half the confidence interval of that change
    coverage: Floats  # of opening own funds over SCR
    scenarios: int


def opposite(driver: Shock) -> Shock | None:
    """None for a driver that goes one way only."""
    ((name, size),) = driver.sizes().items()
    return driver.model_copy(update={name: -size}) if Shock.display(name).low else None


def sensitivities(study: Study) -> Sensitivities:
    return _measured(at_most(study, MAX_SCENARIOS))


@cached
def _measured(study: Study) -> Sensitivities:
    values, groups = shareholder_values(study)
    coverage = opening_coverage(study)
    results = np.full((3, len(DRIVERS), 2), np.nan)
    for row, driver in enumerate(DRIVERS):
        for side, shock in enumerate((opposite(driver), driver)):
            report("Moving each assumption", (2 * row + side) / (2 * len(DRIVERS)))
            try:
                other = shocked(study, shock) if shock else study
                with reporting(lambda label, share: None):  # One bar for the whole tornado.
                    others = shareholder_values(other)[0]
                change, margin = (others - values).mean(), paired_margin(others, values, groups)
                results[:, row, side] = change, margin, opening_coverage(other) - coverage
            except Unbalanced:
                raise
            except InputError:
                continue
    value, margins, cover = results
    return Sensitivities(value, margins, cover, len(values))
