"""The capital allocation choices of a Study."""

from typing import Any, Literal, Self, get_args

from pydantic import model_validator

from alm_engine.assets.by_class import Shares
from alm_engine.assets.classes import built_in
from alm_engine.section import Section, param

Method = Literal["shapley", "euler", "marginal", "proportional"]
METHODS: tuple[Method, ...] = get_args(Method)
Criterion = Literal["result", "result_over_scr", "least_scr"]
RetentionRule = Literal["fixed", "one_line", "each_line", "common"]
LARGEST_AMOUNT = 1e13
_USUAL_MOST = {
    "bonds": 1.0,
    "linkers": 0.15,
    "equity": 0.2,
    "property": 0.15,
    "corporate": 0.25,
    "corporate_bbb": 0.1,
    "high_yield": 0.03,
    "cash": 0.15,
}


def _module(default: float, title: str) -> float:
    about = f"{title} module on its own, before diversification."
    return param(default, title, "€m", 0, LARGEST_AMOUNT, about=about)


class EnteredAmounts(Section):
    """Figures from the user's own systems."""

    market: float = _module(0.0, "Market")
    default: float = _module(0.0, "Default")
    life: float = _module(0.0, "Life")
    health: float = _module(0.0, "Health")
    non_life: float = _module(0.0, "Non-life")
    operational: float = param(0.0, "Operational", "€m", 0, LARGEST_AMOUNT)
    """Operational risk charge."""
    adjustments: float = param(0.0, "Loss absorption", "€m", 0, LARGEST_AMOUNT)
    """Relief from technical provisions and deferred tax, taken as fixed."""
    own_funds: float = param(0.0, "Own funds", "€m", 0, LARGEST_AMOUNT)
    """Own funds eligible to cover the SCR."""


class StatedBounds(Shares):
    """A class that is left out has no bound, which is not a bound of zero."""

    @classmethod
    def _read(cls, values: dict[str, Any]) -> dict[str, Any]:
        return values


class AssetLever(Section):
    optimise: bool = param(True, "Asset mix")
    """Let the optimiser change the asset allocation."""
    least: Shares = param(Shares.model_validate({"bonds": 0.4}), "Least weights")
    """Lower bound of each class."""
    most: StatedBounds = param(StatedBounds.model_validate(_USUAL_MOST), "Greatest weights")
    """Upper bound of each class; one that is left out may be kept or sold, but not bought."""

    @model_validator(mode="after")
    def _bounds_leave_room(self) -> Self:
        for key, most in self.most:
            if self.least[key] > most:
                label = built_in()[key].label if key in built_in() else key
                raise ValueError(f"the least weight of {label} is above its greatest weight")
        if (total := self.least.total) > 1 + 1e-9:
            raise ValueError(f"the least weights add up to {total * 100:g}%, above 100%")
        if (total := self.most.total) < 1 - 1e-9:
            raise ValueError(f"the greatest weights add up to {total * 100:g}%, below 100%")
        return self


class PremiumLever(Section):
    optimise: bool = param(True, "Premium mix")
    """Let the optimiser share next year's total premium among the lines."""
    least: float = param(0.85, "Least premium", "%", 0.05, 1)
    """Lower bound, against each line's plan."""
    most: float = param(1.15, "Greatest premium", "%", 1, 5)
    """Upper bound, against each line's plan."""
    steps: int = param(40, "Premium steps", "count", 1, 200)
    """Equal parts in which the grid shares out the premium above the lower bounds."""


class RetentionLever(Section):
    rule: RetentionRule = param("each_line", "Retentions", french="taux de rétention")
    """Leave the quota shares alone, or set that of one line, of each line, or one common rate."""
    line: str = param("", "Line")
    """The one line to set; left empty, that with the most premium."""
    least: float = param(0.5, "Least retention", "%", 0.05, 1)
    """Lower bound of the share kept."""
    most: float = param(1.0, "Greatest retention", "%", 0.05, 1)
    """Upper bound of the share kept."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.least > self.most:
            raise ValueError("the least retention is above the greatest")
        return self


class Optimiser(Section):
    criterion: Criterion = param("result", "Criterion")
    """The most result, the most result over SCR, or the least SCR."""
    result_basis: Literal["accounts", "economic"] = param("economic", "Result")
    """The growth of own funds before dividend, or the net result of the accounts without the
    one-off gains of rearranging the assets."""
    jointly: bool = param(False, "Jointly")
    """Move all levers together, not assets, then premium, then retentions."""
    budgets: tuple[Literal["market", "default", "health", "non_life"], ...] = param(
        ("market", "health", "non_life"), "Budgets to keep"
    )
    """The modules held to their budgets; the target coverage always holds."""
    assets: AssetLever = param(AssetLever(), "Asset mix")
    """Room to move the allocation."""
    premium: PremiumLever = param(PremiumLever(), "Premium mix")
    """Room to move the premium."""
    retention: RetentionLever = param(RetentionLever(), "Retentions")
    """Room to move the cessions."""


class Capital(Section):
    source: Literal["plan", "entered"] = param("plan", "Module amounts")
    """Take the modules from the plan, or from the amounts entered."""
    entered: EnteredAmounts = param(EnteredAmounts(), "Entered amounts")
    """Your own figures."""
    year: int = param(1, "Plan year", "count", 0, 10)
    """The year end whose capital is shared out; 0 is the opening."""
    target_bscr: float = param(0.0, "Entered BSCR envelope", "€m", 0, LARGEST_AMOUNT)
    """The BSCR to share out; 0 derives it from the target coverage."""
    budget_key: Method = param("shapley", "Budget key")
    """The allocation whose proportions the budgets follow."""
    optimiser: Optimiser = param(Optimiser(), "Optimiser")
    """What to improve, and what may move."""
