"""Fits of the cost of a claim, with what is needed to judge them."""

from dataclasses import dataclass
from typing import Literal, cast, get_args

import numpy as np
from pydantic import ValidationError
from scipy import stats

from alm_engine.arrays import Floats
from alm_engine.claims.fitting.frequency import Method
from alm_engine.claims.fitting.laws import fit_body, fit_tail
from alm_engine.claims.severity import (
    MAX_COST,
    BodyLaw,
    Severity,
    cost_exceeded,
    limited_mean,
    survival,
)
from alm_engine.errors import InputError
from alm_engine.units import percent

CostModel = Literal["lognormal", "gamma", "lognormal_pareto", "gamma_pareto"]
MODEL_LABELS = {
    "lognormal": "Lognormal",
    "gamma": "Gamma",
    "lognormal_pareto": "Lognormal with Pareto tail",
    "gamma_pareto": "Gamma with Pareto tail",
    "poisson": "Poisson",
    "negative_binomial": "Negative binomial",
}
FEWEST_CLAIMS = 5
FEWEST_ON_EACH_SIDE = 10
MEAN_TOLERANCE = 0.05
_PLOTTED = 200


@dataclass(frozen=True)
class SeverityFit:
    model: CostModel
    severity: Severity
    log_likelihood: float
    aic: float
    mean: float
    quantiles: Floats  # at the analysis's `chances`
    mean_excess: Floats  # at its `thresholds`; NaN where the fit allows no larger claim
    warnings: tuple[str, ...]

    @property
    def parameters(self) -> dict[str, float]:
        """In each law's usual terms."""
        cost = self.severity
        if cost.law == "lognormal":
            sigma = cost.log_deviation
            body = {"mu": np.log(cost.mean) - sigma**2 / 2, "sigma": sigma}
        else:
            body = {"shape": cost.variation**-2, "scale": cost.mean * cost.variation**2}
        tail = {name: value for name, value in cost if name.startswith("tail_")}
        return body | tail if cost.tail_probability else body


@dataclass(frozen=True)
class SeverityAnalysis:
    claims: int
    mean: float
    mean_error: float
    largest: float
    threshold: float
    exceedances: int
    chances: Floats  # of exceeding each of `quantiles`, dense in the tail
    quantiles: Floats
    thresholds: Floats
    mean_excess: Floats
    fits: tuple[SeverityFit, ...]  # lowest AIC first
    notes: tuple[str, ...]

    @property
    def best(self) -> SeverityFit:
        """The lowest AIC of the fits that meet the observed mean and tail, or else of all."""
        return min(self.fits, key=lambda fit: (bool(fit.warnings), fit.aic))

    def fit(self, model: str) -> SeverityFit:
        for fit in self.fits:
            if fit.model == model:
                return fit
        raise InputError(" ".join([f"There is no '{model}' fit to these claims.", *self.notes]))


def fit_severity(
    costs: Floats,
    method: Method = "likelihood",
    threshold: float | None = None,
    limit: float | None = None,
) -> SeverityAnalysis:
    """Every model that the positive `costs` allow.

    The tail starts at `threshold`, by default a round figure under the largest 5% of claims (at
    least 25, at most 500), and is capped at `limit`, by default ten times the largest claim.
    """
    costs = np.sort(costs)
    count, largest = len(costs), float(costs.max(initial=0))
    if count < FEWEST_CLAIMS:
        raise InputError(f"A fit needs at least {FEWEST_CLAIMS} claims with a cost, not {count}.")
    if largest <= costs[0] * (1 + 1e-6):
        raise InputError(f"Every claim costs {largest:,.2f}, so there is no distribution to fit.")
    if limit is not None and not largest <= limit <= MAX_COST:
        raise InputError(
            f"The largest possible claim must be between the largest seen, {largest:,.2f}, and "
            f"{MAX_COST:,.0f}, not {limit:,.2f}."
        )
    in_tail = min(int(np.clip(count * 0.05, 25, 500)), count // 2)
    cut = float(f"{costs[-in_tail - 1]:.2g}") if threshold is None else threshold
    body, tail = np.split(costs, [np.searchsorted(costs, cut, side="right")])
    splits = all(len(side) >= FEWEST_ON_EACH_SIDE and np.ptp(side) > 0 for side in (body, tail))
    notes = []
    if not splits:
        problem = (
            f"A Pareto tail needs {FEWEST_ON_EACH_SIDE} claims, not all equal, on each side of its "
            f"threshold; {cut:,.2f} has {len(body):,} below and {len(tail):,} above."
        )
        if threshold is not None:
            raise InputError(problem)
        notes.append(problem)

    candidates: dict[str, tuple[dict[str, object], float]] = {}
    pareto = fit_tail(tail - cut, method) if splits else None
    for law in get_args(BodyLaw):
        candidates[law] = fit_body(costs, law, method)
        if pareto:
            values, likelihood = fit_body(body, law, method, cut)
            shape, scale, tail_likelihood = pareto
            share = len(tail) / count
            values |= {
                "tail_probability": share,
                "tail_threshold": cut,
                "tail_shape": shape,
                "tail_scale": scale,
                "tail_limit": limit or min(10 * largest, MAX_COST),
            }
            split = len(tail) * np.log(share) + len(body) * np.log1p(-share)
            candidates[f"{law}_pareto"] = values, float(likelihood + tail_likelihood + split)

    # Ranks from the largest claim: all of the first few, then ever further apart.
    spread = np.append(np.geomspace(1, count, _PLOTTED), np.linspace(1, count, _PLOTTED // 2))
    ranks = np.unique(spread.round().astype(int))
    chances = (ranks - 0.5) / count
    thresholds, observed_excess = _mean_excess(costs, ranks)
    fits = []
    for model, (values, likelihood) in candidates.items():
        try:
            severity = Severity.model_validate(values)
        except ValidationError:
            notes.append(
                f"The fit '{MODEL_LABELS[model]}' is outside what a line can hold, and is left out."
            )
            continue
        parameters = 5 if severity.tail_probability else 2
        beyond = survival(severity, thresholds)
        excess = severity.expected_cost - limited_mean(severity, thresholds)
        fits.append(
            SeverityFit(
                model=cast(CostModel, model),
                severity=severity,
                log_likelihood=likelihood,
                aic=2 * parameters - 2 * likelihood,
                mean=severity.expected_cost,
                quantiles=cost_exceeded(severity, chances),
                mean_excess=excess / np.where(beyond > 1e-10, beyond, np.nan),
                warnings=_warnings(severity, costs),
            )
        )
    if not fits:
        raise InputError(
            f"No law fits costs from {costs[0]:,.6g} to {largest:,.6g} within a line's bounds. "
            "Check the column and its unit."
        )
    return SeverityAnalysis(
        claims=count,
        mean=float(costs.mean()),
        mean_error=float(stats.sem(costs)),
        largest=largest,
        threshold=cut,
        exceedances=len(tail),
        chances=chances,
        quantiles=costs[count - ranks],
        thresholds=thresholds,
        mean_excess=observed_excess,
        fits=tuple(sorted(fits, key=lambda fit: fit.aic)),
        notes=(*notes, *_fixed_amounts(costs)),
    )


def _mean_excess(costs: Floats, ranks: np.ndarray) -> tuple[Floats, Floats]:
    """Thresholds that at least three claims exceed, and the mean excess over each."""
    thresholds = np.unique(costs[len(costs) - ranks])
    above = len(costs) - np.searchsorted(costs, thresholds, side="right")
    thresholds, above = thresholds[above >= 3], above[above >= 3]
    return thresholds, np.cumsum(costs[::-1])[above - 1] / above - thresholds


def _warnings(severity: Severity, costs: Floats) -> tuple[str, ...]:
    warnings = []
    gap = severity.expected_cost / costs.mean() - 1
    if abs(gap) > MEAN_TOLERANCE:
        warnings.append(
            f"The fitted mean, {severity.expected_cost:,.2f}, is {percent(abs(gap), 0)} "
            f"{'above' if gap > 0 else 'below'} the observed mean, {costs.mean():,.2f}."
        )
    # The furthest miss that is both large and beyond chance.
    for chance in (0.001, 0.01, 0.05):
        cost, expected = float(cost_exceeded(severity, chance)), chance * len(costs)
        seen = int((costs > cost).sum())
        large = not expected / 1.5 <= seen <= expected * 1.5
        if large and stats.binomtest(seen, len(costs), chance).pvalue < 0.005:
            warnings.append(
                f"The fitted tail is too {'light' if seen > expected else 'heavy'}: {seen:,} "
                f"claims exceed its {percent(1 - chance)} quantile, {cost:,.2f}, where it "
                f"expects {expected:,.1f}."
            )
            break
    return tuple(warnings)


def _fixed_amounts(costs: Floats) -> list[str]:
    amounts, repeats = np.unique(costs, return_counts=True)
    if repeats.max() < max(0.05 * len(costs), 10):
        return []
    return [
        f"{percent(repeats.max() / len(costs), 0)} of the claims cost exactly "
        f"{amounts[repeats.argmax()]:,.2f}. No smooth law follows fixed amounts, so judge the fits "
        "by their mean and tail more than by AIC."
    ]
