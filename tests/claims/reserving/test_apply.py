import contextlib

import numpy as np
import pytest

from alm_engine.api.reserving import apply_triangle
from alm_engine.claims.line import Line
from alm_engine.claims.reserving.apply import line_values
from alm_engine.claims.reserving.bootstrap import bootstrap_reserves
from alm_engine.claims.reserving.estimate import estimate_reserves
from alm_engine.claims.reserving.illustration import illustrative_triangle
from alm_engine.claims.reserving.section import Reserving
from alm_engine.claims.simulate import expected_lines
from alm_engine.compute.cache import no_cache
from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.study.file import example, example_names, from_toml, to_toml
from tests.claims.reserving.triangles import BY_HAND, noisy, reserving_of, triangle_of


def study_with(**line):
    return Study().with_values({"liabilities.lines": [Line(**line)]})


def test_the_line_takes_the_triangle_and_the_study_keeps_it():
    study = apply_triangle(study_with(), 0, triangle_of(BY_HAND), excluded=[(1, 1)])
    line = study.liabilities.lines[0]
    assert line.opening_reserves == pytest.approx(240.875)
    assert np.cumsum(line.pattern) == pytest.approx(np.array([240, 360, 405, 425.25]) / 425.25)
    assert line.reserve_volatility == pytest.approx(
        estimate_reserves(line.reserving).one_year.total / 240.875
    )
    assert line.reserving.excluded == ((1, 1),)
    assert from_toml(to_toml(study)) == study


def test_the_projection_pays_what_the_chain_ladder_does_with_inflation_counted_once():
    study = study_with(policies=0, inflation={"beta": 1, "excess": 0.03})
    study = apply_triangle(study, 0, triangle_of(BY_HAND))
    flows = expected_lines(study.liabilities, 4, study.market.inflation.long_run)
    assert flows.gross_claims_paid[0, 0, 1:] == pytest.approx([163.25, 57.375, 20.25, 0])


def test_an_outlook_above_the_booked_inflation_is_counted_once():
    study = study_with(policies=0, inflation={"beta": 1, "excess": 0})
    study = study.with_values({"market.inflation.long_run": 0.05})
    study = apply_triangle(study, 0, triangle_of(BY_HAND), past_inflation=0.0)
    flows = expected_lines(study.liabilities, 3, 0.05)
    inflated = np.array([163.25, 57.375, 20.25]) * 1.05 ** np.array([0.5, 1.5, 2.5])
    assert flows.gross_claims_paid[0, 0, 1:] == pytest.approx(inflated)


def test_past_inflation_is_taken_out_of_the_pattern_and_replaced_in_the_reserves():
    real = np.array([0.5, 0.3, 0.2])
    prices = 1.1 ** np.arange(3)
    rows = [np.cumsum(100 * real * prices * prices[n])[: 3 - n] for n in range(3)]
    values = line_values(reserving_of(rows, past_inflation=0.1), future_inflation=0.0)
    assert values["pattern"] == pytest.approx(real)
    # 70 is unpaid at the prices of year 0, and the valuation is 2.5 years after its middle.
    assert values["opening_reserves"] == pytest.approx(70 * 1.1**2.5)


def test_recoveries_stay_negative():
    values = line_values(reserving_of([(50, 110, 100), (50, 110), (50,)]), 0.0)
    assert values["pattern"] == pytest.approx([0.5, 0.6, -0.1])
    assert values["reserve_run_off"] == pytest.approx([50 / 40, -10 / 40])


@pytest.mark.parametrize(
    ("triangle", "line", "message"),
    [
        (triangle_of(BY_HAND, content="incurred"), 0, "Only a triangle of payments"),
        (triangle_of([(9, 8, 7), (9, 8), (9,)]), 0, "more to recover than to pay"),
        (triangle_of(BY_HAND), 3, "There is no line 3"),
    ],
)
def test_refusals(triangle, line, message):
    with pytest.raises(InputError, match=message):
        apply_triangle(study_with(), line, triangle)


@pytest.mark.parametrize("name", example_names())
def test_every_example_line_has_an_illustration_that_applies(name):
    study = example(name)
    for number, line in enumerate(study.liabilities.lines):
        applied = apply_triangle(study, number, illustrative_triangle(line, 2025))
        assert applied.liabilities.lines[number].payment_delay == pytest.approx(
            line.payment_delay, abs=0.5
        )


def any_reserving(rng):
    size, months = rng.integers(2, 8), [(12, 12), (3, 3), (12, 3), (1, 1)][rng.integers(4)]
    rows = noisy(size, rng.integers(1000), rng.choice([1e-9, 0.1, 3]), months[0] // months[1])
    scale = rng.choice([0, 1e-9, 1, 1, 1, 1e9])
    signs = [[1], [1], [1, 1, 0], [1, 1, 1, -1]][rng.integers(4)]
    rows = [
        scale * np.cumsum(np.diff(row, prepend=0) * rng.choice(signs, len(row))) for row in rows
    ]
    values = {"premiums": [*rng.choice([0, 1e-300, 1e3, 1e15], size - 1), 1.0]}
    for name in ("loss_ratio", "tail_factor", "tail_years", "recent_origins", "past_inflation"):
        bounds, default = Reserving.display(name), Reserving.model_fields[name].default
        values[name] = (bounds.low, bounds.high, default)[rng.integers(3)]
    method = rng.choice(["chain_ladder", "bornhuetter_ferguson", "cape_cod"])
    return reserving_of(
        rows,
        months=months,
        method=method,
        tail=rng.choice(["none", "given", "exponential"]),
        **values,
    )


@pytest.mark.filterwarnings("error")
def test_any_valid_choices_give_finite_results_or_an_input_error():
    rng, study, applied = np.random.default_rng(0), study_with(), 0
    for _ in range(200):
        reserving = any_reserving(rng)
        with contextlib.suppress(InputError):
            reserves = estimate_reserves(reserving)
            assert np.isfinite([reserves.reserve, reserves.mack.total]).all()
            assert reserves.one_year.total <= reserves.mack.total * (1 + 1e-9) + 1e-9
            with contextlib.suppress(InputError), no_cache():
                assert np.isfinite(bootstrap_reserves(reserving, 20)).all()
            line = apply_triangle(study, 0, **dict(reserving)).liabilities.lines[0]
            assert sum(line.pattern) == pytest.approx(1)
            applied += 1
    assert applied > 30
