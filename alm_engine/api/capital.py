"""Who consumes the capital, the risk budgets and the optimiser."""

from typing import Any

from alm_engine.api.inputs import plan_model
from alm_engine.api.life import life_capital
from alm_engine.api.plan import run_plan
from alm_engine.assets.opening import adoption
from alm_engine.capital.budgets import Budgets, entered_budgets, plan_budgets
from alm_engine.capital.consumption import PLAYERS, Consumption, of_plan
from alm_engine.capital.life_funds import of_life_funds
from alm_engine.capital.optimise import Optimum, Outcome, optimum_of
from alm_engine.capital.section import EnteredAmounts
from alm_engine.errors import InputError, suggestion
from alm_engine.nonlife.plan.central import volume_factors
from alm_engine.solvency.aggregation import MODULES
from alm_engine.solvency.rules import rule_set
from alm_engine.study.document import Study


def consumption(study: Study, by: str = "module", **replaced: float) -> Consumption:
    """The non-life company's BSCR in `capital.year`, or the life funds' opening SCR, shared out.

    `replaced` holds module amounts to use in place of the study's.
    """
    if by not in PLAYERS:
        raise InputError(f"Capital cannot be shared by '{by}'. {suggestion(by, PLAYERS)}")
    if by == "life_fund":
        return of_life_funds(life_capital(study))
    if study.capital.source == "plan" and not replaced:
        return of_plan(plan_model(study), run_plan(study), chosen_year(study), by)
    if by != "module":
        raise InputError("Entered amounts can be shared by module only.")
    return Consumption(risk_budgets(study, **replaced).allocation, MODULES, "BSCR", "as entered")


def usual_players(study: Study) -> str:
    """What `consumption` shares by, unless the user chooses."""
    life_only = study.has_life and not study.has_non_life
    return "life_fund" if life_only and study.capital.source == "plan" else "module"


def chosen_year(study: Study) -> int:
    if study.capital.year > study.plan.years:
        raise InputError(
            f"capital.year is {study.capital.year}, past the plan's last year, {study.plan.years}."
        )
    return study.capital.year


def risk_budgets(study: Study, **replaced: float) -> Budgets:
    if study.capital.source == "plan":
        plan, year = run_plan(study), chosen_year(study)
        return plan_budgets(plan_model(study), study.capital, plan, year, **replaced)
    rules = rule_set(study.solvency.rules)
    return entered_budgets(rules, study.capital, study.policy.target_coverage, **replaced)


def optimise(study: Study) -> Optimum:
    """Always on the plan's modules in year 1, whatever `capital.source` and `capital.year` say."""
    unread = {"source": "plan", "year": 1, "entered": EnteredAmounts()}
    return optimum_of(plan_model(study), study.capital.model_copy(update=unread))


def adopt_outcome(study: Study, outcome: Outcome) -> dict[str, Any]:
    """The changes to the study that make the outcome its central plan."""
    weights = dict(zip(study.asset_classes.names, outcome.weights.tolist(), strict=True))
    factors = volume_factors(plan_model(study), outcome.premium[None])[0].tolist()
    settings = zip(study.liabilities.lines, factors, outcome.retention.tolist(), strict=True)
    lines = [
        line.changed(volume_change=(1 + line.volume_change) * factor - 1).with_retention(retention)
        for line, factor, retention in settings
    ]
    return {**adoption(study.company, weights), "liabilities.lines": tuple(lines)}
