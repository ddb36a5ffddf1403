"""Frontiers with continuous weights, for problems whose grid is too large.

TVaR is a linear programme. The other measures go to sequential quadratic programming, which finds
the optimum of the convex ones, and a local optimum of historical and Cornish-Fisher VaR.
"""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq, linprog, minimize
from scipy.special import betainc, ndtri

from alm_engine.allocation.constraints import Constraints
from alm_engine.allocation.measures import (
    RISKLESS,
    Risk,
    from_central,
    measure_risk,
    rank_weights,
    ranked_risk,
    risk_from_moments,
)
from alm_engine.allocation.tvar import least_tvar
from alm_engine.arrays import Floats
from alm_engine.compute.execution import report
from alm_engine.errors import InputError

FRONTIER_POINTS = 20
LOCAL_MEASURES = ("historical_var", "cornish_fisher_var")
_MAX_CUTS = 200
_BUMP = 1e-6

Objective = Callable[[Floats], tuple[float, Floats]]


class Solver:
    """Solves one problem at many target means, keeping what it learnt of the SCR cap."""

    def __init__(self, returns: Floats, constraints: Constraints, risk: Risk) -> None:
        self.returns, self.constraints, self.risk = returns, constraints, risk
        self.means = returns.mean(axis=0)
        self.size = len(self.means)
        self.rows, self.limits = constraints.inequalities()
        self.scale = float(returns.std(axis=0).mean()) or 1.0
        self.objective = _objective(returns, risk)
        # Means from zero to one, so that the solvers' tolerances suit daily and yearly returns.
        self.gains = (self.means - self.means.min()) / max(np.ptp(self.means), 1e-12)
        self.cost = np.concatenate([-self.gains, np.zeros(self.size)])
        self.latest = self.richest = self._within_cap(self._highest_mean)

    def frontier(self, points: int) -> Floats:
        """`(point, class)` weights at evenly spaced means, from the least risk to the top mean."""
        safest = self.least_risk(0.0)
        targets = np.linspace(safest @ self.gains, self.richest @ self.gains, points)
        found = [safest]
        for target in targets[1:]:
            report("Solving the frontier", len(found) / points)
            found.append(self.least_risk(target))
        return np.array(found)

    def around_risk(self, frontier: Floats, level: float) -> Floats:
        """Allocations that close in, from both sides, on the best mean at a risk of `level`."""
        risks = measure_risk(self.returns, frontier, self.risk)
        below = np.flatnonzero(risks <= level)
        if not len(below) or below[-1] == len(frontier) - 1:
            return frontier[:0]
        ends = below[-1] + np.arange(2)
        targets = frontier[ends] @ self.gains
        # The ends are not solved again: a local optimum may differ and lose the change of sign.
        known = dict(zip(targets, risks[ends], strict=True))
        self.latest, tried = frontier[below[-1]], []

        def excess(target: float) -> float:
            if target in known:
                return float(known[target] - level)
            tried.append(self.least_risk(target))
            return float(measure_risk(self.returns, tried[-1][None], self.risk)[0] - level)

        if targets[1] > targets[0]:
            root = brentq(excess, *targets, xtol=1e-8, maxiter=20, disp=False)
            excess(root - 1e-7)
        return np.reshape(tried, (-1, self.size))

    def least_risk(self, gain: float) -> Floats:
        """The least risky weights whose mean, on the scale of `gains`, is at least `gain`."""
        solve = self._linear if self.risk.measure == "tvar" else self._smooth

        def attempt() -> Floats:
            # Cuts made since the top mean was found may have lowered it by a hair.
            if self.constraints.scr_cap < 1:
                self.richest = self._highest_mean()
            target = min(gain, self.richest @ self.gains - 1e-10)
            return solve(np.vstack([self.rows, self.cost]), np.append(self.limits, -target))

        self.latest = self._within_cap(attempt)
        return self.latest

    def _highest_mean(self) -> Floats:
        budget, bounds = self.constraints.budget()[None], self.constraints.bounds()
        options = {"primal_feasibility_tolerance": 1e-10}
        found = linprog(self.cost, self.rows, self.limits, budget, 1, bounds, options=options)
        if not found.success:
            raise self._cap_error()
        return found.x[: self.size]

    def _linear(self, rows: Floats, limits: Floats) -> Floats:
        identity, bounds = np.eye(2 * self.size), self.constraints.bounds()
        rows = np.vstack([rows, -identity, identity[: self.size]])
        limits = np.concatenate([limits, -bounds[:, 0], self.constraints.upper])
        found = least_tvar(self.returns, self.risk.confidence, rows, limits, self.latest)
        return found[: self.size]

    def _smooth(self, rows: Floats, limits: Floats) -> Floats:
        size, budget = self.size, self.constraints.budget()

        def objective(x: Floats) -> tuple[float, Floats]:
            value, gradient = self.objective(x[:size])
            return value / self.scale, np.concatenate([gradient / self.scale, np.zeros(size)])

        conditions = [
            {"type": "eq", "fun": lambda x: budget @ x - 1, "jac": lambda x: budget},
            {"type": "ineq", "fun": lambda x: limits - rows @ x, "jac": lambda x: -rows},
        ]
        # Sorted outcomes make small kinks, on which a finer tolerance only stalls.
        kinked = self.risk.measure in ("historical_var", "wang")
        for start in (self.latest, self.richest):
            found = minimize(
                objective,
                np.concatenate([start, np.maximum(self.constraints.today - start, 0)]),
                jac=True,
                method="SLSQP",
                bounds=self.constraints.bounds(),
                constraints=conditions,
                options={"ftol": 1e-9 if kinked else 1e-13, "maxiter": 100 if kinked else 300},
            ).x
            if max((rows @ found - limits).max(), abs(budget @ found - 1)) < 1e-8:
                return found[:size]
        # Only a feasible set that has shrunk to a point, the top mean, defeats both starts.
        return self.richest

    def _within_cap(self, solve: Callable[[], Floats]) -> Floats:
        """Solve, and cut off each answer above the SCR cap by the SCR's tangent plane there."""
        scr, cap = self.constraints.market_scr, self.constraints.scr_cap
        for _ in range(_MAX_CUTS):
            weights = np.clip(solve(), self.constraints.lower, self.constraints.upper)
            if scr is None or cap >= 1:
                return weights
            value, *bumped = scr(np.vstack([weights, weights + _BUMP * np.eye(self.size)]))
            if value <= cap:
                return weights
            slope = (np.array(bumped) - value) / _BUMP
            self.rows = np.vstack([self.rows, np.concatenate([slope, np.zeros(self.size)])])
            # Aiming a tenth of a basis point inside makes the cuts end, below the cap.
            self.limits = np.append(self.limits, cap - 1e-5 - value + slope @ weights)
        raise self._cap_error()

    def _cap_error(self) -> InputError:
        return InputError(
            f"The market SCR cap of {self.constraints.scr_cap * 100:g}% is infeasible: no "
            "allocation within the bounds and the turnover limit meets it."
        )


def _objective(returns: Floats, risk: Risk) -> Objective:
    """The risk of one allocation, and its gradient."""
    count = len(returns)
    if risk.measure == "cornish_fisher_var":
        return _cornish_fisher(returns, risk)
    if risk.measure in ("volatility", "gaussian_var"):
        covariance = np.cov(returns.T)
        plain = risk.measure == "volatility"
        factor = 1.0 if plain else float(ndtri(risk.confidence))
        means = returns.mean(axis=0) * (not plain)

        def gaussian(weights: Floats) -> tuple[float, Floats]:
            exposure = covariance @ weights
            volatility = np.sqrt(max(float(weights @ exposure), RISKLESS**2))
            return factor * volatility - means @ weights, factor * exposure / volatility - means

        return gaussian
    by_rank = rank_weights(risk, count)
    if risk.measure == "historical_var":
        # One order statistic is too jagged to descend; Harrell and Davis's estimate is smooth.
        tail = (1 - risk.confidence) * (count + 1)
        by_rank = np.diff(betainc(tail, count + 1 - tail, np.arange(count + 1) / count))
    return lambda weights: ranked_risk(returns, weights, by_rank)


def _cornish_fisher(returns: Floats, risk: Risk) -> Objective:
    count, means = len(returns), returns.mean(axis=0)
    centred = returns - means

    def objective(weights: Floats) -> tuple[float, Floats]:
        outcome = centred @ weights
        squares = outcome * outcome
        # The gradient of the k-th central moment, over k; times the weights it is the moment.
        slopes = np.array([outcome, squares, squares * outcome]) @ centred / count
        slopes = np.vstack([means, slopes])
        shifts = _BUMP * np.arange(1, 5)[:, None] * slopes
        central = (slopes @ weights)[:, None] + np.hstack([np.zeros((4, 1)), shifts, -shifts])
        mean, second, third, fourth = central
        values = risk_from_moments(risk, from_central(mean, second, third, fourth, count))
        up, down = values[1:].reshape(2, -1)
        return float(values[0]), (up - down) / (2 * _BUMP)

    return objective
