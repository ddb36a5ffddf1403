"""The asset-only allocation."""

from collections.abc import Mapping, Sequence
from typing import Any

from alm_engine.allocation.constraints import Constraints
from alm_engine.allocation.generated import GeneratedReturns, simulated_returns
from alm_engine.allocation.importing import typed_like
from alm_engine.allocation.market_scr import AssetScr, asset_scr_of
from alm_engine.allocation.measures import Risk
from alm_engine.allocation.picks import Allocation, Problem, solve
from alm_engine.allocation.robustness import EstimationRisk, estimation_risk_of
from alm_engine.allocation.section import MAX_OBSERVATIONS, SourceClass
from alm_engine.allocation.typed import typed_returns
from alm_engine.allocation.universe import (
    Universe,
    generated_classes,
    historical_returns,
    universe_of,
)
from alm_engine.api.inputs import company_today
from alm_engine.arrays import Floats
from alm_engine.assets.by_class import Weights
from alm_engine.assets.ladder import MATURITIES, opening_ladder, opening_linker_duration
from alm_engine.assets.opening import current_weights
from alm_engine.assets.section import Company
from alm_engine.errors import InputError
from alm_engine.market.calibration.periods import PER_YEAR, Period
from alm_engine.study.document import Study


def invests_life_fund(study: Study) -> bool:
    """Whether today's holdings are the life fund's, for want of a company's."""
    return study.has_life and not study.company.weights.total


def _investor(study: Study) -> Company:
    if not invests_life_fund(study):
        return company_today(study)
    from alm_engine.api.life import life_opening  # The life model is loaded only when it is used.

    weights = Weights.of(study.asset_classes, life_opening(study).target)
    return study.company.model_copy(update={"weights": weights, "bonds": study.life.assets.bonds})


def _generated(study: Study) -> list[SourceClass]:
    company, classes = _investor(study), study.asset_classes
    return generated_classes(study.portfolio, classes, current_weights(company, classes))


def generated_returns(study: Study, period: Period, keys: Sequence[str]) -> Floats:
    """(scenario, key)"""
    company, discount = _investor(study), study.market.curve.discount(MATURITIES)
    ladder = opening_ladder(company, discount).market_value
    linker = opening_linker_duration(company, discount)
    model = GeneratedReturns(study.asset_classes, tuple(keys), study.market, period, ladder, linker)
    return simulated_returns(model, study.simulation, study.portfolio.draws)


def typed_start(study: Study) -> Mapping[str, Any]:
    """The changes that fill the typed assumptions from the generator."""
    members = _generated(study)
    keys = [item.alm_class for item in members]
    return typed_like(members, generated_returns(study, study.portfolio.typed.period, keys))


def asset_scr(study: Study, classes: Universe) -> AssetScr:
    investor = _investor(study)
    return asset_scr_of(classes, study.asset_classes, investor, study.market, study.solvency)


def universe(study: Study) -> Universe:
    section = study.portfolio
    members: Sequence[SourceClass]
    if section.source == "typed":
        members = section.typed.classes
        returns = typed_returns(section.typed, section.period, study.simulation.seed)
    elif section.source == "history":
        members = section.history.classes
        returns = historical_returns(section.history, section.period)
    else:
        members = _generated(study)
        if not any(item.weight for item in members):
            raise InputError(
                "The study holds no investments to start from. Give company.weights, or take the "
                "returns from typed assumptions or from a history."
            )
        returns = generated_returns(study, section.period, [item.alm_class for item in members])
    return universe_of(section, study.asset_classes, members, returns)


def problem_of(study: Study) -> Problem:
    section, classes = study.portfolio, universe(study)
    constraints = Constraints(
        today=classes.today,
        lower=classes.lower,
        upper=classes.upper,
        turnover=section.turnover,
        groups=section.groups,
        class_groups=classes.groups,
        scr_cap=section.scr_cap,
        market_scr=asset_scr(study, classes) if section.scr_cap < 1 else None,
    )
    risk = Risk(section.measure, section.confidence)
    return Problem(classes, constraints, risk, section.step, section.max_allocations)


def allocate(study: Study) -> Allocation:
    return solve(problem_of(study))


def estimation_risk(study: Study) -> EstimationRisk:
    section, problem = study.portfolio, problem_of(study)
    observations = len(problem.universe.returns)
    if section.source != "history":
        observations = min(section.estimation_years * PER_YEAR[section.period], MAX_OBSERVATIONS)
    return estimation_risk_of(problem, observations, section.resamples, study.simulation.seed)
