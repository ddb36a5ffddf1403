"""The life fund holds and targets any row of the study's table of asset classes."""

import numpy as np
import pytest

from alm_engine.api.life import (
    compare_allocations,
    life_capital,
    life_frontier,
    life_opening,
    outlook,
)
from alm_engine.assets.classes import built_in
from alm_engine.compute import estimates
from alm_engine.compute.streams import Block, blocks
from alm_engine.errors import InputError
from alm_engine.life.exposures import asset_losses
from alm_engine.life.outlook import adoption
from alm_engine.life.projection.paths import by_path
from alm_engine.market.generator import central
from alm_engine.market.scenarios import RATINGS, Grid
from alm_engine.study.document import Study
from alm_engine.views.life.data import data_view
from tests.life.studies import (
    ALL_CASH,
    EVERY_CLASS,
    INFRA_DEBT,
    NO_BEHAVIOUR,
    NO_COSTS,
    NO_RESERVES,
    book_of,
    flat,
    only,
    small,
)

# A fixed debt of 1,000 in five years, so that the insurer bears every loss on the assets.
FIXED_DEBT = (
    flat(0.03)
    | ALL_CASH
    | NO_BEHAVIOUR
    | NO_COSTS
    | NO_RESERVES
    | only({"age": 40, "euro": 1000.0, "euro_loading": 0.0})
    | {
        "life.assets.cash": 0.0,
        "life.mortality.factor": 0.0,
        "life.product.profit_share": 0.0,
        "life.policy.legal_minimum": False,
        "life.horizon": 5,
    }
)


def holding(kind, value=1000.0, **more):
    return {"kind": kind, "market_value": value, "book_value": value} | more


def by_key(study, values):
    return {key: x for key, x in zip(study.asset_classes.names, values, strict=True) if x}


def test_government_bonds_take_the_rest_and_another_share_for_them_is_refused():
    study = Study().with_values({"life.assets.target.covered": 0.03})
    assert study.value("life.assets.target.bonds") == pytest.approx(0.4)
    assert study.with_values({"life.assets.target.bonds": 0.4}) == study
    for key, share, message in (
        ("bonds", 0.5, "take the 40%"),
        ("bonds", 0.0, "take the 40%"),
        ("covered", 0.5, "add up to 107%"),
        ("coverd", 0.01, "Did you mean 'covered'"),
    ):
        with pytest.raises(InputError, match=message):
            study.with_values({f"life.assets.target.{key}": share})
    with pytest.raises(InputError, match="bond by bond"):
        study.with_values({"life.assets.holdings": [holding("bonds")]})


def test_the_kernel_carries_only_the_classes_in_use():
    book = book_of(small(FIXED_DEBT, {"life.assets.holdings": [holding("property")]}))
    assert [pool.key for pool in book.axis.pools] == ["bonds", "property", "cash"]


def test_every_class_is_a_martingale_even_with_a_duration_and_tied_to_rates():
    tied = {"asset_classes.infra_debt.correlations": {"short_rate": 0.8}}
    tied |= {"asset_classes.infra_debt.volatility": 0.1, "simulation.scenarios": 8192}
    book = book_of(small(EVERY_CLASS, {"life.horizon": 10}).with_values(tied))
    draws = [book.generator("risk_neutral").draw(block) for block in blocks(book.basis.simulation)]
    deflated = [x.growth["amount"] * x.moves["deflator"][:, :, None] for x, _ in draws]
    worth = by_path(np.concatenate(deflated)).prod(axis=1)
    mean = estimates.mean(worth.T, np.concatenate([groups for _, groups in draws]))
    assert np.all(np.abs(mean.value - 1) < 3.5 * mean.error + 1e-9)


def test_nothing_leaks_from_a_fund_of_every_class():
    quick = {"life.valuation.run_off_step": 10, "simulation.scenarios": 1024}
    leakage = life_capital(small(EVERY_CLASS, quick)).leakage
    assert abs(leakage.share) < 2 * leakage.error < 0.01


def test_a_user_s_class_takes_its_own_spread_rate_and_concentration_shocks():
    line = holding("infra_debt", single_name=True)
    study = small(FIXED_DEBT, INFRA_DEBT, {"life.assets.holdings": [line]})
    losses = life_capital(study.with_values({"asset_classes.infra_debt.duration": 8})).losses
    net = losses["euro"].net
    # Art. 176 for BBB beyond five years, Art. 166 at eight and five years, and Art. 185 and 186.
    assert net.spread == pytest.approx(1000 * (0.125 + 0.015 * (8 / 1.03 - 5)))
    fall = 1 - (1.03 / (1 + 0.03 * 1.47)) ** 8 - (1.03**-5 - (1 + 0.03 * 1.55) ** -5)
    assert net.interest_up == pytest.approx(1000 * fall)
    assert net.concentration == pytest.approx(1000 * 0.985 * 0.27)


@pytest.mark.parametrize(
    ("kind", "shock", "share"),
    [("infrastructure", "equity_type2", 0.3), ("participations", "equity_type1", 0.22)],
)
def test_equity_classes_take_their_own_shock(kind, shock, share):
    book = book_of(small(FIXED_DEBT, {"life.assets.holdings": [holding(kind)]}))
    assert asset_losses(book, book.opening)[shock].lines == pytest.approx(share)


def test_a_bond_line_counts_in_the_class_that_it_names():
    bond = {"nominal": 1200, "maturity": 5, "book_value": 1000, "market_value": 0, "rating": "AAA"}
    study = small(FIXED_DEBT, {"life.assets.bonds": [bond | {"asset_class": "covered"}]})
    value, losses = 1200 / 1.03**5, life_capital(study).losses["euro"].net
    assert by_key(study, life_opening(study).market_value) == {"covered": pytest.approx(value)}
    # Art. 180(1) and 187(1).
    assert losses.spread == pytest.approx(value * 0.007 * 5 / 1.03)
    assert losses.concentration == pytest.approx(value * 0.85 * 0.12)


def test_a_company_s_bond_among_government_bonds_keeps_its_concentration_charge():
    bond = {"nominal": 1200, "maturity": 5, "book_value": 1000, "market_value": 0}
    bond |= {"asset_class": "bonds", "government": False}
    losses = life_capital(small(FIXED_DEBT, {"life.assets.bonds": [bond]})).losses["euro"].net
    # Art. 185 and 186 for AA.
    assert losses.concentration == pytest.approx(1200 / 1.03**5 * 0.97 * 0.12)


def test_a_bond_class_is_bought_at_par_with_its_own_rating_and_maturity():
    cash = {"life.assets.cash": 1000.0, "life.assets.strategy": "move_now"}
    target = {key: float(key == "mortgages") for key in built_in()}
    book = book_of(small(FIXED_DEBT, cash, {"life.assets.target": target}))
    spread = central(book.basis.market, Grid(1, 1, 1)).spread[0, 0, RATINGS.index("BBB")]
    flows = book.opening.state.rungs["fixed"][0, 1, :, 0]
    coupon = 1000 * (1.03 * np.exp(spread) - 1)
    assert flows[1:8] == pytest.approx([coupon] * 5 + [1000 + coupon, 0])


def test_corporate_lines_are_pooled_until_their_own_class_is_targeted():
    pooled = small()
    apart = pooled.with_values({"life.assets.target.corporate_bbb": 0.05})
    before, after = (by_key(study, life_opening(study).book_value) for study in (pooled, apart))
    assert "corporate_bbb" not in before
    assert "Corporate BBB" in data_view(pooled).notes[0] and not data_view(apart).notes
    # Four of the twelve equal lines are rated BBB.
    assert after["corporate_bbb"] == pytest.approx(before["corporate"] / 3)

    weights = np.array([life_opening(study).target for study in (apart, pooled, apart)])
    compared = compare_allocations(pooled, weights).adverse.discounted_profit
    alone = [outlook(study).adverse.discounted_profit[0] for study in (apart, pooled, apart)]
    assert compared == pytest.approx(alone)


def test_an_untraded_class_is_never_bought_or_sold():
    lines = [holding("participations", 80e6, book_value=20e6), holding("equity", 100e6)]
    study = small({"life.assets.holdings": lines, "life.assets.target.participations": 0.3})
    book = book_of(study)
    end, paths = book.opening.repeated(), book.generator("real_world").draw(Block(1, 0, 16))[0]
    end.run(book.real_world_terms, paths, np.zeros(1), 20)
    assert end.state.lines["cost"][0, 0] == pytest.approx(20e6 * book.scale)

    grid = {"equity": (0.0, 0.1), "property": (0.05,), "corporate": (0.2,)}
    found = life_frontier(study.with_values({"life.allocations": grid, "life.horizon": 3}))
    share = 80e6 * book.scale / book.held.market_value[0, 0]
    assert [found.allocation(n)["participations"] for n in range(3)] == pytest.approx([share] * 3)
    adopted = study.with_values(adoption(found.allocation(2)))
    assert life_opening(adopted).target == pytest.approx(found.weights[2])


def test_the_adverse_shock_moves_a_class_by_its_sensitivity():
    row = {"risk_premium": 0.02, "volatility": 0.18, "treatment": "equity_type2"}
    row |= {"correlations": {"equity": 0.4}}
    held = {"asset_classes.ships": row, "life.assets.holdings": [holding("ships")]}
    study = small(FIXED_DEBT, held, {"life.outlook.rates": 0.0, "life.policy.gain_bands": (9, 9)})
    assert study.life.outlook.shock.equity == -0.25
    both = outlook(study)
    assert both.central.market_value[0, 0] == pytest.approx(1030 * np.exp(0.02))
    # With a beta of 0.4 it loses a tenth, and its premium. Shareholders pay in the PRE's third.
    assert both.adverse.market_value[0, 0] == pytest.approx(927 + (1000 - 927) / 3)
