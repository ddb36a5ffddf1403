import numpy as np
import pytest

from alm_engine.allocation.picks import Points
from alm_engine.api.fund import fund_accounts
from alm_engine.api.portfolio import universe
from alm_engine.api.projected_picks import (
    ProjectedCase,
    adoption,
    class_mapping,
    find_reversals,
    hand_over,
)
from alm_engine.study.file import example

SEVEN = example("seven-classes").with_values({"portfolio.step": 0.025, "simulation.scenarios": 128})


def test_the_mapping_splits_a_mixed_fund_and_keeps_private_equity_apart_in_life():
    classes = universe(SEVEN)
    fund, life = (class_mapping(classes, name) for name in ("non_life", "life"))
    np.testing.assert_allclose(
        classes.today @ fund.shares, [0.29, 0, 0.276, 0.11, 0.294, 0, 0.03, 0]
    )
    held = {
        key: share
        for key, share in zip(life.keys, classes.today @ life.shares, strict=True)
        if share
    }
    assert held == pytest.approx(
        {
            "government": 0.29,
            "corporate": 0.294,
            "equity": 0.236,
            "property": 0.11,
            "private_equity": 0.04,
            "private_debt": 0.03,
        }
    )


def test_the_non_life_figures_are_those_of_the_adopted_allocation():
    study = SEVEN.with_values({"portfolio.handover.allocations": "efficient"})
    handed = hand_over(study, also=5)
    adopted = study.with_values(
        adoption(study, universe(study), handed.sent.weights[5], "non_life")
    )
    accounts = fund_accounts(adopted, np.array(list(dict(adopted.company.weights).values())))
    assert handed.central.value[5] == pytest.approx(accounts.values.mean())
    np.testing.assert_allclose(
        handed.central.indicators["market_value"][-1],
        accounts.items["market_value"].mean(axis=0)[:10],
    )
    margins = [
        case.indicators["financial_margin"][0].sum() for case in (handed.adverse, handed.central)
    ]
    assert margins[0] < margins[1]


def test_discounting_alone_lifts_the_adverse_value_above_the_central_one():
    small = {"portfolio.step": 0.04, "portfolio.draws": 512, "simulation.scenarios": 256}
    handed = hand_over(example("three-lines").with_values(small))
    assert np.all(handed.adverse.value > handed.central.value)
    assert np.all(handed.adverse.evenly_discounted < handed.central.evenly_discounted)


def test_even_discounting_changes_nothing_when_rates_are_certain():
    certain = {"market.rates.model": "hull_white", "market.rates.hull_white.volatility": 0.0}
    handed = hand_over(SEVEN.with_values(certain))
    for case in (handed.central, handed.adverse):
        np.testing.assert_allclose(case.evenly_discounted, case.value)
    assert np.all(handed.adverse.value < handed.central.value)


def test_in_the_life_fund_risk_pays_in_the_central_case_and_costs_in_the_adverse_one():
    study = SEVEN.with_values({"portfolio.handover.projection": "life"})
    handed = hand_over(study)
    prudent, aggressive = 1, 3
    assert handed.central.value[aggressive] > handed.central.value[prudent]
    assert handed.adverse.value[aggressive] < handed.adverse.value[prudent]
    adopted = study.with_values(
        adoption(study, universe(study), handed.sent.weights[aggressive], "life")
    )
    assert adopted.life.assets.target.private_equity == pytest.approx(
        handed.sent.weights[aggressive, 3]
    )


def test_a_reversal_is_reported_only_beyond_the_noise():
    sent = Points(np.eye(4), mean=np.array([2, 1, 3, 4.0]), risk=np.array([2, 1, 2, 4.0]))
    adverse = ProjectedCase(np.array([5e6, 6e6, 4e6, 1e6]), np.zeros((4, 4)), {})
    values = np.array([20e6, 10e6, 31e6, 30e6])
    assert find_reversals(sent, ProjectedCase(values, np.full((4, 4), 0.6e6), {}), adverse) == ()
    assert find_reversals(sent, ProjectedCase(values, np.full((4, 4), 0.4e6), {}), adverse) == (
        "Against Same risk, Aggressive has the higher mean return, yet is worth €1.00m less in the "
        "central case.",
    )
