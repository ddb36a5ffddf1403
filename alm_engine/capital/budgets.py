"""From the target coverage to a BSCR envelope, and from the envelope to a budget by module."""

from collections.abc import Callable
from dataclasses import dataclass

from scipy.optimize import brentq

from alm_engine.capital.allocation import CapitalSplit
from alm_engine.capital.consumption import by_module, modules_at
from alm_engine.capital.section import Capital
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.results import Projection
from alm_engine.solvency.aggregation import MODULES, Charges, aggregate, basic_scr, tax_capacity
from alm_engine.solvency.own_funds import eligible_funds
from alm_engine.solvency.rules import Rules, rule_set

# For any BSCR, the company's SCR and eligible own funds, all else staying as it is.
Position = Callable[[float], tuple[float, float]]


@dataclass(frozen=True)
class Budgets:
    modules: dict[str, float]  # each on its own, as they stand
    budgets: dict[str, float]  # the same measure; together they aggregate to the envelope
    allocation: CapitalSplit  # of the BSCR, by module
    scr: float
    own_funds: float
    envelope: float
    scr_at_envelope: float
    coverage_at_envelope: float

    @property
    def coverage(self) -> float:
        return self.own_funds / max(self.scr, 1.0)

    @property
    def over_budget(self) -> list[str]:
        return [name for name in MODULES if self.modules[name] > self.budgets[name] * (1 + 1e-9)]


def plan_budgets(
    model: PlanModel, capital: Capital, plan: Projection, year: int, **replaced: float
) -> Budgets:
    """`replaced` holds module amounts to use in place of the plan's."""
    rules, solvency = rule_set(model.solvency.rules), model.solvency
    deferred_tax = plan.deferred_tax[0, year]

    def position(bscr: float) -> tuple[float, float]:
        # A single charge is its own BSCR.
        scr = aggregate(
            rules,
            Charges(premium_reserve=bscr),
            operational=plan.liabilities.underwriting.operational[0, year],
            tax_rate=model.company.tax_rate,
            tax_capacity=tax_capacity(solvency, deferred_tax),
        ).scr
        basic = plan.basic_own_funds[0, year]
        funds = eligible_funds(rules, solvency.tiers, basic, scr, 0.0, -deferred_tax)
        return float(scr), float(funds.for_scr)

    modules = modules_at(plan, year) | replaced
    return _budgets(rules, capital, modules, position, model.policy.target_coverage)


def module_budgets(rules: Rules, key: dict[str, float], envelope: float) -> dict[str, float]:
    """Stand-alone amounts in the proportions of `key` that aggregate to the envelope."""
    aggregated = float(basic_scr(rules, key))
    if not aggregated:
        return dict.fromkeys(key, 0.0)
    return {name: share * envelope / aggregated for name, share in key.items()}


def envelope_for(position: Position, target: float) -> float:
    """The largest BSCR at which own funds cover the SCR `target` times; 0 if there is none."""

    def surplus(bscr: float) -> float:
        scr, own_funds = position(bscr)
        return own_funds - target * scr

    # One euro, not none: with no SCR the tier limits let no subordinated debt count.
    if surplus(1.0) <= 0:
        return 0.0
    ceiling = 2 * max(position(1.0)[1], 1.0)
    while surplus(ceiling) > 0:
        ceiling *= 4
    return float(brentq(surplus, 1.0, ceiling, rtol=1e-13))


def entered_budgets(rules: Rules, capital: Capital, target: float, **replaced: float) -> Budgets:
    entered = capital.entered

    def position(bscr: float) -> tuple[float, float]:
        return max(bscr + entered.operational - entered.adjustments, 0), entered.own_funds

    modules = {name: getattr(entered, name) for name in MODULES} | replaced
    return _budgets(rules, capital, modules, position, target)


def _budgets(
    rules: Rules, capital: Capital, modules: dict[str, float], position: Position, target: float
) -> Budgets:
    shared = by_module(rules, modules)
    key = dict(zip(modules, shared.amounts[capital.budget_key].tolist(), strict=True))
    envelope = capital.target_bscr or envelope_for(position, target)
    budgets = module_budgets(rules, key, envelope)
    scr, funds = position(envelope)
    coverage = funds / max(scr, 1.0)
    return Budgets(modules, budgets, shared, *position(shared.total), envelope, scr, coverage)
