"""How the market's factors moved along a block of paths, for returns that are tied to them."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.streams import BLOCK_SIZE, Block
from alm_engine.market import columns
from alm_engine.market.correlation import lower_root
from alm_engine.market.draws import block_draws
from alm_engine.market.equity import Mixture, drift_and_variance, normal_mixture
from alm_engine.market.imported import decoded
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.market.scenarios import ScenarioSet
from alm_engine.market.section import FACTORS, Market

_TIED = FACTORS[:6]  # the factors to which a return can be tied
_TWO_RATE_FACTORS = ("black_karasinski", "nelson_siegel")
_FEWEST_RANKED = 30  # scenarios; the ranks of fewer are too far from normal


def stated_correlations(market: Market, factors: Sequence[str]) -> Floats:
    rows = [FACTORS.index(name) for name in factors]
    return np.array(market.dependence.correlations)[np.ix_(rows, rows)]


class FactorMoves:
    """Each factor's move over a step, with a variance of 1. Arrays are (step, scenario).

    The move of an index is its whole return over cash, jumps and regimes included.
    """

    def __init__(self, market: Market, paths: ScenarioSet, block: Block) -> None:
        self._market, self._block = market, block
        self._grid, self._measure = paths.grid, paths.measure
        self._draws = block_draws(market, block, paths.grid.steps, paths.measure)
        self._imported = market.imported.drives(paths.measure)

    def correlations(self, factors: Sequence[str]) -> Floats:
        """Those that the scenarios show, which copulas and jumps take away from the stated."""
        loadings = np.ones(len(factors))
        for position, name in enumerate(factors):
            if law := self._law(name):
                loadings[position] = law.loading / math.sqrt(law.variance)
        matrix = self._among_shocks(factors) * np.outer(loadings, loadings)
        np.fill_diagonal(matrix, 1.0)
        return matrix

    def log_growth(self, exposures: Mapping[str, float], name: str, alone: float) -> Floats:
        """The sum of the moves times their `exposures`, and of `alone` times the draws of that
        `name`, less what brings its exponential to a mean of 1."""
        total = alone * self._draws.independent(name) - alone**2 / 2
        sizes: list[Floats | float] = []
        for factor, exposure in exposures.items():
            size: Floats | float = exposure
            if law := self._law(factor):
                asset, year = getattr(self._market, factor), self._grid.steps_per_year
                drift, left = drift_and_variance(asset, factor, self._draws, year, self._measure)
                beta = exposure / math.sqrt(law.variance)
                total += beta * drift - law.log_mean_of_drift(beta)
                size = beta * np.sqrt(left)
            total += size * self._shock(factor)
            sizes.append(size)
        # Path by path, so that the mean is 1 in a stressed regime as in a calm one.
        for (i, j), correlation in np.ndenumerate(self._among_shocks(list(exposures))):
            total -= correlation * sizes[i] * sizes[j] / 2
        return total

    def _law(self, factor: str) -> Mixture | None:
        """Of an index whose return is more than its normal shock."""
        asset = getattr(self._market, factor) if factor in ("equity", "property") else None
        if self._imported or not asset or asset.model == "lognormal" or not asset.volatility:
            return None
        return normal_mixture(asset, 1 / self._grid.steps_per_year, self._measure == "real_world")

    def _driver(self, factor: str) -> int:
        """A one-factor model moves the whole curve with the short rate's shock."""
        own = self._imported or self._market.rates.model in _TWO_RATE_FACTORS
        return FACTORS.index("short_rate" if factor == "long_rate" and not own else factor)

    def _shock(self, factor: str) -> Floats:
        row = self._driver(factor)
        return self._imported_shocks[row] if self._imported else self._draws.step(FACTORS[row])

    def _among_shocks(self, factors: Sequence[str]) -> Floats:
        from alm_engine.market.copulas import shock_correlations  # SciPy is slow to import.

        if self._imported:
            matrix = _normal_scores(self._market.imported)[1]
        else:
            matrix = shock_correlations(self._market.dependence.under(self._measure))
        rows = [self._driver(name) for name in factors]
        return matrix[np.ix_(rows, rows)]

    @cached_property
    def _imported_shocks(self) -> Floats:
        """(factor, step, scenario). A Brownian bridge splits the set's steps where the grid's are
        shorter: equal parts would add up to more than the stated volatility."""
        grid, block, imported = self._grid, self._block, self._market.imported
        scores, correlations = _normal_scores(imported)
        own = imported.steps_per_year
        scores = scores[:, : grid.years * own, None, block.start : block.start + block.size]
        parts = math.lcm(own, grid.steps_per_year) // own
        shape = (grid.years * own, len(_TIED), parts, BLOCK_SIZE)
        noise = block.stream("market bridge of imported steps").standard_normal(shape)
        noise = np.einsum("fg,dgps->fdps", lower_root(correlations), noise[..., : block.size])
        fine = scores / math.sqrt(parts) + noise - noise.mean(axis=2, keepdims=True)
        by_step = fine.reshape(len(_TIED), grid.steps, -1, block.size)
        return by_step.sum(axis=2) / math.sqrt(by_step.shape[2])


@lru_cache(maxsize=2)
def _normal_scores(imported: ImportedScenarios) -> tuple[Floats, Floats]:
    """(factor, step, scenario) ranks that stand for the draws of a set, and their correlations."""
    from scipy.special import ndtri  # SciPy is slow to import.

    surprises = _surprises(imported)
    noise = Block(0, 0, 1).stream("market ranks").standard_normal(surprises.shape[::-1]).T
    if imported.scenarios < _FEWEST_RANKED:
        return noise, np.eye(len(_TIED))
    # The noise settles ties, so that a series which stands still gives independent draws.
    ranks = (surprises + 1e-9 * noise).argsort().argsort()
    scores = ndtri((ranks + 0.5) / imported.scenarios)
    return scores / scores.std(), np.corrcoef(scores.reshape(len(_TIED), -1))


def _surprises(imported: ImportedScenarios) -> Floats:
    """(factor, step, scenario) what a regression on its last value leaves of each series."""
    series = decoded(imported)
    curve = columns.curve_points(series, columns.NOMINAL)
    short, long = (series[curve[min(curve, key=lambda t: abs(t - years))]] for years in (0, 10))
    nearest_to_a = (series[name] for name in np.roll(columns.SPREADS, -2) if name in series)

    def growth(name: str) -> Floats:
        return np.diff(np.log(series[name]), prepend=np.log(series[name][:, :1]))

    accrual = np.log1p(np.roll(short, 1, axis=1)) / imported.steps_per_year
    accrual[:, 0] = 0.0
    cash = growth("cash") if "cash" in series else accrual
    indices = (growth("cpi"), growth("equity") - cash, growth("property") - cash)
    values = np.array([short, long, *indices, next(nearest_to_a, 0 * short)]).swapaxes(1, 2)
    values -= values.mean(axis=-1, keepdims=True)
    last, new = values[:, :-1], values[:, 1:]
    slopes = (last * new).sum(axis=-1) / (np.square(last).sum(axis=-1) + 1e-16)
    return new - slopes[..., None] * last
