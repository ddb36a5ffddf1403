"""The levers of a company, and the plan's first year under any setting of them."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.opening import current_weights
from alm_engine.capital.levers import SearchAxis
from alm_engine.capital.section import AssetLever, Optimiser, RetentionLever
from alm_engine.claims.simulate import Steering
from alm_engine.errors import InputError, suggestion
from alm_engine.nonlife.plan.central import central_markets, expected_flows, planned_premium
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.projection import project
from alm_engine.nonlife.plan.results import Projection
from alm_engine.units import percent

ASSETS, PREMIUM, RETENTION = "asset mix", "premium mix", "retentions"
# The result is close to linear in the weights, so a coarse grid is enough to start from.
_ASSET_STEPS, _ASSET_GRID = 20, 400
_RETENTION_STEPS = 40


class Decision(NamedTuple):
    """Arrays are (candidate, class or line), for plan year 1 and after."""

    weights: Floats
    premium: Floats  # gross written
    retention: Floats


class Decisions:
    """A point holds the settings of the levers in use side by side, in the paper's order."""

    def __init__(self, model: PlanModel, choices: Optimiser) -> None:
        self._model, self._markets = model, central_markets(model, 1)
        lines = model.liabilities.lines
        weights = current_weights(model.company, model.classes)
        premium = planned_premium(model)
        retention = np.array([line.reinsurance.retention for line in lines])
        self.current = Decision(weights[None], premium[None], retention[None])
        self._ceding = _ceding_lines(choices.retention, list(model.liabilities.names), premium)
        levers: list[tuple[SearchAxis, Floats]] = []
        if choices.assets.optimise:
            least, most = asset_bounds(choices.assets, model.classes, weights)
            self._open = used = most > 0  # The others would only slow the search.
            axis = SearchAxis(ASSETS, least[used], most[used], True, _ASSET_STEPS, _ASSET_GRID)
            levers.append((axis, weights[used]))
        growing = np.array([line.book != "run_off" for line in lines]) & (premium > 0)
        if choices.premium.optimise and growing.sum() > 1:
            mix = premium / premium.sum()
            least = mix * np.where(growing, choices.premium.least, 1.0)
            most = np.minimum(mix * np.where(growing, choices.premium.most, 1.0), 1.0)
            levers.append((SearchAxis(PREMIUM, least, most, True, choices.premium.steps), mix))
        if len(self._ceding):
            rates = (self._ceding @ (premium * retention)) / (self._ceding @ premium)
            least = np.full(rates.size, choices.retention.least)
            most = np.full(rates.size, choices.retention.most)
            levers.append((SearchAxis(RETENTION, least, most, False, _RETENTION_STEPS), rates))
        if not levers:
            raise InputError(
                "The optimiser has nothing to move. Let it change the asset mix, the retentions, "
                "or the premium mix of two lines or more that still write business."
            )
        self.levers = [lever for lever, _ in levers]
        self.start = np.concatenate([lever.nearest(now) for lever, now in levers])[None]

    def at(self, points: Floats) -> Decision:
        weights, premium, retention = self.current
        ends = np.cumsum([lever.lower.size for lever in self.levers])
        for lever, part in zip(self.levers, np.split(points, ends[:-1], axis=1), strict=True):
            # A setting that all candidates share is projected once.
            setting = part[:1] if (part == part[0]).all() else part
            if lever.name == RETENTION:
                retention = np.where(self._ceding.any(axis=0), setting @ self._ceding, retention)
                continue
            mix = setting / setting.sum(axis=1, keepdims=True)
            if lever.name == ASSETS:
                weights = mix @ np.eye(self._open.size)[self._open]
            else:
                premium = mix * premium.sum()
        return Decision(weights, premium, retention)

    def first_year(self, decision: Decision) -> Projection:
        premium, planned = decision.premium, self.current.premium
        volume = np.divide(premium, planned, out=np.ones(premium.shape), where=planned > 0)
        steering = Steering(volume=volume.T[..., None], retention=decision.retention.T[..., None])
        flows = expected_flows(self._model, self._markets, steering)
        return project(self._model, self._markets, flows, decision.weights)


def asset_bounds(lever: AssetLever, classes: AssetClasses, today: Floats) -> Floats:
    """(least or most, class). A class that is never traded stays as it is, whatever its bounds."""
    least, stated = lever.least.vector(classes), [key in lever.most for key in classes.names]
    most = np.where(stated, lever.most.vector(classes), np.maximum(today, least))
    bounds = np.where([row.traded for row in classes.rows], [least, most], today)
    low, high = bounds.sum(axis=1)
    if low > 1 + 1e-9 or high < 1 - 1e-9:
        raise InputError(
            "With the classes that are never traded as they are held, the bounds in "
            f"capital.optimiser.assets add up to between {percent(low)} and {percent(high)}. "
            "They must leave room for 100%."
        )
    return bounds


def _ceding_lines(choice: RetentionLever, names: list[str], premium: Floats) -> Floats:
    """(rate, line): 1 where one of the optimiser's rates sets the line's retention."""
    writing = np.eye(len(names))[premium > 0]
    if choice.rule == "fixed" or not len(writing):
        return writing[:0]
    if choice.rule == "each_line":
        return writing
    if choice.rule == "common":
        return writing.sum(axis=0, keepdims=True)
    if choice.line and choice.line not in names:
        raise InputError(
            f"There is no line '{choice.line}' whose retention to set. "
            f"{suggestion(choice.line, names)}"
        )
    line = names.index(choice.line) if choice.line else int(np.argmax(premium))
    if not premium[line] > 0:
        raise InputError(f"{names[line]} writes no premium, so its retention changes nothing.")
    return np.eye(len(names))[[line]]
