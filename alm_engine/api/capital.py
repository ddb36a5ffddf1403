"""Who consumes the capital, the risk budgets and the optimiser."""

from typing import Any

from alm_engine.api.inputs import plan_model
from alm_engine.api.life import life_capital
from alm_engine.api.plan import adopt_candidate, run_plan
from alm_engine.arrays import Floats
from alm_engine.capital.allocation import CapitalSplit, allocate
from alm_engine.capital.budgets import Budgets, budgets_of, entered_position, plan_position
from alm_engine.capital.consumption import (
    PLAYERS,
    Consumption,
    by_module,
    by_owner,
    exposures_at,
    modules_at,
)
from alm_engine.capital.games import sub_module_cost
from alm_engine.capital.life_funds import _NAMES, _scaled
from alm_engine.capital.optimise import Optimum, Outcome, optimum_of
from alm_engine.capital.section import EnteredAmounts
from alm_engine.compute import estimates
from alm_engine.errors import InputError, suggestion
from alm_engine.life.basis import FUNDS
from alm_engine.life.requirement import together
from alm_engine.nonlife.plan.central import Candidates
from alm_engine.solvency.aggregation import LABELS, MODULES
from alm_engine.solvency.rules import rule_set
from alm_engine.study.document import Study


def fund_allocation(study: Study) -> tuple[CapitalSplit, tuple[str, ...], float]:
    """The SCR, not the BSCR, since profit sharing absorbs losses in the euro fund only.

    Also gives the funds' keys and the standard error of the total.
    """
    capital = life_capital(study)

    def cost(present: Floats) -> Floats:
        parts = {fund: _scaled(capital.losses[fund], present[i]) for i, fund in enumerate(FUNDS)}
        return together(parts).requirement(rule_set(capital.rules), capital.tax_relief).scr

    error = float(estimates.mean(capital.scr_samples, capital.revaluation.groups).error)
    return allocate(tuple(_NAMES[fund] for fund in FUNDS), cost), tuple(FUNDS), error


def consumption(study: Study, by: str = "module") -> Consumption:
    """The non-life company's BSCR in `capital.year`, or the life funds' opening SCR, shared out."""
    if by not in PLAYERS:
        raise InputError(f"Capital cannot be shared by '{by}'. {suggestion(by, PLAYERS)}")
    rules = rule_set(study.solvency.rules)
    if by == "life_fund":
        from alm_engine.api.capital import fund_allocation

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


def chosen_year(study: Study) -> int:
    if study.capital.year > study.plan.years:
        raise InputError(
            f"capital.year is {study.capital.year}, past the plan's last year, {study.plan.years}."
        )
    return study.capital.year


def risk_budgets(study: Study, replaced: dict[str, float] | None = None) -> Budgets:
    """`replaced` holds module amounts to use in place of the study's."""
    capital, entered = study.capital, study.capital.entered
    if capital.source == "plan":
        plan, year = run_plan(study), chosen_year(study)
        modules, position = modules_at(plan, year), plan_position(plan_model(study), plan, year)
    else:
        modules = {name: getattr(entered, name) for name in MODULES}
        position = entered_position(entered)
    rules, target = rule_set(study.solvency.rules), study.policy.target_coverage
    return budgets_of(rules, capital, modules | (replaced or {}), position, target)


def optimise(study: Study) -> Optimum:
    """Always on the plan's modules in year 1, whatever `capital.source` and `capital.year` say."""
    unread = {"source": "plan", "year": 1, "entered": EnteredAmounts()}
    return optimum_of(plan_model(study), study.capital.model_copy(update=unread))


def adopt_outcome(study: Study, outcome: Outcome) -> dict[str, Any]:
    """The changes to the study that make the outcome its central plan."""
    chosen = (outcome.weights[None], outcome.premium[None], outcome.retention[None])
    return adopt_candidate(study, Candidates(*chosen))
