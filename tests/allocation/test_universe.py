"""The study's table of asset classes in the asset-only allocation."""

import numpy as np
import pytest
from pytest import approx

from alm_engine.allocation.markowitz import hyperbola
from alm_engine.allocation.picks import markowitz
from alm_engine.allocation.robustness import sobol
from alm_engine.api.life import life_opening
from alm_engine.api.portfolio import (
    allocate,
    asset_scr,
    generated_returns,
    problem_of,
    typed_start,
    universe,
)
from alm_engine.errors import InputError
from alm_engine.study.document import Study
from alm_engine.study.file import example, to_toml
from alm_engine.views.picks import markowitz_view
from tests.commands.alm import alm

FARMS = {"risk_premium": 0.03, "volatility": 0.2, "treatment": "property"}
EMPTY = Study.from_values(
    {
        "format_version": 2,
        "asset_classes": {"farms": FARMS},
        "portfolio": {"draws": 512, "step": 0.04},
    }
)
HELD = {"bonds": 0.6, "equity": 0.1, "diversified": 0.1, "private_equity": 0.05, "farms": 0.05}
MIXES = EMPTY.with_values({"company.weights": HELD | {"participations": 0.1}})


@pytest.mark.parametrize("seed", range(4))
def test_a_class_of_its_own_earns_its_premium_with_little_noise(seed):
    study = EMPTY.with_values({"portfolio.draws": 4096, "simulation.seed": seed})
    farms, cash = generated_returns(study, "year", ["farms", "cash"]).mean(axis=0)
    # Independent draws would have a standard error of 20% / 64, or 0.31%.
    assert (1 + farms) / (1 + cash) == approx(np.exp(0.03), abs=0.001)


def test_new_classes_take_their_own_charges():
    study = MIXES.with_values({"market.curve": {"maturities": [1], "rates": [0.02]}})
    classes = universe(study)
    alone = dict(
        zip(classes.keys, asset_scr(study, classes)(np.eye(len(classes.keys))), strict=True)
    )
    assert [alone[key] for key in ("farms", "private_equity", "participations")] == approx(
        [0.25, 0.49, 0.22]
    )


@pytest.mark.parametrize("limit", [10**6, 0], ids=["grid", "solver"])
def test_mixes_of_other_classes_work_and_participations_never_move(limit):
    study = MIXES.with_values({"portfolio.max_allocations": limit})
    problem = problem_of(study)
    kept, free = problem.universe.keys.index("participations"), markowitz(problem, 0.0)
    for points in (allocate(study).efficient, *free.named.values(), *free.frontiers.values()):
        assert points.weights[:, kept] == approx(0.1) and points.weights.sum(axis=1) == approx(1)
    least = [each.risk[0] for each in (free.named["Minimum variance"], *free.frontiers.values())]
    assert least == sorted(least) and sobol(problem).total[kept] == 0
    assert any("almost follow from one another" in x for x in markowitz_view(study).cautions)


def test_the_least_variance_beside_a_weight_that_stays():
    """The rest is shared in inverse proportion to variance. A repeated class changes nothing."""
    found = hyperbola(np.array([0.01, 0.02, 0.05]), np.diag([0.01, 0.03, 0.04]), {2: 0.2})
    assert found.minimum_variance == approx([0.6, 0.2, 0.2]) and found.tilt == approx(
        [-100, 100, 0], abs=1e-9
    )
    twice = np.array([[0.01, 0, 0], [0, 0.03, 0.03], [0, 0.03, 0.03]])
    assert hyperbola(np.array([0.01, 0.02, 0.02]), twice, {}).minimum_variance == approx(
        [0.75, 0.125, 0.125]
    )


@pytest.mark.parametrize(
    ("changes", "remedy"),
    [
        ({}, "Give company.weights"),
        ({"portfolio.source": "typed"}, "no typed classes"),
        (
            {"company.weights": {"bonds": 0.9, "participations": 0.1}, "portfolio.generated": []},
            "Fewer than two classes can be traded",
        ),
    ],
)
def test_what_is_missing_is_named(changes, remedy):
    with pytest.raises(InputError, match=remedy):
        allocate(EMPTY.with_values(changes))


def test_typed_assumptions_start_from_the_generators():
    typed = universe(MIXES.with_values({**typed_start(MIXES), "portfolio.source": "typed"}))
    generated = universe(MIXES)
    assert typed.names == generated.names and typed.upper == approx(generated.upper)
    assert typed.returns.mean(axis=0) == approx(generated.returns.mean(axis=0), abs=1e-4)
    assert typed.returns.std(axis=0) == approx(generated.returns.std(axis=0), abs=1e-3)


def test_a_life_company_starts_from_its_funds_weights():
    study = EMPTY.with_values({"life": example("demo").life})
    classes = universe(study)
    assert classes.today @ classes.mapping == approx(life_opening(study).target)


def test_cautions_reach_the_json_and_reasons_the_terminal(tmp_path):
    history = tmp_path / "returns.csv"
    returns = np.random.default_rng(0).normal(0.005, 0.02, (24, 2))
    rows = (
        f"{2020 + n // 12}-{n % 12 + 1:02}-28,{a:.4f},{b:.4f}" for n, (a, b) in enumerate(returns)
    )
    history.write_text("\n".join(["Date,A,B", *rows]))
    (study := tmp_path / "study.toml").write_text(to_toml(EMPTY), encoding="utf-8")
    found = alm(
        "portfolio", study, "--history", history, "--set", "portfolio.max_allocations=0", "--json"
    ).json
    assert found["notes"] and set(found["notes"]) < set(found["warnings"])
    assert all(x in " ".join(found["warnings"]) for x in ("taken as equal", "counts as equity"))
    small = ("portfolio.step=0.04", "portfolio.draws=512", "simulation.scenarios=128")
    printed = alm(
        "portfolio", "three-lines", "--project", "non_life", *(f"--set={x}" for x in small)
    )
    assert "low returns also discount" in printed.out
