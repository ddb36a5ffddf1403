"""Who consumes a study's capital."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np

from alm_engine.assets.section import ASSET_CLASSES, CLASS_LABELS
from alm_engine.capital.allocation import Allocation, allocate
from alm_engine.capital.games import (
    Exposures,
    company_cost,
    map_lines,
    module_cost,
    sub_module_cost,
)
from alm_engine.compute.cache import cached
from alm_engine.errors import InputError, suggestion
from alm_engine.nonlife.plan.central import run_plan
from alm_engine.nonlife.plan.results import Projection
from alm_engine.solvency.aggregation import LABELS, MODULES
from alm_engine.solvency.company import AssetExposures
from alm_engine.solvency.rules import Rules, rule_set
from alm_engine.solvency.section import Solvency

if TYPE_CHECKING:
    from alm_engine.study.document import Study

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

    allocation: Allocation
    keys: tuple[str, ...]
    measure: str  # "BSCR" or "SCR"
    date: str  # which figures these are, such as "at the end of 2026"
    error: float = 0.0  # Monte Carlo standard error of a simulated total

    def by_key(self, method: str) -> dict[str, float]:
        return dict(zip(self.keys, self.allocation.amounts[method].tolist(), strict=True))


def consumption(study: "Study", by: str = "module") -> Consumption:
    """The non-life company's BSCR in `capital.year`, or the life funds' opening SCR, shared out."""
    if by not in PLAYERS:
        raise InputError(f"Capital cannot be shared by '{by}'. {suggestion(by, PLAYERS)}")
    rules = rule_set(study.solvency.rules)
    if by == "life_fund":
        from alm_engine.capital.life_funds import fund_allocation

        shared, keys, error = fund_allocation(study)
        return Consumption(shared, keys, "SCR", "at the opening", error)
    if study.capital.source == "entered":
        if by != "module":
            raise InputError("Entered amounts can be shared by module only.")
        amounts = {name: getattr(study.capital.entered, name) for name in MODULES}
        return Consumption(by_module(rules, amounts), MODULES, "BSCR", "as entered")
    plan, year = run_plan(study), chosen_year(study)
    date, requirement = f"at the end of {plan.years[year]}", plan.capital.requirement
    if by == "module":
        return Consumption(by_module(rules, modules_at(plan, year)), MODULES, "BSCR", date)
    if by == "sub_module":
        charges = {name: float(amount[0, year]) for name, amount in requirement.sub_modules.items()}
        charges = {name: x for name, x in charges.items() if x > 0} or {"premium_reserve": 0.0}
        cost = sub_module_cost(rules, charges, bool(requirement.rates_fall[0, year]))
        shared = allocate(tuple(LABELS[name] for name in charges), cost)
        return Consumption(shared, tuple(charges), "BSCR", date)
    shared, keys = by_owner(
        study.solvency,
        exposures_at(plan, year),
        tuple(study.liabilities.names),
        each_line=by != "asset_class",
        each_class=by != "line",
    )
    return Consumption(shared, keys, "BSCR", date)


def chosen_year(study: "Study") -> int:
    if study.capital.year > study.plan.years:
        raise InputError(
            f"capital.year is {study.capital.year}, past the plan's last year, {study.plan.years}."
        )
    return study.capital.year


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


def by_module(rules: Rules, amounts: dict[str, float]) -> Allocation:
    return allocate(tuple(LABELS[name] for name in amounts), module_cost(rules, amounts))


@cached
def by_owner(
    solvency: Solvency,
    company: Exposures,
    line_names: tuple[str, ...],
    each_line: bool,
    each_class: bool,
) -> tuple[Allocation, tuple[str, ...]]:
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
