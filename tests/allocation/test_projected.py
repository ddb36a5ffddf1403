import numpy as np
import pytest

from alm_engine.allocation.measures import Points
from alm_engine.allocation.projected import ProjectedCase, ProjectedPicks
from alm_engine.api.fund import fund_accounts
from alm_engine.api.portfolio import universe
from alm_engine.api.projected_picks import adoption, class_mapping, project_picks
from alm_engine.study.document import Study
from alm_engine.study.file import example

SEVEN = example("seven-classes").with_values({"portfolio.step": 0.025, "simulation.scenarios": 128})


def sent_today(study, projection):
    classes = universe(study)
    shares = classes.today @ class_mapping(study, classes, projection)
    return {key: x for key, x in zip(study.asset_classes.names, shares, strict=True) if x}


def test_the_mapping_splits_a_mixed_fund_and_keeps_private_equity_apart_in_life():
    common = {"bonds": 0.29, "corporate": 0.294, "property": 0.11}
    assert sent_today(SEVEN, "non_life") == pytest.approx(
        common | {"equity": 0.276, "high_yield": 0.03}
    )
    assert sent_today(SEVEN, "life") == pytest.approx(
        common | {"equity": 0.236, "private_equity": 0.04, "private_debt": 0.03}
    )


def test_in_format_2_both_projections_receive_the_same_classes():
    study = Study.from_values({"format_version": 2, "portfolio": SEVEN.portfolio})
    expected = {"bonds": 0.29, "corporate": 0.294, "property": 0.11, "equity": 0.236}
    for projection in ("non_life", "life"):
        assert sent_today(study, projection) == pytest.approx(
            expected | {"private_equity": 0.04, "high_yield": 0.03}
        )


def test_the_non_life_figures_are_those_of_the_adopted_allocation():
    study = SEVEN.with_values({"portfolio.handover.allocations": "efficient"})
    found = project_picks(study, also=5)
    adopted = study.with_values(adoption(study, universe(study), found.sent.weights[5], "non_life"))
    accounts = fund_accounts(adopted, adopted.company.weights.vector(adopted.asset_classes))
    assert found.central.value[5] == pytest.approx(accounts.values.mean())
    np.testing.assert_allclose(
        found.central.indicators["market_value"][-1],
        accounts.items["market_value"].mean(axis=0)[:10],
    )
    margins = [
        case.indicators["financial_margin"][0].sum() for case in (found.adverse, found.central)
    ]
    assert margins[0] < margins[1]


def test_discounting_alone_lifts_the_adverse_value_above_the_central_one():
    small = {"portfolio.step": 0.04, "portfolio.draws": 512, "simulation.scenarios": 256}
    found = project_picks(example("three-lines").with_values(small))
    assert np.all(found.adverse.value > found.central.value)
    assert np.all(found.adverse.evenly_discounted < found.central.evenly_discounted)


def test_even_discounting_changes_nothing_when_rates_are_certain():
    certain = {"market.rates.model": "hull_white", "market.rates.hull_white.volatility": 0.0}
    found = project_picks(SEVEN.with_values(certain))
    for case in (found.central, found.adverse):
        np.testing.assert_allclose(case.evenly_discounted, case.value)
    assert np.all(found.adverse.value < found.central.value)


def test_in_the_life_fund_risk_pays_in_the_central_case_and_costs_in_the_adverse_one():
    study = SEVEN.with_values({"portfolio.handover.projection": "life"})
    found = project_picks(study)
    prudent, aggressive = 1, 3
    assert found.central.value[aggressive] > found.central.value[prudent]
    assert found.adverse.value[aggressive] < found.adverse.value[prudent]
    adopted = study.with_values(
        adoption(study, universe(study), found.sent.weights[aggressive], "life")
    )
    assert adopted.life.assets.target.private_equity == pytest.approx(
        found.sent.weights[aggressive, 3]
    )


def test_a_reversal_is_reported_only_beyond_the_noise():
    sent = Points(np.eye(4), mean=np.array([2, 1, 3, 4.0]), risk=np.array([2, 1, 2, 4.0]))
    adverse = ProjectedCase(np.array([5e6, 6e6, 4e6, 1e6]), np.zeros((4, 4)), {})
    values = np.array([20e6, 10e6, 31e6, 30e6])

    def reversals(noise):
        central = ProjectedCase(values, np.full((4, 4), noise), {})
        return ProjectedPicks("non_life", sent, (0, 1, 2, 3), central, adverse).reversals

    assert reversals(0.6e6) == ()
    assert reversals(0.4e6) == (
        "Against Same risk, Aggressive has the higher mean return, yet is worth €1.00m less in the "
        "central case.",
    )
