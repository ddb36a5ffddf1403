"""Who consumes the BSCR: a cost game between modules, sub-modules, lines or asset classes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.capital.allocation import CapitalSplit, Cost, allocate
from alm_engine.compute.cache import cached
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.results import Projection
from alm_engine.solvency.aggregation import (
    LABELS,
    MODULES,
    aggregate,
    basic_scr,
    combine_sub_modules,
)
from alm_engine.solvency.company import AssetExposures, company_charges
from alm_engine.solvency.rules import Rules, rule_set
from alm_engine.solvency.section import Solvency
from alm_engine.solvency.underwriting import Business, LineExposures, LineTerms, underwriting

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
    modules = plan.capital.requirement.modules
    return {name: float(amount[0, year]) for name, amount in modules.items()}


def by_module(rules: Rules, amounts: dict[str, float]) -> CapitalSplit:
    players = tuple(LABELS[name] for name in amounts)
    return allocate(players, lambda present: basic_scr(rules, _weighted(amounts, present)))


def sub_module_cost(rules: Rules, amounts: dict[str, float], rates_fall: bool) -> Cost:
    """The company's interest shock, and so its market matrix, holds in every coalition."""

    def cost(present: Floats) -> Floats:
        charges = _weighted(amounts, present)
        return basic_scr(rules, combine_sub_modules(rules, charges, np.array(rates_fall)))

    return cost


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
        lines = _map_lines(plan.liabilities.lines, lambda amount: amount[:, 0, year])
        assets = AssetExposures(*(amount[0, year] for amount in plan.exposures))
        names = None if by == "asset_class" else tuple(model.liabilities.names)
        table = None if by == "line" else model.classes
        split, keys = _by_owner(model.solvency, plan.liabilities.terms, lines, assets, names, table)
    return Consumption(split, keys, "BSCR", f"at the end of {plan.years[year]}")


@cached
def _by_owner(
    solvency: Solvency,
    terms: LineTerms,
    lines: LineExposures,
    assets: AssetExposures,
    line_names: tuple[str, ...] | None,
    table: AssetClasses | None,
) -> tuple[CapitalSplit, tuple[str, ...]]:
    """The whole formula on what each coalition owns of the (line,) and (class,) amounts.

    Lines play first, then the classes held. A side whose names are None is one player.
    """
    rules, size, count = rule_set(solvency.rules), np.abs(assets.value), len(lines.net[0])
    # (line or class, player): 1 where the player owns the item.
    insurers, investors = np.ones((count, 1)), np.ones((size.size, 1))
    # A class of the user's may have taken the usual key.
    players = {"line:all" if "insurance" in (table or ()) else "insurance": "Insurance business"}
    if line_names:
        insurers, players = np.eye(count), {f"line:{name}": name for name in line_names}
    if table:
        held = np.flatnonzero(size > 1e-9 * size.sum())  # rebalancing leaves rounding dust in cash
        investors = np.eye(size.size)[:, held]
        players |= {table.names[i]: table.rows[i].label for i in held}
    else:
        players["investments"] = "Investments"
    # Added up by player first, so that a coalition's cost does not grow with the table of classes.
    owned, squares = np.array(assets) @ investors, assets.concentration**2 @ investors

    def cost(present: Floats) -> Floats:
        insuring, investing = np.split(present, [insurers.shape[1]])
        written = insurers @ insuring
        kept = _map_lines(lines, lambda amount: amount[:, None] * written)
        invested = AssetExposures(*(owned @ investing)[..., None])
        invested = invested._replace(concentration=np.sqrt(squares @ investing**2)[:, None])
        risks = underwriting(rules, solvency, terms, kept)
        return aggregate(rules, company_charges(risks, invested)).bscr

    return allocate(tuple(players.values()), cost), tuple(players)


def _map_lines(lines: LineExposures, change: Callable[[Floats], Floats]) -> LineExposures:
    net, gross = (Business(*map(change, side)) for side in (lines.net, lines.gross))
    return LineExposures(net, gross, *map(change, lines[2:]))


def _weighted(amounts: dict[str, float], present: Floats) -> dict[str, Floats]:
    return {name: amounts[name] * row for name, row in zip(amounts, present, strict=True)}
