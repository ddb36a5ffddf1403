"""Class returns against the closed forms that their rows state."""

import numpy as np
import pytest

from alm_engine.assets.classes import built_in
from alm_engine.assets.returns import class_returns, longest_term
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market import columns
from alm_engine.market.generator import central, generate
from alm_engine.market.imported import encoded
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.market.scenarios import RATINGS, Grid
from tests.market.sets import assert_mean, study_with

OWN = {"risk_premium": 0.03, "volatility": 0.2, "treatment": "equity_type2"}
BONDS = {"rating": "BB", "treatment": "corporate"}
ROWS = {
    "tied": OWN | {"correlations": {"equity": 0.8, "property": 0.5}, "income_yield": 0.02},
    "alone": OWN,
    "debt": OWN | {"duration": 8, "correlations": {"long_rate": 0.6}},
    "indexed": OWN | {"correlations": {"inflation": 0.7, "credit": -0.4}},
    "long_credit": BONDS | {"model": "credit", "duration": 9.5},
    "short_credit": BONDS | {"model": "credit", "duration": 0.5},
    "floating": BONDS | {"model": "floating", "duration": 3},
    "blend": {"model": "mix", "follows": {"equity": 0.3, "property": 0.9}, "treatment": "property"},
    "shares": {"model": "equity", "treatment": "equity"},
    "land": {"model": "property", "treatment": "property"},
}
EVERY = [key for key in (*built_in(), *ROWS) if key not in ("bonds", "linkers")]
MARKETS = {
    "plain": {},
    "antithetic": {"sampling": "antithetic"},
    "sobol": {"sampling": "sobol"},
    "student": {"dependence.copula": "student"},
    "clayton": {"dependence.copula": "clayton"},
    "jumps": {"equity.model": "merton", "property.model": "regimes"},
    "regimes": {"equity.model": "regimes", "property.model": "merton"},
    "lmn": {"credit.model": "lmn"},
}
CASES = [*((name, 1) for name in MARKETS), ("plain", 2), ("jumps", 2), ("regimes", 12)]


def with_rows(changes=(), rows=ROWS):
    study = study_with({"rates.model": "hull_white"} | dict(changes))
    return study.with_values({f"asset_classes.{key}": row for key, row in rows.items()})


def run(study, keys, grid, measure="real_world", count=8192):
    """The paths, and (scenario, step) growth by class."""
    block = Block(11, 0, count)
    paths = generate(study.market, grid, block, measure)
    total = class_returns(study.asset_classes, keys, study.market, paths, block).total
    return paths, dict(zip(keys, np.moveaxis(total, -1, 0), strict=True))


def growth(index):
    return index[:, 1:] / index[:, :-1]


def correlation(first, second):
    return np.corrcoef(first.ravel(), second.ravel())[0, 1]


@pytest.mark.parametrize(("market", "year"), CASES)
def test_own_classes_show_their_premium_volatility_and_correlations(market, year):
    study, keys = with_rows(MARKETS[market]), ["tied", "alone", "infrastructure"]
    paths, total = run(study, keys, Grid(2 if year < 12 else 1, year, 1), count=16384)
    for key in keys:
        row, excess = study.asset_classes[key], total[key] / growth(paths.cash)
        assert_mean(excess.mean(axis=1), np.exp(row.risk_premium / year), paths.groups)
        assert np.log(excess).std() * year**0.5 == pytest.approx(row.volatility, rel=0.02)
        for name in ("equity", "property"):
            seen = correlation(np.log(excess), np.log(growth(getattr(paths, name) / paths.cash)))
            assert seen == pytest.approx(getattr(row.correlations, name), abs=0.02), (key, name)


@pytest.mark.parametrize(("market", "year"), CASES)
def test_every_class_is_a_martingale_once_deflated(market, year):
    study, years = with_rows(MARKETS[market]), 3 if year < 12 else 1
    assert longest_term(study.asset_classes, EVERY, study.market) == 9.5
    count = 8192 if year == 1 else 2048
    paths, total = run(study, EVERY, Grid(years, year, 10), "risk_neutral", count)
    deflated = np.array([total[key].prod(axis=1) / paths.cash[:, -1] for key in EVERY])
    assert_mean(deflated.T, 1.0, paths.groups)


def test_a_correlation_with_rates_leaves_a_class_with_a_duration_a_martingale():
    study = with_rows({"rates.hull_white.volatility": 0.02, "sampling": "antithetic"})
    paths, total = run(study, ["debt"], Grid(3, 1, 8), "risk_neutral")
    assert_mean(total["debt"].prod(axis=1) / paths.cash[:, -1], 1.0, paths.groups)


@pytest.mark.parametrize("model", ["hull_white", "vasicek", "cir_plus_plus"])
def test_one_factor_models_show_the_correlation_with_the_long_rate(model):
    paths, total = run(with_rows({"rates.model": model}), ["debt"], Grid(1, 1, 10))
    excess = total["debt"][:, 0] / (paths.discount[:, 1, 7] / paths.discount[:, 0, 8])
    assert_mean(excess, np.exp(0.03))
    rise = -np.log(paths.discount[:, 1, 10])
    assert correlation(np.log(excess), rise) == pytest.approx(0.6, abs=0.03)


@pytest.mark.parametrize("measure", ["real_world", "risk_neutral"])
@pytest.mark.parametrize("year", [1, 2, 12])
def test_credit_has_its_own_spread_duration(measure, year):
    study = with_rows({"rates.hull_white.volatility": 0})
    paths, total = run(study, ["long_credit", "floating"], Grid(1, year, 10), measure, 256)
    spread = paths.spread[:, 1, RATINGS.index("BB")]
    for key, term in (("long_credit", 9.5), ("floating", 3)):
        slope = np.polyfit(spread, np.log(total[key][:, 0]), 1)[0]
        assert slope == pytest.approx(-(term - 1 / year), rel=0.03)


@pytest.mark.parametrize("year", [1, 2, 12])
def test_the_central_path_earns_the_mean(year):
    study, grid = with_rows({"rates.hull_white.volatility": 0}), Grid(1, year, 10)
    centre = central(study.market, grid, expected=True)
    total, price = class_returns(study.asset_classes, EVERY, study.market, centre, None)
    earned = dict(zip(EVERY, total[0].prod(axis=0) / centre.cash[0, -1], strict=True))
    assert [earned[key] for key in ("tied", "debt", "shares", "land", "cash")] == pytest.approx(
        np.exp([0.03, 0.03, 0.045, 0.025, 0])
    )
    assert (total / price)[0, :, EVERY.index("tied")].prod() == pytest.approx(np.exp(0.02))
    # Bonds earn their median, which leaves out only their convexity in the spread.
    paths, drawn = run(
        study.with_values({"market.sampling": "antithetic"}), EVERY, grid, count=2048
    )
    for key in EVERY:
        ratio = drawn[key].prod(axis=1) / paths.cash[:, -1]
        convexity = np.log(ratio).var() / 2 * study.asset_classes[key].is_credit
        assert ratio.mean() == pytest.approx(earned[key] + convexity, abs=0.004), key


def imported_study(count, year=1, still=(), measure="real_world"):
    paths = generate(with_rows().market, Grid(6, year, 10), Block(3, 0, count), measure)
    series = columns.series(paths, [year, 10 * year])
    series |= {name: np.ones_like(paths.cash) for name in still}
    imported = ImportedScenarios(
        measure=measure,
        scenarios=count,
        years=6,
        steps_per_year=year,
        columns=tuple(series),
        values=encoded(np.stack(list(series.values()), axis=-1)),
    )
    return with_rows({"imported": imported})


def imported_logs(study, key, year, years=6):
    """(scenario, step) log growth over cash of the class, then of equity."""
    market, parts = study.market, []
    for block in blocks(Simulation(scenarios=market.imported.scenarios)):
        paths = generate(market, Grid(years, year, 10), block, market.imported.measure)
        total = class_returns(study.asset_classes, [key], market, paths, block).total[..., 0]
        parts.append(np.log(np.array([total, growth(paths.equity)]) / growth(paths.cash)))
    return np.concatenate(parts, axis=1)


@pytest.mark.parametrize(("own", "year"), [(1, 1), (1, 2), (2, 1), (3, 2), (1, 12)])
def test_an_imported_set_read_at_any_step_keeps_the_stated_yearly_figures(own, year):
    study = imported_study(2049, own)  # The last block has a single path.
    ours, equity = imported_logs(study, "tied", year)
    assert ours.std() * year**0.5 == pytest.approx(0.2, rel=0.03)
    ours, equity = (x.reshape(2049, 6, year).sum(axis=-1) for x in (ours, equity))
    assert ours.std() == pytest.approx(0.2, rel=0.03)
    assert correlation(ours, equity) == pytest.approx(0.8, abs=0.02)
    assert_mean(np.exp(ours.sum(axis=1)), np.exp(6 * 0.03))


def test_persistent_series_of_an_imported_set_do_not_make_returns_persistent():
    ours, _ = imported_logs(imported_study(2048, measure="risk_neutral"), "indexed", 1)
    assert ours.sum(axis=1).std() == pytest.approx(0.2 * 6**0.5, rel=0.05)
    assert_mean(np.exp(ours.sum(axis=1)), 1.0)


def test_constant_columns_leave_a_class_its_volatility():
    study = imported_study(1024, still=("cash", "equity", "property"))
    assert imported_logs(study, "tied", 2)[0].std() * 2**0.5 == pytest.approx(0.2, rel=0.03)


@pytest.mark.parametrize("count", [1, 2, 5, 40])
def test_a_tiny_set_gives_returns_that_do_not_depend_on_the_horizon(count):
    study = imported_study(count)
    ours = imported_logs(study, "infrastructure", 12)[0]
    assert ours.std() * 12**0.5 == pytest.approx(0.15, rel=0.25)
    assert imported_logs(study, "infrastructure", 12, 2)[0] == pytest.approx(ours[:, :24])


def test_correlations_that_the_scenarios_cannot_show_are_refused():
    rows = {"twist": OWN | {"correlations": {"short_rate": -0.3, "long_rate": 0.3}}}
    with pytest.raises(InputError, match="Twist cannot have these correlations"):
        run(with_rows(rows=rows), ["twist"], Grid(1, 1, 1), count=4)


def test_a_built_in_class_does_not_veto_a_valid_matrix():
    study = with_rows({"dependence.correlations": np.ones((8, 8)).tolist()}, {})
    with pytest.raises(InputError, match="Infrastructure cannot have these correlations"):
        run(study, ["infrastructure"], Grid(1, 1, 1), count=4)
