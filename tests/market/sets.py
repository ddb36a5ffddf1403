"""Markets and scenario sets for tests."""

import dataclasses

import numpy as np

from alm_engine.compute import estimates
from alm_engine.compute.streams import Block
from alm_engine.market.generator import generate
from alm_engine.study.document import Study

RATE_MODELS = ("black_karasinski", "hull_white", "vasicek", "cir", "cir_plus_plus")
STILL = {
    "rates.black_karasinski.volatility": 0,
    "rates.black_karasinski.level_volatility": 0,
    "rates.hull_white.volatility": 0,
    "rates.vasicek.volatility": 0,
    "rates.cir.volatility": 0,
    "inflation.volatility": 0,
    "equity.volatility": 0,
    "property.volatility": 0,
}


def study_with(changes=()):
    return Study().with_values({f"market.{key}": value for key, value in dict(changes).items()})


def market_with(changes=()):
    return study_with(changes).market


def simulate(changes, grid, count, measure="risk_neutral"):
    return generate(market_with(changes), grid, Block(7, 0, count), measure)


def arrays(paths):
    values = {field.name: getattr(paths, field.name) for field in dataclasses.fields(paths)}
    return {name: value for name, value in values.items() if isinstance(value, np.ndarray)}


def assert_mean(samples, expected, groups=None):
    """Within four standard errors; scenarios are the first axis."""
    value, error = estimates.mean(np.asarray(samples, float).T, groups)
    np.testing.assert_array_less(np.abs(value.T - expected), 4 * error.T + 1e-12)
