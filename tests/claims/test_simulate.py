from dataclasses import fields

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pydantic import ValidationError
from scipy import stats

from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.line import Line
from alm_engine.claims.line_parts import ClaimsInflation, Reinsurance
from alm_engine.claims.profile import book_sizes, claim_numbers, yearly_claims
from alm_engine.claims.section import Liabilities
from alm_engine.claims.severity import Severity
from alm_engine.claims.simulate import Steering, expected_lines
from alm_engine.errors import InputError
from alm_engine.study.file import load_study
from tests.claims.books import alone, gondran_lagresle, simulated

DEMO = load_study("demo").liabilities

NAMES = [field.name for field in fields(LiabilityFlows)]
# 1,000 of claims for 1,250 of premium.
PLAIN = {
    "policies": 100,
    "frequency": 0.1,
    "severity": Severity(mean=100),
    "loading": 0.25,
    "pattern": (1,),
}
CERTAIN = {"policies": 1e9, "frequency": 100, "systematic_volatility": 0, "pattern": (1,)}


def plain(years=3, cpi=0.0, steering=None, **values):
    return expected_lines(alone(**PLAIN | values), years, cpi, steering)


def test_gondran_and_lagresle_tables_10_and_11():
    flows = expected_lines(gondran_lagresle(), 5, 0.02)

    def total(values):
        return values.sum(axis=0)[0]

    gross = total(flows.gross_claims_provision + flows.gross_unearned_premium)
    assert total(flows.gross_claims_paid) == pytest.approx(
        [9063, 9858, 10822, 11847, 12995, 14275], abs=1
    )
    assert gross[:4] == pytest.approx([11188, 12142, 13216, 14463], abs=1)
    assert (gross - total(flows.provisions))[:4] == pytest.approx([3128, 3398, 3702, 4053], abs=1)
    assert total(flows.expenses + flows.commission) == pytest.approx(
        [1744, 1911, 2102, 2308, 2537, 2790], abs=1
    )
    assert total(flows.commission) == pytest.approx([900, 990, 1089, 1198, 1318, 1449], abs=1)
    assert total(flows.gross_premium_earned) == pytest.approx(
        [15000, 15917, 17508, 19259, 21185, 23304], abs=1
    )


def test_a_new_book_with_inflation_by_hand():
    flows = plain(
        cpi=0.42,
        inflation={"beta": 0.5},
        pattern=(0.6, 0.4),
        past_years=0,
        unearned_share=0.25,
        indexation="claims_inflation",
        claims_handling=0.1,
        prudence=0.2,
        expense_ratio=0.08,
    )
    # Prices rise by 21% a year, so they are 1.1 in the middle of year 1 and 1.331 in year 2.
    assert flows.premium_written[0, 0, :3] == pytest.approx([0, 1250, 1512.5])
    assert flows.premium_earned[0, 0, :3] == pytest.approx([0, 937.5, 1446.875])
    assert flows.claims_paid[0, 0, :3] == pytest.approx([0, 450 * 1.1, (300 + 600) * 1.331])
    assert flows.claims_provision[0, 0, :2] == pytest.approx([0, 300 * 1.331 * 1.1 * 1.2])
    assert flows.expenses[0, 0, 1] == pytest.approx(100 + 49.5)
    assert flows.gross_claims_incurred[0, 0, 1] == pytest.approx(450 * 1.1 + 300 * 1.331)
    unexpired = 250 * np.array([0.6 * 1.331, 0.4 * 1.331 * 1.21]) * 1.1
    assert flows.unearned_run_off[0, 0, 1] == pytest.approx(unexpired)
    assert flows.unexpired_risk[0, 0, 1] == pytest.approx(unexpired.sum() - 312.5)


def test_increasing_risk_provides_for_losses_on_guaranteed_renewals():
    terms = {"frequency_trend": 0.2, "lapse_rate": 0.5, "book": "run_off"}
    flows = plain(guarantee_years=2, **terms)
    assert flows.increasing_risk[0, 0, 0] == pytest.approx(
        0.5 * (1200 - 1250) + 0.25 * (1440 - 1250)
    )
    assert not plain(**terms).increasing_risk.any()
    assert flows.increasing_risk[0, 0, 1] == pytest.approx(0.5 * (0.5 * 190 + 0.25 * 478))


def test_excess_of_loss_then_quota_share_by_hand():
    cover = {
        "excess_priority": 70,
        "excess_limit": 20,
        "excess_loading": 0.5,
        "quota_share": 0.4,
        "commission": 0.25,
    }
    flows = plain(severity=Severity(mean=100, variation=0), reinsurance=cover)
    assert flows.premium_written[0, 0] == pytest.approx(0.6 * (1250 - 300))
    assert flows.claims_paid[0, 0] == pytest.approx(0.6 * 800)
    assert flows.expenses[0, 0] == pytest.approx(-0.25 * 0.4 * 950)


@pytest.mark.parametrize("run_off", [(), (0.5, 0.3, 0.2)])
def test_entered_reserves_are_provided_and_paid_without_a_second_inflation(run_off):
    flows = plain(
        5,
        DEMO.booked_inflation,
        policies=0,
        pattern=(0.4, 0.3, 0.3),
        opening_reserves=900,
        reserve_run_off=run_off,
        inflation={"beta": 1},
    )
    assert flows.claims_provision[0, 0, 0] == pytest.approx(900)
    assert flows.claims_paid[0, 0, 1:].sum() == pytest.approx(900)
    if run_off:
        assert flows.claims_paid[0, 0, 1:4] == pytest.approx([450, 270, 180])


@pytest.mark.parametrize("reserves", [0, 500])
def test_inflation_above_the_booked_rate_is_a_loss_and_brings_no_assets(reserves):
    line = Line(**PLAIN).changed(
        growth=(-1,),
        pattern=(0.5, 0.5),
        opening_reserves=reserves,
        inflation={"beta": 1},
        reinsurance={"quota_share": 0.2},
    )
    flows = expected_lines(Liabilities(lines=(line,), booked_inflation=0), 1, 0.21)
    assert flows.claims_provision[0, 0] == pytest.approx([400, 0])
    assert flows.claims_run_off[0, 0, 0].sum() == pytest.approx(440)
    assert flows.claims_paid[0, 0, 1] == pytest.approx(440)


def test_worse_claims_from_year_one_leave_the_premium_and_the_opening_reserves():
    line = Line(**PLAIN).changed(pattern=(0.5, 0.5))
    for worse in (
        line.with_future_loss_ratio(0.96),
        line.with_future_claims(frequency=0.12),
        line.with_future_claims(severity=Severity(mean=120)),
    ):
        flows = expected_lines(Liabilities(lines=(worse,)), 2)
        assert flows.premium_written[0, 0] == pytest.approx(1250)
        assert flows.claims_provision[0, 0] == pytest.approx([500, 600, 600])
        assert flows.claims_paid[0, 0] == pytest.approx([1000, 1100, 1200])
        assert worse.with_future_loss_ratio(0.8).past_claims == 1
    with pytest.raises(InputError, match="loss ratio must be"):
        line.with_future_claims(frequency=0)


def test_central_run_off_is_what_gets_paid():
    lines = tuple(line.changed(growth=(0, -1), unearned_share=0.3) for line in DEMO.lines)
    flows = expected_lines(Liabilities(lines=lines), 14, 0.03)
    costs = flows.claims_paid + flows.expenses + flows.commission
    lags = flows.claims_run_off.shape[-1]
    ahead = flows.claims_run_off[:, 0, 1] + flows.unearned_run_off[:, 0, 1]
    assert costs[:, 0, 2 : 2 + lags] == pytest.approx(ahead)
    assert flows.provisions[..., -1] == pytest.approx(0, abs=1e-6)


def test_steering_changes_only_the_years_it_names():
    year_two = np.array([1, 2, 1])
    slow = {"pattern": (0.5, 0.3, 0.2)}

    def paid(**steering):
        return plain(steering=Steering(**steering), **slow).claims_paid[0, 0]

    assert paid() == pytest.approx([1000] * 4)
    assert paid(loss=year_two) == pytest.approx([1000, 1000, 1500, 1300])
    assert paid(reserve=year_two) == pytest.approx([1000, 1000, 1500, 1200])
    assert paid(retention=0.5) == pytest.approx([1000, 750, 600, 500])
    assert paid(speed=1.0) == pytest.approx([1000, 1700, 1000, 1000])
    priced = plain(steering=Steering(volume=year_two, tariff=[[1], [1.1]]))
    assert priced.premium_written[0] == pytest.approx(
        np.array([[1, 1, 2, 1], [1, 1.1, 2.2, 1.1]]) * 1250
    )


def test_adopted_volume_and_retention_equal_the_steered_ones():
    lines = DEMO.lines
    adopted = tuple(line.with_retention(0.6).changed(volume_change=0.25) for line in lines)
    steered = expected_lines(DEMO, 4, 0.02, Steering(volume=1.25, retention=0.6))
    flows = expected_lines(Liabilities(lines=adopted), 4, 0.02)
    for name in NAMES:
        assert getattr(flows, name) == pytest.approx(getattr(steered, name)), name
    assert flows.provisions[..., 0] == pytest.approx(
        expected_lines(DEMO, 4, 0.02).provisions[..., 0]
    )


def test_simulation_averages_to_the_central_case():
    run_off = Line(name="Closed", book="run_off", policies=300.5, guarantee_years=3, loading=-0.1)
    liabilities = Liabilities(lines=(*DEMO.lines, run_off))
    flows, central = simulated(liabilities, 4096), expected_lines(liabilities, 5, 0.02)
    for name in NAMES:
        paths, expected = getattr(flows, name), getattr(central, name)[:, 0]
        noise = 4 * paths.std(axis=1) / 64 + 1e-9 * np.abs(expected)
        assert (np.abs(paths.mean(axis=1) - expected) <= noise).all(), name


def test_lapses_are_binomial():
    flows = simulated(alone(**PLAIN, book="run_off", lapse_rate=0.2), 2048, years=3)
    left = flows.premium_written[0, :, 3] / 12.5
    assert left == pytest.approx(left.round())
    law = stats.binom(100, 0.8**3)
    assert left.mean() == pytest.approx(law.mean(), abs=0.35)
    assert left.var() == pytest.approx(law.var(), rel=0.1)


@pytest.mark.parametrize("beta", [0.25, 1.5])
def test_claims_inflation_has_its_target_correlation_whatever_the_beta(beta):
    def rates(**inflation):
        book = alone(inflation=inflation, indexation="claims_inflation")
        premium = simulated(book, 1024, 9, volatility=0.015).premium_written[0]
        return (premium[:, 2:] / premium[:, 1:-1] - 1).ravel()

    cpi, claims = rates(beta=1), rates(beta=beta, correlation=0.7)
    assert np.corrcoef(cpi, claims)[0, 1] == pytest.approx(0.7, abs=0.02)
    assert np.polyfit(cpi, claims, 1)[0] == pytest.approx(beta, rel=0.04)


def test_reserve_risk_and_dependence_have_their_stated_size():
    line = Line(
        **CERTAIN | {"systematic_volatility": 0.1},
        opening_reserves=1e6,
        reserve_volatility=0.1,
        reserve_run_off=(0, 1),
    )
    flows = simulated(
        Liabilities(lines=(line, line.changed(name="Twin")), correlation=0.5), 4096, 1
    )
    for paths in (flows.claims_provision[..., 1], flows.claims_paid[..., 1]):
        assert paths.std(axis=1) / paths.mean(axis=1) == pytest.approx(0.1, rel=0.04)
        assert np.corrcoef(paths)[0, 1] == pytest.approx(0.5, abs=0.04)


def test_draws_survive_renaming_removal_and_other_sizes():
    whole = DEMO
    base = simulated(whole, 130, 4, volatility=0.01).claims_paid
    renamed = (whole.lines[0].changed(name="Other", frequency=0.2), *whole.lines[1:])
    assert np.array_equal(
        simulated(Liabilities(lines=renamed), 130, 4, volatility=0.01).claims_paid[1:], base[1:]
    )
    fewer = Liabilities(lines=whole.lines_without(0))
    assert np.array_equal(simulated(fewer, 130, 4, volatility=0.01).claims_paid, base[1:])
    shorter = simulated(whole, 7, 2, volatility=0.01, steps_per_year=1).claims_paid
    assert shorter == pytest.approx(base[:, :7, :3])


@pytest.mark.parametrize(
    "change", [{"frequency": 0.0801}, {"dispersion": 1.01}, {"severity": Severity(variation=2.005)}]
)
def test_a_small_change_moves_every_path_a_little(change):
    before, after = (
        simulated(alone(policies=2000, **values)).claims_paid for values in ({}, change)
    )
    assert 0 < np.abs(after / before - 1).max() < 0.004


def test_line_setters_hold_the_other_figure():
    line = DEMO.lines[1]
    worse, larger = line.with_loss_ratio(0.9), line.with_premium(2e8)
    assert (worse.premium, worse.expected_claims) == pytest.approx(
        (line.premium, 0.9 * line.premium)
    )
    assert (larger.premium, larger.loss_ratio) == pytest.approx((2e8, line.loss_ratio))
    assert Liabilities(lines=DEMO.lines_with(line)).names[-1] == "Motor liability 2"


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"pattern": (0.5, 0.4)}, "must add up to 100%, not 90%"),
        ({"growth": ()}, "from 1 to 100 yearly rates"),
        ({"name": " "}, "1 to 80 characters"),
        ({"severity": {"tail_probability": 0.1, "tail_limit": 5}}, "above the tail threshold"),
        ({"severity": {"tail_probability": 0.1, "tail_threshold": 0.01}}, "below nearly every"),
        ({"reinsurance": {"quota_share": 0.6, "quota_share_change": 0.6}}, "between 0% and 100%"),
    ],
)
def test_impossible_lines_are_refused_with_the_cause(values, cause):
    with pytest.raises(InputError, match=cause):
        Line().changed(**values)


def at_bounds(kind, **others):
    """Each plain field at its default, or at either bound."""
    choices = {}
    for name, field in kind.model_fields.items():
        display = kind.display(name)
        if field.annotation in (int, float):
            choices[name] = st.sampled_from(
                [field.default, field.default, display.low, display.high]
            )
        elif isinstance(field.default, str) and name != "name":
            choices[name] = st.sampled_from(field.annotation.__args__)
    return st.fixed_dictionaries(choices | others)


@settings(max_examples=40)
@given(
    at_bounds(
        Line,
        severity=at_bounds(Severity),
        inflation=at_bounds(ClaimsInflation),
        reinsurance=at_bounds(Reinsurance, quota_share_change=st.just(0)),
        growth=st.sampled_from([(0,), (1,), (-1,)]),
        pattern=st.sampled_from([(1,), (2, -1), (0, 0, 1), (1 / 60,) * 60]),
    ),
    st.sampled_from([-0.02, 0, 0.2]),
)
def test_any_valid_line_gives_finite_results(values, inflation):
    try:
        book = alone(**values)
    except ValidationError:
        assume(False)
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        for flows in (
            simulated(book, 3, 30, inflation=inflation, volatility=0.03),
            expected_lines(book, 30, inflation),
        ):
            assert all(np.isfinite(getattr(flows, name)).all() for name in NAMES)
    line = book.lines[0]
    for result in (yearly_claims.__wrapped__(line), book_sizes(line), claim_numbers(line)):
        assert all(np.isfinite(part).all() for part in result)
