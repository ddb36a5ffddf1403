import numpy as np
import pytest

from alm_engine.api import fund
from alm_engine.api.frontier import (
    frontier_is_ready,
    frontier_model,
    preview_frontier,
    run_frontier,
)
from alm_engine.api.inputs import fund_model
from alm_engine.assets.classes import CASH, AssetClasses
from alm_engine.assets.opening import adoption
from alm_engine.compute import estimates
from alm_engine.compute.cache import no_cache
from alm_engine.errors import InputError
from alm_engine.nonlife import evaluate
from alm_engine.nonlife import frontier as search
from alm_engine.nonlife.frontier import class_shifts, ties
from tests.nonlife.funds import demo, mix

GROUP = {"company__weights": {"bonds": 0.726, "equity": 0.2, "participations": 0.074}}
TWELVE = AssetClasses().names[:12]


def small(**changes):
    return demo(**{"simulation__scenarios": 200, "frontier__step": 0.2} | changes)


def tiny(**changes):
    return small(**{"simulation__scenarios": 8, "fund__horizon": 3} | changes)


def test_the_default_sweep_is_1771_allocations_by_1000_scenarios():
    assert demo().simulation.scenarios == 1000
    assert run_frontier(demo(simulation__scenarios=1, fund__horizon=3)).searched == 1771


@pytest.mark.parametrize("measure", ["sd", "var", "tvar", "default_probability", "scr", "coverage"])
def test_named_portfolios_against_their_definitions(measure):
    frontier = run_frontier(small(frontier__risk_measure=measure, plan__target_coverage=1.7))
    sign = -1 if measure == "coverage" else 1
    risk, mean = sign * frontier.risk[:56], frontier.mean.value[:56]
    beaten = [
        ((risk <= r) & (mean >= m) & ((risk < r) | (mean > m))).any()
        for r, m in zip(risk, mean, strict=True)
    ]
    assert frontier.efficient[:56].tolist() == [not b for b in beaten]
    assert risk[frontier.min_risk] == risk.min()
    assert mean[frontier.max_return] == mean.max()
    assert mean[frontier.optimal] == mean[risk <= sign * frontier.appetite].max()
    if measure in ("sd", "var", "tvar"):
        assert frontier.appetite == pytest.approx(risk.min() + 0.1 * mean[frontier.min_risk])


def test_an_allocation_off_the_grid_is_shown_but_never_recommended():
    frontier = run_frontier(small())
    assert frontier.current == frontier.searched == 56
    assert frontier.allocation(56) == {
        "bonds": 0.8,
        "linkers": 0.05,
        "equity": 0.1,
        "property": 0.05,
    }
    assert not frontier.efficient[56]


def test_statistics_are_those_of_the_scenarios_also_when_they_wait_on_disk(monkeypatch):
    study, weights = (
        small(simulation__scenarios=300),
        np.random.default_rng(1).dirichlet(np.ones(8), 21) @ np.eye(8, len(mix())),
    )
    monkeypatch.setattr(evaluate, "MEMORY_BYTES", 1000)
    monkeypatch.setattr(evaluate, "_PATHS_AT_ONCE", 1)
    with no_cache():
        result = fund.evaluate(study, weights)
    values, _ = evaluate.samples(fund_model(study), study.simulation, weights)
    np.testing.assert_allclose(result.mean.value, values.mean(axis=1))
    np.testing.assert_allclose(result.sd.value, values.std(axis=1, ddof=1))
    worst = np.sort(values, axis=1)[:, :3]
    np.testing.assert_allclose(result.var.value, values.mean(axis=1) - worst[:, -1])
    np.testing.assert_allclose(result.tvar.value, values.mean(axis=1) - worst.mean(axis=1))


def test_bounds_and_optional_classes():
    frontier = run_frontier(
        small(
            frontier__classes=("bonds", "equity", "corporate"),
            frontier__minimum__bonds=0.4,
            frontier__maximum__equity=0.2,
        )
    )
    swept = frontier.weights[: frontier.searched]
    assert len(swept) == 7
    assert (swept[:, 0].min(), swept[:, 2].max(), swept[:, 4].max()) == (0.4, 0.2, 0.6)
    assert frontier.classes == ("bonds", "linkers", "equity", "property", "corporate")


def test_coverage_and_scr_constrain_the_recommendation():
    free = run_frontier(small())
    floor, cap = free.coverage[free.optimal] + 0.05, free.scr[free.optimal] - 3e6
    covered = run_frontier(small(frontier__min_coverage=floor))
    capped = run_frontier(small(frontier__max_scr=cap))
    assert covered.coverage[covered.efficient].min() >= floor
    assert capped.scr[capped.efficient].max() <= cap
    assert covered.mean.value[covered.optimal] < free.mean.value[free.optimal]


def test_an_appetite_that_nothing_meets_is_said_so():
    frontier = run_frontier(small(frontier__risk_measure="coverage", plan__target_coverage=5.0))
    assert not frontier.within_appetite
    assert frontier.optimal == frontier.min_risk


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"frontier__min_coverage": 9.0}, "No allocation meets"),
        ({"frontier__step": 0.07}, "must divide 100%"),
        ({"frontier__minimum": {"bonds": 0.7, "equity": 0.4}}, "more than 100%"),
        ({"frontier__classes": ("bonds",), "frontier__maximum__bonds": 0.9}, "less than 100%"),
        (GROUP | {"frontier__maximum__participations": 0.05}, "not traded, and its share of 7.4%"),
        (GROUP | {"frontier__minimum__bonds": 0.95}, "more than the 92.6% that can be traded"),
        (GROUP | {"frontier__minimum__bonds": 0.9}, "not traded take 20% of that grid"),
        (
            {"frontier__classes": TWELVE, "frontier__step": 0.05},
            r"84,672,315 allocations.*frontier.refine.*a step of 20%.*fewer classes",
        ),
        ({"frontier__step": 0.01, "simulation__scenarios": 100_000}, "limit of 500,000,000 paths"),
        (
            {
                "frontier__step": 0.01,
                "frontier__classes": ("bonds", "linkers", "equity", "property", "cash"),
            },
            "4,598,126 allocations",
        ),
        (
            {"company__bond_duration": 0.0, "company__unrealised_gains__bonds": 0.1},
            "too close to cash",
        ),
    ],
)
def test_refusals_name_their_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        run_frontier(small(**changes))


def test_adopting_keeps_the_sweep_and_its_figures():
    study = small(
        company__weights={"bonds": 0.8, "linkers": 0, "equity": 0.2, "property": 0},
        company__unrealised_gains__equity=0.5,
    )
    assert not frontier_is_ready(study)
    before = run_frontier(study)
    adopted = study.with_values(adoption(study.company, before.allocation(before.optimal)))
    assert frontier_is_ready(adopted)
    after = run_frontier(adopted)
    assert after.current == after.optimal == before.optimal
    np.testing.assert_allclose(after.coverage, before.coverage)


def test_the_preview_is_small_and_respects_the_bounds():
    study = demo(fund__horizon=3)
    preview = preview_frontier(study)
    tenths = run_frontier(study.with_values({"frontier.step": 0.1, "simulation.scenarios": 256}))
    np.testing.assert_array_equal(preview.mean, tenths.mean)
    narrow = study.with_values({"frontier.minimum.equity": 0.05, "frontier.maximum.equity": 0.05})
    assert set(preview_frontier(narrow).weights[:-1, 2]) == {0.05}


def test_a_preview_that_misses_the_constraints_gives_way_to_the_search():
    study = tiny(frontier__step=0.02, frontier__maximum__bonds=0.88, frontier__maximum__linkers=0)
    full, rough = run_frontier(study), preview_frontier(study)
    best, missed = (found.coverage[: found.searched].max() for found in (full, rough))
    assert best > missed
    strict = study.with_values({"frontier.min_coverage": (best + missed) / 2})
    assert preview_frontier(strict).searched == full.searched


def test_ties_are_found_on_paired_draws():
    """Cash and a ladder of duration nil are one asset; a fifth more equity is no tie."""
    study = small(frontier__classes=("bonds", "equity", "cash"), company__bond_duration=0.05)
    frontier = run_frontier(study)
    tied = ties(frontier_model(study), frontier)
    equity = frontier.weights[:, 2]
    assert (equity[tied] == equity[frontier.optimal]).all()
    assert not tied[frontier.optimal]
    noisy = demo(simulation__scenarios=8, frontier__step=0.1)
    assert ties(frontier_model(noisy), run_frontier(noisy)).any()


def test_shifts_are_differences_between_points_of_the_frontier():
    study = demo(simulation__scenarios=8, fund__horizon=3)
    frontier, shifts = run_frontier(study), class_shifts(frontier_model(study))
    moved = (
        np.abs(frontier.weights - mix(bonds=0.75, linkers=0.05, equity=0.15, property=0.05))
        .sum(axis=1)
        .argmin()
    )
    assert shifts.classes == ("linkers", "equity", "property")
    assert shifts.mean.value[1] == pytest.approx(
        frontier.mean.value[moved] - frontier.mean.value[frontier.current]
    )
    assert shifts.scr[1] == pytest.approx(frontier.scr[moved] - frontier.scr[frontier.current])


def test_the_mean_accounts_discount_to_the_frontiers_value():
    study = small(fund__tax_final_gains=False)
    frontier = run_frontier(study)
    items = fund.fund_accounts(study, frontier.weights[frontier.optimal]).items
    flows = items["dividend"] - items["injection"]
    flows[:, -1] += (items["market_value"] - items["provisions"])[:, -1]
    value = (flows * items["discount_factor"]).sum(axis=1).mean()
    assert value == pytest.approx(frontier.mean.value[frontier.optimal])


@pytest.mark.parametrize("rates", ["black_karasinski", "hull_white"])
def test_without_risk_premia_no_allocation_is_worth_more_than_another(rates):
    study = demo(
        company__tax_rate=0.0,
        market__rates__model=rates,
        market__sampling="antithetic",
        simulation__scenarios=2048,
    )
    errors_from_cash = {}
    for measure in ("risk_neutral", "real_world"):
        model = fund_model(study)._replace(measure=measure)
        values, groups = evaluate.samples(model, study.simulation, np.eye(CASH + 1, len(mix())))
        gap = estimates.mean(values[:-1] - values[-1], groups)
        errors_from_cash[measure] = gap.value / gap.error
    assert np.abs(errors_from_cash["risk_neutral"]).max() < 3
    assert errors_from_cash["real_world"].min() > 3


def test_the_grid_beside_an_untraded_class_by_hand():
    """7.4% takes one step of 25%, and the 17.6% left of it go to the largest weight with room."""
    two = {"frontier__classes": ("bonds", "equity"), "frontier__maximum__equity": 0.6}
    frontier = run_frontier(tiny(**GROUP, **two, frontier__step=0.25))
    pairs = [(0.326, 0.6), (0.676, 0.25), (0.926, 0), (0.726, 0.2)]
    expected = [mix(bonds=bonds, equity=equity, participations=0.074) for bonds, equity in pairs]
    np.testing.assert_allclose(frontier.weights, expected, atol=1e-14)
    assert frontier.current == frontier.searched == 3


@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize("listed", [(), ("participations",)])
def test_an_untraded_class_stays_as_held_within_the_bounds(listed, refine):
    study = tiny(
        **GROUP,
        frontier__classes=("bonds", "equity", "property", *listed),
        frontier__step=0.05,
        frontier__refine=refine,
        frontier__minimum={"bonds": 0.5, "property": 0.05},
        frontier__maximum={"bonds": 0.6, "equity": 0.15, "property": 0.2},
    )
    for frontier in (preview_frontier(study), run_frontier(study)):
        assert (frontier.weights[:, -1] == 0.074).all()
        np.testing.assert_allclose(frontier.weights.sum(axis=1), 1, atol=1e-13)
        swept = frontier.weights[: frontier.searched, [0, 2, 3]]
        assert (swept >= [0.5, 0, 0.05]).all() and (swept <= [0.6, 0.15, 0.2]).all()
        assert frontier.allocation(frontier.current)["bonds"] == pytest.approx(0.726)
    adopted = study.with_values(adoption(study.company, frontier.allocation(frontier.optimal)))
    after = run_frontier(adopted)
    assert after.allocation(after.current) == frontier.allocation(frontier.optimal)


def test_the_current_allocation_cannot_buy_an_untraded_class():
    study = tiny(**GROUP, company__held={"bonds": 0.5, "participations": 0.5})
    frontier = run_frontier(study)
    current = frontier.allocation(frontier.current)
    assert (current["participations"], current["equity"]) == pytest.approx((0.5, 0.1 / 0.926))


def test_twelve_classes_and_a_users_are_previewed_and_refined(monkeypatch):
    """Lowest weights of 5% leave no grid coarser than 5%, and that one has 75,582 allocations."""
    monkeypatch.setattr(search, "_REFINE_UP_TO", 2100)
    own = {"risk_premium": 0.03, "volatility": 0.02, "treatment": "property"}
    classes = (*TWELVE[:11], "forests")
    study = tiny(
        asset_classes={"forests": own},
        frontier__classes=classes,
        frontier__minimum=dict.fromkeys(classes, 0.05),
        frontier__refine=True,
    )
    preview, frontier = preview_frontier(study), run_frontier(study)
    assert 250 < preview.searched <= 300
    assert frontier.cut_short and frontier.searched < 4000
    for found in (preview, frontier):
        assert min(found.allocation(found.optimal)[name] for name in classes) >= 0.05
    assert frontier.allocation(frontier.optimal)["forests"] > 0.05


def test_shifts_take_what_the_largest_tradable_class_has():
    study = tiny(
        company__weights={"participations": 0.96, "equity": 0.03, "bonds": 0.01},
        frontier__classes=("bonds", "equity", "participations"),
    )
    shifts = class_shifts(frontier_model(study))
    assert (shifts.source, shifts.classes) == ("equity", ("bonds",))
    assert shifts.size == pytest.approx(0.03)
    ends = np.array([mix(participations=0.96, equity=x, bonds=0.04 - x) for x in (0.03, 0)])
    assert shifts.mean.value == pytest.approx(np.diff(fund.evaluate(study, ends).mean.value))
