"""Poisson and negative binomial fits to numbers of claims."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import optimize, special, stats

from alm_engine.arrays import Floats
from alm_engine.errors import InputError

Method = Literal["likelihood", "moments"]
CountLaw = Literal["poisson", "negative_binomial"]


@dataclass(frozen=True)
class ClaimCounts:
    """Numbers of claims, one for each policy or one for each year of the whole book."""

    by: Literal["policy", "year"]
    counts: Floats
    exposures: Floats  # policy-years; all 1 where the file gives none
    has_exposure: bool = True
    years: tuple[int, ...] = ()


@dataclass(frozen=True)
class FrequencyFit:
    """A row with exposure e has mean m = frequency × e and variance m + mixing_variance × m²."""

    law: CountLaw
    frequency: float
    frequency_error: float
    mixing_variance: float
    log_likelihood: float
    aic: float


@dataclass(frozen=True)
class FrequencyAnalysis:
    data: ClaimCounts
    by: Literal["policy", "year"]
    rows: int
    claims: float
    exposure: float
    has_exposure: bool
    dispersion: float  # Pearson's: variance over mean, 1 for Poisson counts
    fits: tuple[FrequencyFit, ...]  # lowest AIC first
    notes: tuple[str, ...]

    @property
    def best(self) -> FrequencyFit:
        return self.fits[0]


def fit_frequency(data: ClaimCounts, method: Method = "likelihood") -> FrequencyAnalysis:
    """The Poisson, and the negative binomial where the counts vary enough to have one."""
    counts, exposures = data.counts, data.exposures
    if not counts.sum():
        raise InputError("There is no claim in the data, so there is no frequency to fit.")
    frequency = counts.sum() / exposures.sum()
    means = frequency * exposures
    dispersion = float(((counts - means) ** 2 / means).sum() / max(len(counts) - 1, 1))
    cells = _cells(data)
    fits = [_scored("poisson", cells, frequency, 0.0)]
    mixing = _mixing_by_moments(counts, means) if len(counts) > 1 else 0.0
    if mixing > 0 and method == "likelihood":
        frequency, mixing = _most_likely(cells, frequency)
    if mixing > 0:
        fits.append(_scored("negative_binomial", cells, frequency, mixing))
    return FrequencyAnalysis(
        data=data,
        by=data.by,
        rows=len(counts),
        claims=float(counts.sum()),
        exposure=float(exposures.sum()),
        has_exposure=data.has_exposure,
        dispersion=dispersion,
        fits=tuple(sorted(fits, key=lambda fit: fit.aic)),
        notes=_notes(data, dispersion, mixing > 0),
    )


def rows_by_count(data: ClaimCounts, fit: FrequencyFit, most: int) -> Floats:
    """How many rows the fit expects to have 0, 1... `most` claims."""
    exposures, rows = np.unique(data.exposures, return_counts=True)
    means = fit.frequency * exposures
    chances = (_log_chance(np.array(float(n)), means, fit.mixing_variance) for n in range(most + 1))
    return np.array([np.exp(chance) @ rows for chance in chances])


def count_range(fit: FrequencyFit, exposures: Floats, level: float = 0.9) -> tuple[Floats, Floats]:
    """The central interval of each row's number of claims."""
    means, mixing = fit.frequency * exposures, fit.mixing_variance
    if not mixing:
        return stats.poisson.interval(level, means)
    return stats.nbinom.interval(level, 1 / mixing, 1 / (1 + mixing * means))


def _cells(data: ClaimCounts) -> Floats:
    """Count, exposure and number of rows of each distinct pair: policy files have few."""
    exposures, exposure_of = np.unique(data.exposures, return_inverse=True)
    counts, count_of = np.unique(data.counts, return_inverse=True)
    pairs, rows = np.unique(count_of * len(exposures) + exposure_of, return_counts=True)
    return np.stack([counts[pairs // len(exposures)], exposures[pairs % len(exposures)], rows])


def _log_chance(counts: Floats, means: Floats, mixing: float) -> Floats:
    if not mixing:
        return stats.poisson.logpmf(counts, means)
    # SciPy's subtracts log-gammas, which loses the digits that tell slight mixing from none.
    shape, odds = 1 / mixing, mixing * means
    ways = -special.betaln(counts + 1, shape) - np.log(counts + shape)
    return ways + special.xlogy(counts, odds) - (counts + shape) * np.log1p(odds)


def _scored(law: CountLaw, cells: Floats, frequency: float, mixing: float) -> FrequencyFit:
    counts, exposures, rows = cells
    means = frequency * exposures
    likelihood = float(_log_chance(counts, means, mixing) @ rows)
    error = frequency / np.sqrt((means / (1 + mixing * means)) @ rows)
    aic = 2 * (1 + bool(mixing)) - 2 * likelihood
    return FrequencyFit(law, float(frequency), float(error), mixing, likelihood, aic)


def _mixing_by_moments(counts: Floats, means: Floats) -> float:
    """Unbiased: with equal exposures, the fit has the sample variance with n − 1 degrees."""
    shares = means / means.sum()
    # Estimating the frequency pulls each mean towards its own count.
    poisson_part = means @ (1 - shares)
    mixing_part = means**2 @ (1 - 2 * shares + shares @ shares)
    return float((((counts - means) ** 2).sum() - poisson_part) / mixing_part)


def _most_likely(cells: Floats, frequency: float) -> tuple[float, float]:
    """Frequency and mixing variance, which is 0 where no negative binomial beats the Poisson."""
    counts, exposures, rows = cells

    def profile(mixing: float) -> float:
        def score(log_rate: float) -> float:
            means = np.exp(log_rate) * exposures
            return rows @ ((counts - means) / (1 + mixing * means))

        # The score falls as the rate rises, and is negative above every row's own rate.
        highest = np.log((counts / exposures).max()) + 1
        return float(np.exp(optimize.brentq(score, np.log(frequency) - 40, highest)))

    def loss(mixing: float) -> float:
        return -float(_log_chance(counts, profile(mixing) * exposures, mixing) @ rows)

    # Below the lower bound, mixing adds under a ten-thousandth to any row's variance.
    bounds = (np.log(1e-4 / max(frequency * exposures.max(), 1)), np.log(1e4))
    found = optimize.minimize_scalar(lambda x: loss(np.exp(x)), bounds=bounds, method="bounded")
    mixing = float(np.exp(found.x)) if found.fun < loss(0.0) - 1e-6 else 0.0
    return profile(mixing), mixing


def _notes(data: ClaimCounts, dispersion: float, mixed: bool) -> tuple[str, ...]:
    notes, rows = [], len(data.counts)
    if rows == 1:
        notes.append("One row gives a frequency but no variance, so the Poisson is assumed.")
    elif not mixed:
        kind = "are under-dispersed" if dispersion < 1 else "show no over-dispersion to fit"
        notes.append(
            f"The counts {kind}: their variance is {dispersion:.2f} times their mean. A negative "
            "binomial needs more variance than the Poisson, so the Poisson is used."
            + (" It overstates the variance seen, which is prudent." if dispersion < 1 else "")
        )
    if data.by == "policy":
        if not data.has_exposure:
            notes.append("There is no exposure column, so each policy counts for one full year.")
        return tuple(notes)
    if 1 < rows < 10:
        notes.append(f"With {rows} years, the variance of the counts is only roughly known.")
    rates = data.counts / data.exposures
    if rows >= 5 and np.ptp(rates) > 0:
        trend = stats.linregress(data.years or np.arange(rows), rates)
        if trend.pvalue < 0.01:
            notes.append(
                f"The counts follow a trend of {trend.slope / rates.mean():+.1%} a year, which the "
                "fit takes for volatility. "
                + ("Use recent years." if data.has_exposure else "Add the exposure of each year.")
            )
    return tuple(notes)
