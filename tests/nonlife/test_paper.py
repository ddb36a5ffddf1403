"""The directions of Aboud and Chaussenery (2010), §3.2 to §3.6, on several seeds."""

import numpy as np
import pytest

from alm_engine.api.frontier import inflation_cases, run_frontier
from alm_engine.api.fund import evaluate
from alm_engine.study.file import example
from tests.nonlife.funds import mix

NAMES = ("motor-runoff", "motor-inflation", "motor-basis-risk", "motor-solvency2")


@pytest.fixture(scope="module", params=[1, 2, 3])
def cases(request):
    changes = {"simulation.seed": request.param, "frontier.step": 0.1}
    return [run_frontier(example(name).with_values(changes)) for name in NAMES]


def risky(frontier, position):
    weights = frontier.allocation(position)
    return round(weights["equity"] + weights["property"], 6)


def test_without_inflation_bonds_are_safest_and_the_optimum_mixes_in_property(cases):
    plain = cases[0]
    assert plain.allocation(plain.min_risk)["bonds"] >= 0.8
    assert risky(plain, plain.max_return) == 1
    assert 0.2 <= risky(plain, plain.optimal) <= 0.8
    optimal = plain.allocation(plain.optimal)
    assert optimal["property"] > optimal["equity"]


def test_claims_inflation_brings_in_linkers(cases):
    plain, inflated = (case.allocation(case.min_risk)["linkers"] for case in cases[:2])
    assert inflated >= plain + 0.25


def test_basis_risk_adds_risk_without_moving_the_linkers(cases):
    _, inflated, basis, _ = cases
    # Far beyond the appetite, the little that it adds in quadrature is lost in sampling noise.
    assert (basis.sd.value > inflated.sd.value)[inflated.sd.value <= inflated.appetite].all()
    linkers = [case.allocation(case.min_risk)["linkers"] for case in (inflated, basis)]
    assert linkers[1] == pytest.approx(linkers[0], abs=0.1 + 1e-9)


def test_the_cost_of_capital_cuts_risky_assets_and_weighs_most_on_equity(cases):
    *_, basis, charged = cases
    assert risky(charged, charged.optimal) < risky(basis, basis.optimal)
    cost = basis.mean.value - charged.mean.value
    bonds, _, equity, real_estate = (cost[basis.weights[:, k].argmax()] for k in range(4))
    assert equity > real_estate > bonds > 0


def test_default_is_least_likely_with_some_equity():
    """The paradox of §3.2.3, for a symmetric liability."""
    study = example("motor-runoff").with_values({"simulation.scenarios": 12_800, "fund.horizon": 3})
    weights = np.array([mix(bonds=1 - share, equity=share) for share in (0, 0.2, 1)])
    (none, some, full), (error, _, _) = evaluate(study, weights).default_probability
    assert some < min(none, full) - 2 * error


def test_the_side_by_side_view_holds_the_four_examples():
    for name, case in zip(NAMES, inflation_cases(example(NAMES[0])).values(), strict=True):
        labels = {"name", "notes", "origin"}
        assert case.model_dump(exclude=labels) == example(name).model_dump(exclude=labels)
