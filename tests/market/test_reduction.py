import numpy as np
import pytest

from alm_engine.compute.streams import Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market.generator import generate
from alm_engine.market.reduction import reduced, reduction_error
from alm_engine.market.scenarios import Grid
from tests.market.sets import market_with

MARKET, GRID, SIMULATION = market_with(), Grid(10, 1, 5), Simulation(scenarios=500)


def prices(paths):
    deflated = [
        paths.equity,
        paths.credit[..., 3],
        paths.discount[..., 5],
        paths.real_discount[..., 5] * paths.cpi,
    ]
    return np.array([1 / paths.cash, *(values / paths.cash for values in deflated)])


def test_risk_neutral_reduction_keeps_every_price():
    full = [prices(generate(MARKET, GRID, block, "risk_neutral")) for block in blocks(SIMULATION)]
    few = prices(reduced(MARKET, GRID, SIMULATION, "risk_neutral", 20))
    assert few.shape[1] == 20
    assert few.mean(axis=1) == pytest.approx(np.concatenate(full, axis=1).mean(axis=1))


@pytest.mark.parametrize("measure", ["real_world", "risk_neutral"])
def test_the_error_shown_is_that_of_the_reduced_set(measure):
    paths = reduced(MARKET, GRID, SIMULATION, measure, 30)
    error = reduction_error(MARKET, SIMULATION, measure, 10, (30, 500))
    assert error.reduced[0] == pytest.approx(
        np.maximum(1 - paths.equity / paths.cash, 0).mean(0)[1:]
    )
    assert error.reduced[1] == pytest.approx(error.full)
    assert error.relative()[0, 0] < -0.3 < -0.05 < error.relative()[0, -1]


def test_more_groups_than_paths_are_refused():
    with pytest.raises(InputError, match="between 1 and 500"):
        reduced(MARKET, GRID, SIMULATION, "real_world", 501)
