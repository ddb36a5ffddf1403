"""The business plan, its simulation and its stresses."""

from typing import Any

from alm_engine.api.inputs import plan_model
from alm_engine.assets import opening
from alm_engine.claims.simulate import Steering
from alm_engine.errors import InputError, suggestion
from alm_engine.nonlife.plan.central import (
    MAX_CELLS,
    Candidates,
    central_markets,
    central_plan,
    expected_flows,
    most_cases,
    volume_factors,
)
from alm_engine.nonlife.plan.distribution import Distribution, simulated_plan
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.nonlife.plan.projection import project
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


def run_candidates(study: Study, candidates: Candidates, years: int = 1) -> Projection:
    """The central plan of each candidate over `years` (0 for the opening alone). Not cached."""
    model = plan_model(study)
    markets = central_markets(model, years)
    weights, premium, retention = candidates
    rows = max((len(part) for part in candidates if part is not None), default=1)
    limit = most_cases(model, years, MAX_CELLS)
    if rows > limit and (premium is not None or retention is not None):
        raise InputError(f"At most {limit:,} candidates can be projected at once, not {rows:,}.")
    steering = Steering(
        volume=None if premium is None else volume_factors(model, premium).T[..., None],
        retention=None if retention is None else retention.T[..., None],
    )
    return project(model, markets, expected_flows(model, markets, steering), weights)


def adopt_candidate(study: Study, candidate: Candidates) -> dict[str, Any]:
    """The changes to the study that make the first candidate its central plan."""
    changes: dict[str, Any] = {}
    if candidate.weights is not None:
        weights = dict(zip(study.asset_classes.names, candidate.weights[0].tolist(), strict=True))
        changes |= opening.adoption(study.company, weights)
    lines = list(study.liabilities.lines)
    if candidate.premium is not None:
        factors = volume_factors(plan_model(study), candidate.premium)[0].tolist()
        lines = [
            line.changed(volume_change=(1 + line.volume_change) * factor - 1)
            for line, factor in zip(lines, factors, strict=True)
        ]
    if candidate.retention is not None:
        rates = candidate.retention[0].tolist()
        lines = [line.with_retention(rate) for line, rate in zip(lines, rates, strict=True)]
    return changes | {"liabilities.lines": tuple(lines)}


def simulate_plan(study: Study) -> Distribution:
    return simulated_plan(plan_model(study), study.simulation)


def compare_rules(study: Study) -> Reform:
    """Each rule set applies to every year of the plan, whatever the study's own."""
    old, new = (
        plan_model(study.with_values({"solvency.rules": name})) for name in ("2026", "2027")
    )
    return reform_of(old, new)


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
