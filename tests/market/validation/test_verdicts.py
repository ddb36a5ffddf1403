from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

from alm_engine.compute import estimates
from alm_engine.compute.cache import no_cache
from alm_engine.compute.streams import Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import Grid
from alm_engine.market.validation import verdicts
from alm_engine.market.validation.verdicts import validate
from alm_engine.readers.curve import read_curve
from alm_engine.readers.table.file import UserFile
from alm_engine.study.market_edits import apply_curve
from tests.market.sets import RATE_MODELS, STILL, market_with, study_with

GRID, SIMULATION = Grid(20, 1, 20), Simulation(scenarios=1024)
# Between them, the rate models meet every other model, copula and sampling.
COMPANIONS = (
    {"dependence.copula": "clayton"},
    {"equity.model": "merton", "property.model": "regimes", "sampling": "antithetic"},
    {"inflation.model": "linked", "sampling": "sobol", "dependence.copula": "student"},
    {"rates.cir.volatility": 0.2, "equity.model": "regimes", "property.model": "merton"},
    {"credit.model": "lmn", "inflation.model": "linked"},
)


@pytest.fixture(scope="module", params=["2015", "2025"])
def eiopa(request, reference_data):
    name = f"EIOPA_RFR_{request.param}1231_Term_Structures.xlsx"
    return read_curve(UserFile.open(reference_data / "eiopa" / name))


def failures(result):
    return [check.name for check in result.failed]


def validated(source, market):
    """The paths of `source`, against the theory of `market`."""
    with no_cache(), patch.object(verdicts, "generate", lambda _, __, block, ___: source(block)):
        return validate(market, SIMULATION, "risk_neutral", GRID.years)


@pytest.mark.parametrize(("model", "others"), list(zip(RATE_MODELS, COMPANIONS, strict=True)))
def test_every_risk_neutral_model_passes_on_eiopas_curves(eiopa, model, others):
    market = apply_curve(study_with({"rates.model": model} | others), eiopa).market
    result = validate(market, SIMULATION, "risk_neutral", 20)
    assert failures(result) == []
    assert {"Deflator", "10-year linker", "Credit BBB", "Equity put at 100%"} <= {
        check.name for check in result.checks
    }
    assert (result.curve_gap < 1e-12) == (model not in ("vasicek", "cir"))


@pytest.mark.parametrize(
    "changes",
    [*COMPANIONS[:3], {"rates.model": "nelson_siegel", "curve.shift": 0.01}, STILL],
)
def test_real_world_sets_pass(changes):
    assert failures(validate(market_with(changes), SIMULATION, "real_world", 20)) == []


def test_a_correct_generator_passes_whatever_the_seed():
    market = market_with({"rates.model": "hull_white"})
    runs = [Simulation(scenarios=256, seed=seed) for seed in range(20)]
    assert sum(bool(validate(market, run, "risk_neutral", 20).failed) for run in runs) <= 1


def drifting(name, rate):
    def bias(paths):
        values = getattr(paths, name)
        growth = np.exp(rate * np.arange(21)).reshape(-1, *[1] * (values.ndim - 2))
        return replace(paths, **{name: values * growth})

    return bias


def left_point_cash(paths):
    """Euler's cash account, with each step's rate read at its end."""
    return replace(
        paths, cash=np.cumprod(1 / paths.discount[:, :, 1], axis=1) * paths.discount[:, :1, 1]
    )


@pytest.mark.parametrize(
    ("bias", "caught"),
    [
        (drifting("equity", 0.18**2 / 2), "Equity, average drift"),
        (drifting("property", 0.005), "Property, average drift"),
        (drifting("cash", 0.0005), "1-year bond, average drift"),
        (drifting("cpi", 0.002), "CPI"),
        (drifting("credit", 0.002), "Credit A, average drift"),
        (left_point_cash, "Deflator"),
    ],
)
def test_a_biased_generator_fails(bias, caught):
    market = market_with({"rates.model": "hull_white"})

    def source(block):
        return bias(generate(market, GRID, block, "risk_neutral"))

    assert caught in failures(validated(source, market))


@pytest.mark.parametrize(
    ("wrong", "caught"),
    [
        ({"equity.volatility": 0.19}, "Equity log return over cash: variance"),
        ({"rates.hull_white.volatility": 0.009}, "Payer swaption on 10 years"),
        ({"dependence.correlations": np.eye(8).tolist()}, "Equity with property"),
    ],
)
def test_arbitrage_free_paths_with_the_wrong_parameters_fail_only_the_model_checks(wrong, caught):
    claimed = {"rates.model": "hull_white", "inflation.volatility": 0}
    actual = market_with(claimed | wrong)

    def source(block):
        return generate(actual, GRID, block, "risk_neutral")

    result = validated(source, market_with(claimed))
    assert caught in failures(result)
    assert "martingale" not in {check.family for check in result.failed}


def test_streamed_errors_are_those_of_the_whole_sample():
    market, simulation = market_with({"sampling": "antithetic"}), Simulation(scenarios=301)
    sets = [generate(market, GRID, block, "risk_neutral") for block in blocks(simulation)]
    deflators = np.concatenate([1 / paths.cash[:, -1] for paths in sets]) / market.curve.discount(
        20
    )
    whole = estimates.mean(deflators, np.concatenate([paths.groups for paths in sets]))
    result = validate(market, simulation, "risk_neutral", 20)
    assert result.checks[0].running[-1] == pytest.approx(whole)
    assert result.sizes.tolist() == [128, 256, 301]


def test_points_too_skewed_to_judge_are_left_out_and_counted():
    result = validate(market_with({"equity.volatility": 0.6}), SIMULATION, "risk_neutral", 20)
    assert result.untestable > 10
    assert failures(result) == []


def test_too_few_replicates_are_refused():
    with pytest.raises(InputError, match="at least 512 scenarios"):
        validate(market_with({"sampling": "sobol"}), Simulation(scenarios=256), "real_world")
