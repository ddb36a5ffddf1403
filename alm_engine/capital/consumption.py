"""Who consumes a study's capital."""

from dataclasses import dataclass

import numpy as np

from alm_engine.assets.classes import AssetClasses
from alm_engine.capital.allocation import CapitalSplit, allocate
from alm_engine.capital.games import (
    Exposures,
    company_cost,
    map_lines,
    module_cost,
    sub_module_cost,
)
from alm_engine.compute.cache import cached
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.results import Projection
from alm_engine.solvency.aggregation import LABELS, MODULES
from alm_engine.solvency.company import AssetExposures
from alm_engine.solvency.rules import Rules, rule_set
from alm_engine.solvency.section import Solvency

PLAYERS: dict[str, str] = {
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


def by_module(rules: Rules, amounts: dict[str, float]) -> CapitalSplit:
    return allocate(tuple(LABELS[name] for name in amounts), module_cost(rules, amounts))


def of_plan(model: PlanModel, plan: Projection, year: int, by: str) -> Consumption:
    """The BSCR at the end of that year of the plan, shared among any `PLAYERS` but life funds."""
    rules, requirement = rule_set(model.solvency.rules), plan.capital.requirement
    keys: tuple[str, ...]
    if by == "module":
        split, keys = by_module(rules, modules_at(plan, year)), MODULES
    elif by == "sub_module":
        charges = {name: float(amount[0, year]) for name, amount in requirement.sub_modules.items()}
        charges = {name: x for name, x in charges.items() if x > 0} or {"premium_reserve": 0.0}
        cost = sub_module_cost(rules, charges, bool(requirement.rates_fall[0, year]))
        split, keys = allocate(tuple(LABELS[name] for name in charges), cost), tuple(charges)
    else:
        company = Exposures(
            plan.liabilities.terms,
            map_lines(plan.liabilities.lines, lambda amount: amount[:, 0, year]),
            AssetExposures(*(amount[0, year] for amount in plan.exposures)),
        )
        lines = None if by == "asset_class" else tuple(model.liabilities.names)
        classes = None if by == "line" else model.classes
        split, keys = _by_owner(model.solvency, company, lines, classes)
    return Consumption(split, keys, "BSCR", f"at the end of {plan.years[year]}")


@cached
def _by_owner(
    solvency: Solvency,
    company: Exposures,
    line_names: tuple[str, ...] | None,
    table: AssetClasses | None,
) -> tuple[CapitalSplit, tuple[str, ...]]:
    """Lines first, then the classes held. A side that is given as None is one player."""
    size, count = np.abs(company.assets.value), len(company.lines.net[0])
    lines, classes = np.ones((count, 1)), np.ones((size.size, 1))
    # A class of the user's may have taken the usual key.
    players = {"line:all" if "insurance" in (table or ()) else "insurance": "Insurance business"}
    if line_names:
        lines, players = np.eye(count), {f"line:{name}": name for name in line_names}
    if table:
        held = np.flatnonzero(size > 1e-9 * size.sum())  # rebalancing leaves rounding dust in cash
        classes = np.eye(size.size)[:, held]
        players |= {table.names[i]: table.rows[i].label for i in held}
    else:
        players["investments"] = "Investments"
    cost = company_cost(solvency, company, lines, classes)
    return allocate(tuple(players.values()), cost), tuple(players)
