import numpy as np
import pytest

from alm_engine.assets.bond import Bond
from alm_engine.assets.by_class import Weights
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.ladder import MATURITIES, even_ladder, flows_by_rung, opening_ladder
from alm_engine.assets.opening import opening_holdings, reachable
from alm_engine.assets.section import Company
from tests.nonlife.funds import mix


def test_the_first_days_trade_by_hand():
    """Book 900: bonds of 500 at par, and shares worth 500 that cost 400. Half the shares go."""
    company = Company(
        equity=300,
        weights=Weights(bonds=0.5, equity=0.5),
        unrealised_gains={"bonds": 0, "equity": 0.25},
    )
    value, book, gains = opening_holdings(
        company, AssetClasses(), 600, mix(bonds=0.75, equity=0.25)
    )
    assert value[[0, 2]] == pytest.approx([750, 250])
    assert book[[0, 2]] == pytest.approx([750, 200])
    assert gains.sum() == pytest.approx(50)


@pytest.mark.parametrize(
    ("wanted", "reached"),
    [
        ({"bonds": 0.25, "equity": 0.75}, {"bonds": 0.2, "equity": 0.6}),
        ({"equity": 0.1, "participations": 0.9}, {"equity": 0.8}),
        ({"participations": 1.0}, {"cash": 0.8}),
    ],
)
def test_the_traded_classes_share_what_participations_leave(wanted, reached):
    weights = reachable(AssetClasses(), mix(bonds=0.8, participations=0.2), mix(**wanted))
    assert weights == pytest.approx(mix(participations=0.2, **reached))


@pytest.mark.parametrize("duration", [0, 0.1, 0.5, 3.33, 4, 19.9, 20, 20.1, 30])
def test_an_even_ladder_has_exactly_its_duration(duration):
    shares = even_ladder(duration)
    assert (shares.sum(), shares @ MATURITIES) == pytest.approx((1, duration))
    assert shares.min() >= 0


@pytest.mark.parametrize("gain", [-0.5, -0.04, 0.1, 2.0])
def test_an_opening_gain_is_a_parallel_move_of_yields(gain):
    market, book = opening_ladder(
        Company(bond_duration=4, unrealised_gains={"bonds": gain}), np.ones(81)
    )
    assert market.sum() / book.sum() == pytest.approx(1 + gain)
    moves = np.log(book[1:17] / market[1:17]) / MATURITIES[1:17]
    np.testing.assert_allclose(moves, moves[0])
    assert book[0] == pytest.approx(market[0])


def test_coupons_fall_on_the_nearest_half_year():
    flows = flows_by_rung(
        [Bond(nominal=100, coupon=0.04, maturity=2.3, book_value=1, market_value=1)]
    )[0]
    assert {MATURITIES[k]: flows[k] for k in np.flatnonzero(flows)} == {0.5: 4, 1.5: 4, 2.5: 104}
