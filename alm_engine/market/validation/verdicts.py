"""Runs the probes over a scenario set, block by block, and gives each a verdict."""

from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from scipy import special

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market.draws import GROUP_SIZES
from alm_engine.market.generator import central, generate, horizon_within
from alm_engine.market.scenarios import Grid, Measure
from alm_engine.market.section import Market
from alm_engine.market.validation.moments import moment_probes
from alm_engine.market.validation.prices import BOND_MATURITIES, price_probes
from alm_engine.market.validation.probe import Family, Probe

# The chance that a correct generator fails any check at all, shared between all points tested.
FALSE_ALARM_RATE = 0.01
MIN_SCENARIOS = 200
MIN_REPLICATES = 8
DEFAULT_YEARS = 30
# A mean of n skewed terms is near enough normal, once corrected, for n above this × skewness².
_TERMS_PER_SKEWNESS = 5


@dataclass(frozen=True)
class Check:
    """Arrays are by point. A point passes when its estimate lies from `low` to `high`."""

    name: str
    family: Family
    years: Floats  # a single 0 for an average over all dates
    expected: Floats
    estimate: Floats
    error: Floats
    low: Floats
    high: Floats
    testable: Bools  # False where the sample is too small for the figure's skewness
    running: Floats  # (size, 2) the last testable point's estimate and error as scenarios add up

    @property
    def passed(self) -> bool:
        inside = (self.low <= self.estimate) & (self.estimate <= self.high)
        return bool(inside[self.testable].all())

    @property
    def strain(self) -> Floats:
        """Each gap as a share of the room that its band allows on that side."""
        gap = self.estimate - self.expected
        room = np.where(gap > 0, self.high - self.expected, self.expected - self.low)
        return np.abs(gap) / room * self.testable

    @property
    def worst(self) -> int:
        return int(self.strain.argmax())

    @property
    def last(self) -> int:
        return int(np.flatnonzero(self.testable)[-1])


@dataclass(frozen=True)
class Validation:
    measure: Measure
    scenarios: int
    years: int
    checks: tuple[Check, ...]
    sizes: Ints  # numbers of scenarios behind `Check.running`
    untestable: int  # points left out
    curve_gap: float  # largest gap of the set's opening spot rates to the study's curve

    @property
    def failed(self) -> list[Check]:
        return [check for check in self.checks if not check.passed]

    @property
    def points(self) -> int:
        return sum(int(check.testable.sum()) for check in self.checks)


class _Sums(NamedTuple):
    """Over replicates, each of n scenarios whose gaps to theory total g."""

    powers: Floats  # (i, j, point) of gⁱ·nʲ
    logs: Floats  # (2, point) of the log of each price, and of its square

    def plus(self, other: "_Sums") -> "_Sums":
        return _Sums(self.powers + other.powers, self.logs + other.logs)

    def statistics(self) -> tuple[Floats, Floats, Floats]:
        """The mean gap, its standard error and its skewness."""
        p = self.powers
        replicates, gap = p[0, 0], p[1, 0] / p[0, 1]
        second = np.maximum(p[2, 0] - 2 * gap * p[1, 1] + gap**2 * p[0, 2], 0.0)
        third = p[3, 0] - 3 * gap * p[2, 1] + 3 * gap**2 * p[1, 2] - gap**3 * p[0, 3]
        error = np.sqrt(second * replicates / np.maximum(replicates - 1, 1)) / p[0, 1]
        return gap, error, np.clip(third / np.maximum(second, 1e-100) ** 1.5, -1, 1)


def scenarios_needed(market: Market, measure: Measure) -> int:
    imported = market.imported.drives(measure)
    group_size = market.imported.group_size if imported else GROUP_SIZES[market.sampling]
    return max(MIN_SCENARIOS, MIN_REPLICATES * group_size)


@cached
def validate(
    market: Market, simulation: Simulation, measure: Measure, years: int = DEFAULT_YEARS
) -> Validation:
    """The study's own scenarios, generated or imported."""
    imported = market.imported.drives(measure)
    steps_per_year = market.imported.steps_per_year if imported else 1
    grid = Grid(horizon_within(market, years, measure), steps_per_year, BOND_MATURITIES[-1])
    scenarios, needed = simulation.scenarios, scenarios_needed(market, measure)
    if scenarios < needed:
        raise InputError(
            f"Validation needs at least {needed} scenarios, and the study has "
            f"{scenarios}. Raise simulation.scenarios."
        )
    opening = central(market, Grid(1, 1, grid.max_maturity), measure).discount[0, 0, 1:]
    terms = np.arange(1, grid.max_maturity + 1)
    curve_gap = np.abs(opening ** (-1 / terms) - 1 - market.curve.spot(terms)).max()
    probes = list(price_probes(market, grid)) if measure == "risk_neutral" else []
    probes += moment_probes(market, grid, measure)
    work, task = blocks(simulation), partial(_block_sums, market, grid, measure, probes)
    totals = accumulate(map_blocks(task, work, "Validating"), _Sums.plus)
    # Running totals are kept at about twenty sizes in geometric progression, and at the end.
    kept = np.round(np.geomspace(1, len(work), 20))
    history = [total for done, total in enumerate(totals, 1) if done in kept]
    checks, untestable = _judged(probes, history)
    sizes = np.array([round(sums.powers[0, 1, 0]) for sums in history])
    return Validation(measure, scenarios, grid.years, checks, sizes, untestable, curve_gap)


def _block_sums(
    market: Market, grid: Grid, measure: Measure, probes: list[Probe], block: Block
) -> _Sums:
    paths = generate(market, grid, block, measure)
    samples = np.clip(np.hstack([probe.sample(paths) for probe in probes]), -1e30, 1e30)
    gaps = samples - np.concatenate([probe.expected for probe in probes])
    starts = np.flatnonzero(np.diff(paths.groups, prepend=-1))
    totals, counts = np.add.reduceat(gaps, starts), np.diff(starts, append=len(gaps))
    squares = totals * totals
    powers = np.stack([np.ones_like(totals), totals, squares, squares * totals])
    logs = np.log(np.maximum(samples, 1e-300))
    return _Sums(
        np.vander(1.0 * counts, 4, increasing=True).T @ powers,
        np.stack([logs.sum(axis=0), np.square(logs).sum(axis=0)]),
    )


def _judged(probes: list[Probe], history: list[_Sums]) -> tuple[tuple[Check, ...], int]:
    final = history[-1]
    gap, error, skewness = final.statistics()
    replicates, scenarios = final.powers[0, :2, 0]
    log_variance = np.clip(final.logs[1] / scenarios - (final.logs[0] / scenarios) ** 2, 0, 50)
    lognormal_skewness = (np.exp(log_variance) + 2) * np.sqrt(np.expm1(log_variance))
    is_price = np.concatenate([np.full(len(probe.years), probe.is_price) for probe in probes])
    testable = ~is_price | (scenarios >= _TERMS_PER_SKEWNESS * lognormal_skewness**2)
    # Bonferroni's bound holds however the points depend on each other.
    critical = -special.stdtrit(replicates - 1, FALSE_ALARM_RATE / (2 * testable.sum()))
    below, above = _skewed_limits(critical, skewness)
    running = np.array([sums.statistics()[:2] for sums in history])
    checks, start = [], 0
    for probe in probes:
        own = slice(start, start := start + len(probe.years))
        if testable[own].any():
            last = np.flatnonzero(testable[own])[-1]
            check = Check(
                name=probe.name,
                family=probe.family,
                years=probe.years.astype(float),
                expected=probe.expected,
                estimate=probe.expected + gap[own],
                error=error[own],
                low=probe.expected + (below * error)[own] - probe.tolerance,
                high=probe.expected + (above * error)[own] + probe.tolerance,
                testable=testable[own],
                running=running[:, :, own.start + last] + [probe.expected[last], 0.0],
            )
            checks.append(check)
    return tuple(checks), int((~testable).sum())


def _skewed_limits(critical: float, skewness: Floats) -> tuple[Floats, Floats]:
    """Limits of the t statistic. A sample that misses the long tail has a low mean and a low
    error together, so that side is widened by Hall's (1992) transformation."""
    size = np.maximum(np.abs(skewness), 1e-6)
    wide = np.maximum(3 / size * (1 - np.cbrt(1 - size * (critical + size / 6))), critical)
    return -np.where(skewness > 0, wide, critical), np.where(skewness > 0, critical, wide)
