import numpy as np
import pytest

from alm_engine.api.plan import opening_coverage, run_plan, run_stresses
from alm_engine.api.sensitivity import DRIVERS, sensitivities
from alm_engine.errors import InputError
from alm_engine.shock import LINE_SIZES, MARKET_SIZES, Shock
from alm_engine.study.document import Study
from alm_engine.study.file import example, load_study
from alm_engine.study.shocks import shocked
from alm_engine.study.stories import STORIES, moved
from tests.commands.alm import alm
from tests.nonlife.plan.companies import company, corporate

DEMO = example("demo").with_values({"simulation.scenarios": 16, "fund.horizon": 3})


def today(study, **sizes):
    return shocked(study, Shock(year=0, **sizes))


def as_a_stress(shock):
    return run_stresses(DEMO.with_values({"plan.stresses": [shock]})).stressed.coverage[0]


def test_a_rise_in_rates_gives_one_number_by_every_route(tmp_path):
    file = tmp_path / "study.toml"
    file.write_text("format_version = 1\n[market.curve]\nshift = 0.01\n", encoding="utf-8")
    (row,) = (n for n, driver in enumerate(DRIVERS) if driver.rates)
    routes = [
        opening_coverage(shocked(DEMO, STORIES["rates_up"])),
        opening_coverage(moved(DEMO, DEMO, {"rates": 0.01})),
        opening_coverage(DEMO) + sensitivities(DEMO).coverage[row, 1],
        as_a_stress(Shock(year=0, rates=0.01))[0],
        alm("plan", "demo", "--set", "market.curve.shift=0.01", "--json").json["years"][0][
            "coverage"
        ],
        opening_coverage(DEMO.with_values({"market.curve.shift": 0.01})),
        opening_coverage(load_study(file)),
    ]
    assert routes == pytest.approx([1.864862] * len(routes), rel=1e-6)


@pytest.mark.parametrize("story", STORIES.values(), ids=STORIES)
def test_a_story_is_its_slider_and_its_stress(story):
    study = shocked(DEMO, story)
    assert moved(DEMO, DEMO, story.sizes()) == study
    assert as_a_stress(story) == pytest.approx(run_plan(study).coverage[0], rel=1e-12)


def test_each_sensitivity_is_its_stress():
    found = opening_coverage(DEMO) + sensitivities(DEMO).coverage[:, 1]
    assert found == pytest.approx([as_a_stress(driver)[0] for driver in DRIVERS], rel=1e-9)


@pytest.mark.parametrize("size", LINE_SIZES + MARKET_SIZES)
def test_every_size_strikes_today(size):
    study = DEMO.with_values(
        {"company.weights": {"bonds": 0.5, "corporate": 0.2, "equity": 0.2, "property": 0.1}}
    )
    study = today(study, ceded=0.2)
    before, after = (run_plan(s).coverage[0] for s in (study, today(study, **{size: 0.02})))
    assert np.abs(after - before).max() > 1e-4


@pytest.mark.parametrize("kind", ["fixed", "floating"])
def test_spreads_reprice_bond_lines_at_the_yield_that_their_price_implies(kind):
    # At par on a curve of 3%, so both pay and yield 5%.
    line = corporate(100.0, maturity=2.0, kind=kind, coupon=0.05 if kind == "fixed" else 0.02)
    bonds = [line, line | {"government": True}]
    changes = {"company.bonds": bonds, "life.assets.bonds": bonds}
    study = today(company(rate=0.03, changes=changes, corporate=0.5, bonds=0.5), spreads=0.01)
    price = 5 / 1.05 * np.exp(-0.01) + 105 / 1.05**2 * np.exp(-0.02)
    for held in (study.company.bonds, study.life.assets.bonds):
        assert [bond.market_value for bond in held] == pytest.approx([price, 100])
    assert [bond.spread for bond in study.life.assets.bonds] == [0.01, 0]
    assert study.company.held["corporate"] == pytest.approx(price / (price + 100))
    assert study.market.credit.a.spread.long_run == pytest.approx(0.02)


def test_prices_reach_the_life_funds_holdings_and_units():
    kinds = ("equity", "property", "diversified", "private_equity", "private_debt")
    holdings = [{"kind": kind, "market_value": 1.0, "book_value": 1.0} for kind in kinds]
    units = {"equity": 0.5, "property": 0.2}
    study = DEMO.with_values({"life.assets.holdings": holdings, "life.assets.units": units})
    life = today(study, equity=-0.2, property=-0.1, spreads=0.02).life
    debt = np.expm1(-0.02 * study.market.credit.maturity)
    assert [line.market_value for line in life.assets.holdings] == pytest.approx(
        [0.8, 0.9, 0.9 + debt / 2, 1 - 1.3 * 0.2, 1 + debt]
    )
    old, new = (sum(point.unit_linked for point in each.savings) for each in (study.life, life))
    assert new / old == pytest.approx(1 - 0.1 - 0.02 + 0.3 * debt)


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [
        ({"assumption": "company.tax_rat", "amount": 0.1}, "Did you mean 'tax_rate'"),
        ({"assumption": "plan.years", "amount": 1}, "plan.years is no rate or amount"),
        ({"assumption": "company.weights.equity", "amount": -0.9}, "does not hold that much"),
        ({"reserves": 5}, "more than the opening equity"),
    ],
)
def test_what_cannot_strike_is_refused_by_name(sizes, cause):
    with pytest.raises(InputError, match=cause):
        today(DEMO, **sizes)


def test_a_shock_needs_its_business_and_its_date():
    with pytest.raises(InputError, match="no business for 'loss_ratio'"):
        today(Study.from_values({"format_version": 2}), loss_ratio=0.1)
    with pytest.raises(InputError, match="plan year 1, not today"):
        shocked(DEMO, Shock(rates=0.01))
