"""Maximum likelihood within bounds, with standard errors that allow for fat tails."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from scipy.optimize import OptimizeResult, minimize

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.section import Section, Unit
from alm_engine.units import NOT_AVAILABLE, percent


class Unknown(NamedTuple):
    key: str
    label: str
    unit: Unit
    low: float
    high: float

    def found(self, value: float, error: float, free: bool) -> "Parameter":
        return Parameter(self.key, self.label, self.unit, float(value), float(error), not free)


@dataclass(frozen=True)
class Parameter:
    """The standard error is NaN at a bound, and where the data cannot determine the value."""

    key: str
    label: str
    unit: Unit
    value: float
    error: float
    at_bound: bool = False

    def text(self, number: float) -> str:
        """Its value or its error, in its unit."""
        if not np.isfinite(number):
            return NOT_AVAILABLE
        if self.unit == "bp":
            return f"{number * 1e4:z,.1f} bp".replace("-", "−")
        return percent(number, 2) if self.unit == "%" else f"{number:z.3f}".replace("-", "−")


@dataclass(frozen=True)
class Estimated:
    parameters: tuple[Parameter, ...]
    notes: tuple[str, ...] = ()
    log_likelihood: float = float("nan")

    @property
    def values(self) -> dict[str, float]:
        return {parameter.key: parameter.value for parameter in self.parameters}

    @property
    def warnings(self) -> list[str]:
        stuck = ", ".join(item.label for item in self.parameters if item.at_bound)
        return [f"Stopped at a bound of the model, so not an estimate: {stuck}."] * bool(stuck)

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=(*self.notes, *notes))


def unknown(section: type[Section], key: str, low: float | None = None) -> Unknown:
    """A field of the generator, searched within its bounds so that the fit can be applied."""
    display = section.display(key)
    assert display.low is not None and display.high is not None
    title = str(section.model_fields[key].title)
    return Unknown(key, title, display.unit, display.low if low is None else low, display.high)


def normal_log_density(value: Floats, mean: Floats | float, variance: Floats | float) -> Floats:
    return -0.5 * (np.log(2 * np.pi * variance) + (value - mean) ** 2 / variance)


def maximise(
    log_densities: Callable[..., Floats],
    unknowns: Sequence[Unknown],
    starts: Sequence[Sequence[float]],
    scales: Sequence[float],
) -> Estimated:
    """`log_densities(*values)` has one term for each observation; `scales` are typical sizes.

    Errors are the sandwich of Huber and White, which holds if the shocks are not normal.
    """
    scale = np.array(scales)
    low, high = np.array([(item.low, item.high) for item in unknowns]).T / scale

    def terms(scaled: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.nan_to_num(log_densities(*scaled * scale), nan=-1e6, neginf=-1e6)

    def descent(start: Sequence[float]) -> OptimizeResult:
        return minimize(
            lambda scaled: -terms(scaled).mean(),
            np.clip(start / scale, low, high),
            method="SLSQP",
            bounds=np.column_stack([low, high]),
            options={"ftol": 1e-12, "maxiter": 300},
        )

    best = min(map(descent, starts), key=lambda found: found.fun)
    if not best.fun < 1e3:
        raise InputError(
            "The model cannot produce this history within its parameters' bounds. "
            "Check the unit of the values, and what kind of series it is."
        )
    point = np.clip(best.x, low, high)
    steps = 1e-3 * np.maximum(np.abs(point), 1e-2)
    free = (point - 2 * steps > low) & (point + 2 * steps < high)
    errors = np.full(len(point), np.nan)
    errors[free] = _sandwich(terms, point, np.diag(steps)[free]) * (steps * scale)[free]
    values = np.clip(point * scale, [u.low for u in unknowns], [u.high for u in unknowns])
    parameters = tuple(map(Unknown.found, unknowns, values, errors, free))
    return Estimated(parameters, log_likelihood=float(terms(point).sum()))


def _sandwich(terms: Callable[[Floats], Floats], point: Floats, steps: Floats) -> Floats:
    """Standard errors along each of `steps`, in units of that step."""
    if not len(steps):
        return np.zeros(0)

    def scores(at: Floats) -> Floats:
        return np.array([terms(at + step) - terms(at - step) for step in steps]) / 2

    curvature = np.array([(scores(point - s) - scores(point + s)).sum(axis=1) / 2 for s in steps])
    if np.linalg.eigvalsh(curvature).min() <= 0:
        return np.full(len(steps), np.nan)
    return np.linalg.norm(np.linalg.solve(curvature, scores(point)), axis=1)
