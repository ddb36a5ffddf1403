"""England and Verrall's over-dispersed Poisson bootstrap of the chain-ladder reserve."""

from functools import partial
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.claims.reserving.development import Development, develop
from alm_engine.claims.reserving.section import Reserving
from alm_engine.compute.cache import cached
from alm_engine.compute.execution import map_blocks
from alm_engine.compute.jit import kernel
from alm_engine.compute.streams import MAX_SCENARIOS, Block
from alm_engine.errors import InputError

# A block holds this many resampled cells, whatever the size of the triangle.
_BLOCK_CELLS = 200_000


class PoissonFit(NamedTuple):
    """Known cells come origin after origin. A first known cell holds all that precedes it."""

    means: Floats  # (cell,): fitted increments
    spreads: Floats  # (cell,): the root of each mean's size
    residuals: Floats  # the pool to draw from: centred, with the scale as its mean square
    starts: Ints  # (origin,): first known column
    ends: Ints  # (origin,): latest known column
    used: Bools  # (origin, step)
    tail: float
    scale: float  # variance over mean


@cached
def bootstrap_reserves(reserving: Reserving, samples: int, seed: int = 0) -> Floats:
    """(sample,) total future payments, with estimation and process error."""
    if not 2 <= samples <= MAX_SCENARIOS:
        raise InputError(
            f"The bootstrap takes from 2 to {MAX_SCENARIOS:,} samples, not {samples:,}."
        )
    fit = fit_poisson(develop(reserving), np.array(reserving.triangle.starts))
    size = max(_BLOCK_CELLS // len(fit.means), 1)
    work = [
        Block(seed, number, min(size, samples - start))
        for number, start in enumerate(range(0, samples, size))
    ]
    return np.concatenate(list(map_blocks(partial(_simulate, fit), work, "Bootstrapping reserves")))


def fit_poisson(development: Development, starts: Ints) -> PoissonFit:
    cumulative, ends = development.cumulative, development.ends
    known = ~np.isnan(cumulative)
    developed = development.developed[: cumulative.shape[1]]
    reached = developed[ends]
    ultimate = np.divide(development.latest, reached, out=np.zeros(len(ends)), where=reached != 0)
    means = np.diff(np.where(known, ultimate[:, None] * developed, 0.0), prepend=0.0)[known]
    observed = np.diff(np.nan_to_num(cumulative), prepend=0.0)[known]
    spreads = np.sqrt(abs(means))

    # An excluded link ratio takes the increment that it leads to out of the fit.
    counted = known.copy()
    counted[:, 1:] &= development.used | ~known[:, :-1]
    counted[known] &= spreads > 0
    pearson = np.zeros(cumulative.shape)
    pearson[known] = (observed - means) / np.where(spreads > 0, spreads, 1.0)
    freedom = counted.sum() - (counted.any(axis=0).sum() + counted.any(axis=1).sum() - 1)
    # A cell alone in its row or column is fitted exactly, and tells nothing of the noise.
    pool = pearson[counted & (counted.sum(axis=0) > 1) & (counted.sum(axis=1) > 1)[:, None]]
    if freedom < 1 or len(pool) < 2:
        raise InputError("The triangle has too few payments for a bootstrap.")
    scale = float(np.square(pearson[counted]).sum() / freedom)
    residuals = (pool - pool.mean()) * (np.sqrt(scale) / pool.std() if pool.std() else 0.0)
    return PoissonFit(
        means, spreads, residuals, starts, ends, development.used, development.tail, scale
    )


def _simulate(fit: PoissonFit, block: Block) -> Floats:
    shape = (block.size, len(fit.means))
    picks = block.stream("reserving/residuals").integers(len(fit.residuals), size=shape, dtype="i4")
    expected = expected_payments(fit, picks)
    if fit.scale > 1e-12:
        # Gamma payments of one scale add up to a gamma, so an origin needs one draw for each sign.
        expected = block.stream("reserving/process").gamma(expected / fit.scale, fit.scale)
    return (expected[:, :, 0] - expected[:, :, 1]).sum(axis=1)


def expected_payments(fit: PoissonFit, picks: np.ndarray) -> Floats:
    """(sample, origin, 2): what each resampled triangle expects to pay, then to recover."""
    origins, steps = fit.used.shape
    expected = np.zeros((len(picks), origins, 2))
    _refit(fit, picks, np.empty(origins), np.empty((3, steps + 1)), expected)
    return expected


@kernel
def _refit(fit: PoissonFit, picks: np.ndarray, latest: Floats, work: Floats, out: Floats) -> None:
    origins, steps = fit.used.shape
    before, after, factors = work[0], work[1], work[2]
    factors[steps] = fit.tail
    for sample in range(len(picks)):
        for step in range(steps):
            before[step] = after[step] = 0.0
        cell = 0
        for origin in range(origins):
            total = 0.0
            for column in range(fit.starts[origin], fit.ends[origin] + 1):
                previous = total
                total += fit.means[cell] + fit.spreads[cell] * fit.residuals[picks[sample, cell]]
                cell += 1
                if column > 0 and fit.used[origin, column - 1]:
                    before[column - 1] += previous
                    after[column - 1] += total
            latest[origin] = total
        for step in range(steps):
            factors[step] = after[step] / before[step] if before[step] != 0 else 1.0
        for origin in range(origins):
            total, paid, recovered = latest[origin], 0.0, 0.0
            for step in range(fit.ends[origin], steps + 1):
                increment = total * (factors[step] - 1)
                total += increment
                paid += max(increment, 0.0)
                recovered += max(-increment, 0.0)
            out[sample, origin, 0] = paid
            out[sample, origin, 1] = recovered
