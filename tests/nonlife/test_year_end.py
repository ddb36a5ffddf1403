"""Each branch of the year-end rules (Aboud and Chaussenery, §2.5), worked by hand.

The target margin is 100, tax is 25%, rates are nil, and the thresholds are 0.8, 1.5 and 4.
"""

import numpy as np
import pytest

from alm_engine.nonlife.fund.inputs import BusinessFlows, Funds
from tests.nonlife.funds import demo, inputs, mix, run

PROVISIONS = 1000.0


def shares_only(equity, technical, gain=0.0, gain_share=0.0, final_tax_rate=0.25, **rules):
    """A fund wholly in shares, which gain in the first year's second half; no cash moves."""
    study = demo(
        fund__horizon=3,
        company__weights={"equity": 1, "bonds": 0, "linkers": 0, "property": 0},
        company__unrealised_gains={},
    )
    paths, targets = inputs(study, mix(equity=1), scenarios=1)
    assets = np.array([equity + PROVISIONS])
    growth = np.ones((1, 6, 1))
    growth[0, 1] += gain / assets
    provisions = PROVISIONS - np.cumsum([[0, *technical]], axis=1)
    paths = paths._replace(
        cash_growth=np.ones((1, 6)),
        funds=Funds(growth, np.zeros((1, 6, 1)), assets, assets, np.array([gain_share]), 1),
        business=BusinessFlows(np.zeros((1, 4)), provisions, np.full((1, 4), 100.0)),
        rules=paths.rules._replace(opening_equity=float(equity), final_tax_rate=final_tax_rate),
        year_end=paths.year_end._replace(tax_rate=0.25, **rules),
    )
    out, accounts = run(paths, targets)
    assert out.balance_error[0] < 1e-14
    return out, {item: amounts[0, 0] for item, amounts in accounts.items()}


@pytest.mark.parametrize(
    ("equity", "technical", "gain", "expected"),
    [
        # Cover is 130, under 150: the result stays in.
        (100, 40, 0, {"tax": 10, "equity": 130}),
        # Cover is 170: only the 20 above 150 goes out.
        (140, 40, 0, {"tax": 10, "dividend": 20, "equity": 150}),
        # Cover is 230: the whole result of 30 goes out, and no more.
        (200, 40, 0, {"tax": 10, "dividend": 30, "equity": 200}),
        # Cover is 230 with gains but 130 without: nothing goes out.
        (100, 40, 100, {"tax": 10, "equity": 130}),
        # Cover is 530: all above 400 goes out.
        (500, 40, 0, {"tax": 10, "dividend": 130, "equity": 400}),
        # Cover is 520. Equity pays 20 of the 120, and a gain of 100 / 0.75 pays the rest.
        (120, 0, 400, {"tax": 100 / 3, "dividend": 120, "realised_gains": 400 / 3, "equity": 100}),
        # Cover is 700, but a dividend cannot exceed equity.
        (100, 0, 600, {"tax": 100 / 3, "dividend": 100, "realised_gains": 400 / 3, "equity": 100}),
        # 40 of the result of 60 is kept to reach the margin. Cover is 410, so the other 20 goes.
        (60, 80, 290, {"tax": 20, "dividend": 20, "equity": 100}),
        # A loss of 20 leaves 30 to find. The credit of 5 covers part of the tax: (30 − 5) / 0.75.
        (90, -20, 100, {"tax": 10 / 3, "realised_gains": 100 / 3, "equity": 100}),
        # A gain of 10 is not enough, and uses half of the credit.
        (90, -20, 10, {"realised_gains": 10, "injection": 20, "tax_credit": 2.5, "equity": 100}),
        # No gains: shareholders restore the margin.
        (100, -60, 0, {"injection": 60, "tax_credit": 15, "equity": 100}),
        # The PRE takes a third of the loss. Cover is 130 − 45 = 85, above 80.
        (130, 0, -45, {"liquidity_provision": 15, "tax_credit": 3.75, "equity": 115}),
        # Cover is 70, so shareholders bring it back to 100.
        (130, 0, -60, {"liquidity_provision": 20, "tax_credit": 5, "injection": 30, "equity": 140}),
    ],
)
def test_first_year(equity, technical, gain, expected):
    _, accounts = shares_only(equity, (technical, 0, 0), gain)
    flows = ("tax", "dividend", "injection", "realised_gains")
    for item in (*flows, "liquidity_provision", "tax_credit", "equity"):
        assert accounts[item][0] == pytest.approx(expected.get(item, 0), abs=1e-9), item


def test_a_loss_is_carried_forward_until_used_up():
    _, accounts = shares_only(200, (-40, 24, 40))
    assert accounts["tax_credit"] == pytest.approx([10, 4, 0])
    assert accounts["tax"] == pytest.approx([0, 0, 6])


def test_the_pre_builds_up_in_thirds():
    _, accounts = shares_only(300, (0, 0, 0), -60)
    assert accounts["liquidity_provision"] == pytest.approx([20, 40, 60])


def test_the_threshold_rule_realises_its_share_of_the_excess():
    _, accounts = shares_only(100, (0, 0, 0), 210, gain_threshold=0.1, gain_share=0.3)
    assert accounts["realised_gains"][0] == pytest.approx(0.3 * (210 - 110))


@pytest.mark.parametrize(
    ("technical", "defaulted", "value"),
    [((-10, -20, -30), 1, -60 + 100), ((-10, 0, -30), 0, -40 + 100)],
)
def test_default_takes_an_injection_in_each_of_three_years(technical, defaulted, value):
    out, _ = shares_only(100, technical)
    assert (out.defaulted.item(), out.value.item()) == pytest.approx((defaulted, value))


@pytest.mark.parametrize(("rate", "value"), [(0.25, 100 + 80 - (20 - 5)), (0.0, 180)])
def test_final_gains_count_net_of_their_tax_less_the_credit(rate, value):
    out, _ = shares_only(120, (0, 0, -20), 80, final_tax_rate=rate)
    assert out.value.item() == pytest.approx(value)
