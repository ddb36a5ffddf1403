import json
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from alm_engine.api.life import (
    embedded_value,
    hedge_cost,
    life_capital,
    life_summary,
    new_business,
    outlook,
)
from alm_engine.compute import estimates
from alm_engine.compute.cache import no_cache
from alm_engine.errors import InputError
from alm_engine.life.basis import FUNDS
from alm_engine.life.projection import paths
from alm_engine.life.shocks import cases
from alm_engine.life.tables import MEN
from alm_engine.life.valuation import FIELDS, TAX, leakage
from alm_engine.section import Section
from alm_engine.study.document import Study
from alm_engine.study.file import example
from tests.life.studies import (
    ALL_CASH,
    NO_BEHAVIOUR,
    NO_COSTS,
    NO_RESERVES,
    book_of,
    flat,
    only,
    small,
)

PLAIN = flat(0.03) | ALL_CASH | NO_BEHAVIOUR | NO_COSTS | NO_RESERVES
IN_SHARES = {"life.assets.units.equity": 1.0, "life.assets.units.property": 0.0}
UNITS = {"age": 65, "unit_linked": 1e6, "unit_loading": 0.0}
BRIEF = {"life.horizon": 6}


@pytest.mark.parametrize("name", ["demo", "savings", "pension"])
def test_nothing_leaks_at_the_default_size(name):
    quick_run_off = {"life.valuation.run_off_step": 10, "life.valuation.run_off_scenarios": 16}
    capital = life_capital(example(name).with_values(quick_run_off))
    assert abs(capital.leakage.share) < max(0.001, 2 * capital.leakage.error) < 0.02
    assert capital.revaluation.balance_error < 1e-9


def test_no_shock_leaks_on_the_forward_path():
    study = small(
        {"life.product.surrender_penalty": 0.02, "life.product.floor": "all_exits"}, BRIEF
    )
    book = book_of(study)
    selection = life_capital(study).revaluation.selection
    for name, case in cases(book, book.opening, selection).items():
        values = case.values(book.forward_path)[:, 0]
        assert np.abs(leakage(values, case.assets)).max() < 1e-3, name


def test_the_leakage_test_fails_on_scenarios_with_a_risk_premium(monkeypatch):
    generate = paths.generate

    def too_generous(*arguments):
        found = generate(*arguments)
        return replace(found, equity=found.equity * 1.05 ** np.arange(found.equity.shape[1]))

    monkeypatch.setattr(paths, "generate", too_generous)
    with no_cache():
        assert not life_capital(small(BRIEF)).leakage.passed


def test_the_death_floor_is_a_sum_of_black_scholes_puts():
    sizes = {"simulation.scenarios": 4096, "life.horizon": 10, "market.equity.volatility": 0.16}
    study = small(PLAIN, IN_SHARES, only(UNITS), sizes, {"life.hedge.risk_free": np.log(1.03)})
    years, alive = np.arange(1, 11), np.array(MEN.survivors[0][65:76])
    d1 = (np.log(1.03) + 0.16**2 / 2) * np.sqrt(years) / 0.16
    puts = 1.03**-years * norm.cdf(0.16 * np.sqrt(years) - d1) - norm.cdf(-d1)
    expected = 1e6 * (-np.diff(alive) / alive[0]) @ puts

    today = life_capital(study).revaluation
    found = estimates.mean(today.values[FIELDS.index("floor_claims")], today.groups)
    assert abs(found.value - expected) < 3 * found.error < 0.08 * expected
    assert hedge_cost(study.with_values({"simulation.scenarios": 1})).price == pytest.approx(
        expected
    )


def test_fees_on_units_and_their_shocks_have_closed_forms():
    fees = {"life.mortality.factor": 0.0, "life.product.floor": "none", "life.horizon": 10}
    study = small(PLAIN, IN_SHARES, only(UNITS | {"unit_loading": 0.01}), fees)
    study = study.with_values(
        {"market.equity.volatility": 0.0, "solvency.symmetric_adjustment": 0.0}
    )
    capital, profit = life_capital(study), 1e6 * (1 - 0.99**10)
    assert capital.best_estimates["unit_linked"] == pytest.approx(1e6 - profit)
    losses = capital.losses["unit_linked"].net
    assert (losses.equity_type1, losses.lapse_mass) == pytest.approx((0.39 * profit, 0.4 * profit))
    assert embedded_value(study)["total"].pvfp == pytest.approx(0.75 * profit)
    assert capital.solvency_one_margin == pytest.approx(0.01 * 1e6)

    # At each later date the only life risk is 40% of the fees still to come.
    years = np.arange(10)
    future = 0.4 * 1e6 * (0.99 * 1.03) ** years * (1 - 0.99 ** (10 - years))
    dates = capital.run_off.dates
    np.testing.assert_allclose(
        capital.run_off.scr(hedgeable=False)[dates], future[dates], rtol=1e-6
    )
    yearly = life_capital(study.with_values({"life.valuation.run_off_step": 1}))
    assert yearly.risk_margin == pytest.approx(0.06 * future @ 1.03 ** -(years + 1.0))

    sold = {"age": 40, "premium": 1e5, "premium_years": 1, "premium_unit_share": 1.0}
    sold |= {"premium_loading": 0.0, "unit_loading": 0.02}
    free = {"capital_held": 0.0, "non_hedgeable_cost": 0.0, "new_business": sold}
    margin = new_business(
        study.with_values({f"life.valuation.{k}": v for k, v in free.items()})
    ).margin
    assert margin == pytest.approx(0.75 * (1 - 0.98**10))


@pytest.mark.parametrize(("rules", "up"), [("2026", 0.03 * 1.55), ("2027", 0.03 * 1.45 + 0.0158)])
def test_a_zero_coupon_liability_and_bond_take_the_regulation_s_shocks(rules, up):
    bond = {"nominal": 1200, "maturity": 5, "book_value": 1000, "market_value": 0}
    bond |= {"government": False, "rating": "A"}
    fixed = {
        "life.assets.bonds": (bond,),
        "life.assets.cash": 0.0,
        "life.mortality.factor": 0.0,
        "life.product.profit_share": 0.0,
        "life.policy.legal_minimum": False,
        "life.horizon": 5,
        "solvency.rules": rules,
    }
    capital = life_capital(
        small(PLAIN, only({"age": 40, "euro": 1000.0, "guaranteed_rate": 0.02}), fixed)
    )
    owed, value, losses = 1000 * 1.02**5, 1200 / 1.03**5, capital.losses["euro"].net
    assert capital.best_estimates["euro"] == pytest.approx(owed / 1.03**5)
    assert losses.interest_up == pytest.approx((1200 - owed) * (1.03**-5 - (1 + up) ** -5))
    assert losses.spread == pytest.approx(value * 0.014 * 5 / 1.03)
    assert losses.concentration == pytest.approx(value * 0.97 * 0.21)
    assert losses.lapse_mass == pytest.approx(0.4 * (1000 - owed / 1.03**5))
    assert capital.losses["euro"].discretionary_benefits == pytest.approx(0, abs=1e-9)


def test_a_costly_guarantee_takes_the_fall_in_lapses_and_not_the_rise():
    saver = {"age": 50, "euro": 1e6, "guaranteed_rate": 0.06}
    losses = life_capital(
        small(PLAIN, only(saver), BRIEF, {"life.behaviour.surrenders": (0.1,)})
    ).losses
    assert losses["euro"].net.lapse_down > 1000
    assert losses["euro"].net.lapse_mass == pytest.approx(0, abs=1e-6)


def test_a_floor_paid_on_surrender_takes_the_mass_lapse_though_the_units_lose_money():
    calm = {"market.equity.volatility": 0.0, "life.mortality.factor": 0.0}
    floored = only(UNITS | {"floor": 1.5}) | {"life.product.floor": "all_exits"}
    losses = life_capital(small(PLAIN, IN_SHARES, BRIEF, calm, floored)).losses["unit_linked"]
    # Those who leave take their floor now, and not in six years.
    assert losses.net.lapse_mass == pytest.approx(0.4 * 1.5e6 * (1 - 1.03**-6))


def test_the_balance_sheet_adds_up_and_profit_sharing_absorbs_losses():
    study = small()
    capital, value = life_capital(study), embedded_value(study)["total"]
    today = capital.revaluation
    shareholders_and_tax = today.surplus + value.pvfp + today.values[TAX].mean()
    assert sum(capital.best_estimates.values()) + shareholders_and_tax == pytest.approx(
        capital.assets
    )
    assert 0 < -capital.total.provisions_adjustment < capital.losses["euro"].discretionary_benefits
    assert capital.funds["unit_linked"].provisions_adjustment == 0
    assert (
        max(map(capital.scr_of, zip(FUNDS)))
        < capital.total.scr
        < sum(map(capital.scr_of, zip(FUNDS)))
    )
    assert value.time_value > 3 * value.pvfp_error


def test_stated_bond_values_hold_today_and_follow_a_shift_of_rates():
    bond = {"nominal": 100, "maturity": 10, "book_value": 90, "market_value": 70}
    stated = {"life.assets.bonds": (bond,), "life.assets.bond_prices": "market_values"}
    values = [
        book_of(small(flat(0.03), stated, {"market.curve.shift": shift})).bonds.market_value[0]
        for shift in (0.0, 0.01)
    ]
    assert values == pytest.approx([70, 70 * (1.03 / 1.04) ** 10])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (only(), "no life business"),
        (only({"age": 40}), "hold no savings"),
        (ALL_CASH | {"life.assets.cash": 0.0}, "no assets behind them"),
        (only(UNITS) | ALL_CASH | {"life.assets.cash": 0.0}, "no book value"),
        ({"market.rates.model": "nelson_siegel"}, "real-world model"),
        (only(*[UNITS] * 3000) | {"simulation.scenarios": 100_000}, "pass the limit"),
    ],
)
def test_what_cannot_be_valued_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        life_capital(small(changes))


def bounded_fields(section, prefix):
    for name, value in section:
        if isinstance(value, tuple) and value and isinstance(value[0], Section):
            yield from bounded_fields(value[0], f"{prefix}.{name}.0")
        elif isinstance(value, Section):
            yield from bounded_fields(value, f"{prefix}.{name}")
        elif type(value) in (int, float):
            shown = section.display(name)
            yield from ((f"{prefix}.{name}", type(value)(x)) for x in (shown.low, shown.high))


EXTREMES = [pair for pair in bounded_fields(Study().life, "life") if pair != ("life.horizon", 100)]


@settings(max_examples=15)
@given(
    st.lists(st.sampled_from(EXTREMES), min_size=6, max_size=16),
    st.sampled_from([1, 2, 70]),
    st.sampled_from([-0.05, 0.0, 0.2]),
    st.booleans(),
)
def test_any_valid_company_gives_finite_figures_or_a_message(extremes, scenarios, rate, scaled):
    study = small(flat(rate), {"life.horizon": 3, "simulation.scenarios": scenarios})
    study = study.with_values(
        {"life.assets.scale_to_liabilities": scaled, "life.valuation.run_off_step": 2}
    )
    for key, value in extremes:
        with suppress(InputError):
            study = study.with_values({key: value})
    with suppress(InputError), no_cache():
        summary = life_summary(study)
        json.dumps(summary, allow_nan=False)
        assert summary["max_balance_error"] < 1e-6
        assert np.isfinite(outlook(study).adverse.discounted_profit).all()
