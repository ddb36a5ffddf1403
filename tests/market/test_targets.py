import numpy as np
import pytest

from alm_engine.compute.streams import Simulation
from alm_engine.market.curve import Curve
from alm_engine.market.targets import achieved, calibrate_to_targets
from tests.market.sets import study_with

# Aboud and Chaussenery §2.3.6.
PAPER = {
    "equity": {"median": 0.08, "low": -0.34},
    "property": {"median": 0.065, "low": -0.13},
    "short_rate": {"median": 0.04, "low": 0.002},
    "long_rate": {"median": 0.05, "low": 0.02},
    "spread": {"median": 0.01, "low": 0.0},
}


def test_calibration_reaches_the_papers_targets_on_other_draws():
    curve = Curve.from_rates([1, 3, 5, 10, 15, 30], [0.012, 0.022, 0.0285, 0.039, 0.0445, 0.048])
    changes = {
        "curve": curve,
        "rates.black_karasinski.shift": 0.1,
        "targets": PAPER | {"horizon": 5},
    }
    study, simulation = study_with(changes), Simulation(scenarios=4096)
    assert achieved(study.market, simulation).missed().sum() >= 6
    market = study.with_values(calibrate_to_targets(study.market)).market
    assert not achieved(market, simulation).missed().any()
    assert market.equity.volatility == pytest.approx(np.log(1.08 / 0.66) / 2.0537, abs=0.005)
