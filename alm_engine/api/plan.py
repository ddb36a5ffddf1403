"""The business plan, its simulation and its stresses."""

from alm_engine.api.inputs import plan_model
from alm_engine.errors import InputError, suggestion
from alm_engine.nonlife.plan.central import central_plan
from alm_engine.nonlife.plan.distribution import Distribution, simulated_plan
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.reform import Reform, reform_of
from alm_engine.nonlife.plan.results import Projection
from alm_engine.nonlife.plan.reverse import REVERSE_SHOCKS, ReverseStress, solve_reverse
from alm_engine.nonlife.plan.stresses import Stresses, stressed_plans
from alm_engine.shock import Shock
from alm_engine.study.document import Study
from alm_engine.study.shocks import shocked


def run_plan(study: Study) -> Projection:
    """The central plan: one case, from the opening year to the last."""
    return central_plan(plan_model(study), study.plan.years)


def opening_coverage(study: Study) -> float:
    return float(central_plan(plan_model(study), 0).coverage[0, 0])


def simulate_plan(study: Study) -> Distribution:
    return simulated_plan(plan_model(study), study.simulation)


def compare_rules(study: Study) -> Reform:
    """Each rule set applies to every year of the plan, whatever the study's own."""
    studies = [study.with_values({"solvency.rules": name}) for name in ("2026", "2027")]
    return reform_of(*map(plan_model, studies))


def reverse_stress(study: Study, shock: str = "loss_ratio") -> ReverseStress:
    """Each shock strikes in one year, and the limit is tested at the end of that year."""
    if shock not in REVERSE_SHOCKS:
        raise InputError(f"There is no shock '{shock}'. {suggestion(shock, REVERSE_SHOCKS)}")
    return solve_reverse(plan_model(study), REVERSE_SHOCKS[shock])


def run_stresses(study: Study) -> Stresses:
    """The study's stresses, less any that falls after the plan."""
    model = plan_model(study)
    within = tuple(stress for stress in study.plan.stresses if stress.year <= study.plan.years)
    today = tuple(_model_after(study, stress) for stress in within if not stress.year)
    return stressed_plans(model, within, today)


def _model_after(study: Study, stress: Shock) -> PlanModel:
    try:
        return plan_model(shocked(study, stress))
    except InputError as error:
        raise InputError(f"The stress '{stress.name}' cannot be run. {error}") from None
