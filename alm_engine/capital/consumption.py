"""Who consumes a study's capital."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from alm_engine.assets.section import ASSET_CLASSES, CLASS_LABELS
from alm_engine.capital.allocation import CapitalSplit, allocate
from alm_engine.capital.games import (
    Exposures,
    company_cost,
    map_lines,
    module_cost,
)
from alm_engine.compute.cache import cached
from alm_engine.nonlife.plan.results import Projection
from alm_engine.solvency.aggregation import LABELS
from alm_engine.solvency.company import AssetExposures
from alm_engine.solvency.rules import Rules, rule_set
from alm_engine.solvency.section import Solvency

Players = Literal["module", "sub_module", "line", "asset_class", "line_and_class", "life_fund"]
PLAYERS: dict[Players, str] = {
    "module": "Module",
    "sub_module": "Sub-module",
    "line": "Line",
    "asset_class": "Asset class",
    "line_and_class": "Line and asset class",
    "life_fund": "Life fund",
}


@dataclass(frozen=True)
class Consumption:
    """`allocation.players` are names for people, and `keys` the same players for programs."""

    allocation: CapitalSplit
    keys: tuple[str, ...]
    measure: str  # "BSCR" or "SCR"
    date: str  # which figures these are, such as "at the end of 2026"
    error: float = 0.0  # Monte Carlo standard error of a simulated total

    def by_key(self, method: str) -> dict[str, float]:
        return dict(zip(self.keys, self.allocation.amounts[method].tolist(), strict=True))


def modules_at(plan: Projection, year: int) -> dict[str, float]:
    return {
        name: float(amount[0, year]) for name, amount in plan.capital.requirement.modules.items()
    }


def exposures_at(plan: Projection, year: int) -> Exposures:
    return Exposures(
        plan.liabilities.terms,
        map_lines(plan.liabilities.lines, lambda amount: amount[:, 0, year]),
        AssetExposures(*(amount[0, year] for amount in plan.exposures)),
    )


def by_module(rules: Rules, amounts: dict[str, float]) -> CapitalSplit:
    return allocate(tuple(LABELS[name] for name in amounts), module_cost(rules, amounts))


@cached
def by_owner(
    solvency: Solvency,
    company: Exposures,
    line_names: tuple[str, ...],
    each_line: bool,
    each_class: bool,
) -> tuple[CapitalSplit, tuple[str, ...]]:
    """Lines first, then the classes held. A side that is not split is one player."""
    size = np.abs(company.assets.value)
    held = np.flatnonzero(size > 1e-9 * size.sum())  # rebalancing leaves rounding dust in cash
    lines = np.eye(len(line_names)) if each_line else np.ones((len(line_names), 1))
    classes = np.eye(len(ASSET_CLASSES))[:, held]
    names = line_names if each_line else ("Insurance business",)
    keys = tuple(f"line:{name}" for name in line_names) if each_line else ("insurance",)
    if each_class:
        keys += tuple(ASSET_CLASSES[i] for i in held)
        names += tuple(CLASS_LABELS[ASSET_CLASSES[i]] for i in held)
    else:
        classes = np.ones((len(ASSET_CLASSES), 1))
        keys, names = (*keys, "investments"), (*names, "Investments")
    cost = company_cost(
        rule_set(solvency.rules),
        solvency,
        company,
        np.pad(lines, ((0, 0), (0, classes.shape[1]))),
        np.pad(classes, ((0, 0), (lines.shape[1], 0))),
    )
    return allocate(names, cost), keys
