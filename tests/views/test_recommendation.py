from dataclasses import replace

import numpy as np
import pytest

from alm_engine.api.frontier import run_frontier
from alm_engine.api.fund import shareholder_values
from alm_engine.assets.classes import AssetClasses
from alm_engine.units import money
from alm_engine.views.frontier import frontier_view, mix_in_words, trade_in_words
from alm_engine.views.recommendation import class_shifts_view, recommendation_view
from tests.nonlife.funds import demo, mix

SMALL = demo(simulation__scenarios=64, frontier__step=0.25, fund__horizon=3)


def test_a_long_allocation_and_a_long_trade_stay_short():
    small = dict.fromkeys(("cash", "linkers", "covered"), 0.05)
    weights = mix(equity=0.4, bonds=0.2, property=0.15, corporate=0.1, **small)
    assert mix_in_words(AssetClasses(), weights) == (
        "40% equity, 20% government bonds, 15% property, 10% corporate A and 15% in 3 other classes"
    )
    assert trade_in_words(AssetClasses(), weights - mix(bonds=1)) == (
        "80% of the assets from government bonds into equity, property and 4 other classes"
    )


def test_the_gain_has_the_error_of_paired_draws():
    study = SMALL.with_values({"market.sampling": "antithetic"})
    frontier = run_frontier(study)
    best, groups = shareholder_values(study, frontier.weights[frontier.optimal])
    gains = best - shareholder_values(study)[0]
    pairs = [gains[groups == group].mean() for group in np.unique(groups)]
    error = np.std(pairs, ddof=1) / np.sqrt(len(pairs))
    view = recommendation_view(study, frontier)
    assert f"adds {money(gains.mean())} of value (± {money(error)} on" in " ".join(view.notes)
    np.testing.assert_allclose(view.headlines[0].samples, best)


def test_a_search_that_was_cut_short_says_so():
    frontier = run_frontier(SMALL)
    for cut in (False, True):
        view = recommendation_view(SMALL, replace(frontier, cut_short=cut), paired=False)
        assert ("stopped at its limit" in " ".join(view.cautions)) == cut


@pytest.mark.parametrize("rule", ["papers", "solvency1"])
def test_two_dividend_rules_are_noted(rule):
    view = frontier_view(SMALL.with_values({"policy.dividends": rule}), run_frontier(SMALL))
    assert ("Solvency I margin" in " ".join(view.notes)) == (rule == "papers")


def test_a_company_that_can_trade_nothing_has_one_allocation_and_no_shifts():
    study = SMALL.with_values({"company.weights": {"participations": 1.0}})
    frontier = run_frontier(study)
    assert (frontier.searched, frontier.current) == (1, 0)
    assert recommendation_view(study, frontier).sentence.startswith("The company already holds")
    assert not class_shifts_view(study).tables
