"""The asset-only allocation."""

from collections.abc import Sequence

import numpy as np

from alm_engine.allocation.constraints import Constraints
from alm_engine.allocation.generated import simulated_returns
from alm_engine.allocation.market_scr import AssetScr
from alm_engine.allocation.measures import Risk
from alm_engine.allocation.picks import Allocation, Problem, solve
from alm_engine.allocation.robustness import EstimationRisk, estimation_risk_of
from alm_engine.allocation.section import MAX_OBSERVATIONS, GeneratedClass, SourceClass
from alm_engine.allocation.statistics import require_independent
from alm_engine.allocation.typed import typed_returns
from alm_engine.allocation.universe import (
    Universe,
    _historical_returns,
    _require_known_groups,
    _require_length,
)
from alm_engine.arrays import Floats
from alm_engine.assets.ladder import (
    MATURITIES,
    RUNGS_PER_YEAR,
    opening_ladder,
    opening_linker_duration,
)
from alm_engine.assets.section import ASSET_CLASSES, CLASS_LABELS, CREDIT_RATINGS
from alm_engine.compute.streams import Simulation
from alm_engine.errors import InputError
from alm_engine.market.calibration.periods import ADJECTIVES, PER_YEAR, Period
from alm_engine.solvency.interest import shocked_discount
from alm_engine.solvency.market import equity_charges, equity_shocks, spread_shock
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.section import CREDIT_STEPS
from alm_engine.study.document import Study


def generated_returns(study: Study, period: Period) -> Floats:
    """`(scenario, class)` in the order of ASSET_CLASSES; the bonds are the company's, held."""
    if PER_YEAR[period] > 12:
        raise InputError(
            f"The generator has no {ADJECTIVES[period]} returns. Choose a month or longer."
        )
    discount = study.market.curve.discount(MATURITIES)
    ladder = opening_ladder(study.company, discount).market_value
    linker = opening_linker_duration(study.company, discount)
    market, simulation = study.market, study.simulation
    if not market.imported.drives("real_world"):
        # An optimiser chases any noise in the means, and Sobol points leave almost none.
        market = market.model_copy(update={"sampling": "sobol"})
        simulation = Simulation(scenarios=study.portfolio.draws, seed=simulation.seed)
    return simulated_returns(
        study.asset_classes, market, simulation, PER_YEAR[period], ladder, linker
    )


def asset_scr(study: Study, classes: Universe) -> AssetScr:
    solvency, rules = study.solvency, rule_set(study.solvency.rules)
    share = dict(zip(ASSET_CLASSES, classes.mapping.T, strict=True))
    credit, years = sum(share[name] for name in CREDIT_RATINGS), study.market.credit.maturity
    discount = study.market.curve.discount(MATURITIES)
    linker = round(opening_linker_duration(study.company, discount) * RUNGS_PER_YEAR)
    ladder = opening_ladder(study.company, discount).market_value
    # The shocks apply to the basic curve; the volatility adjustment stays as it is.
    basic = study.market.curve.basic().discount(MATURITIES)
    up, down = (
        share["bonds"] * (ladder @ loss)
        + share["linkers"] * loss[linker]
        + credit * loss[years * RUNGS_PER_YEAR]
        for loss in 1 - np.array(shocked_discount(rules, basic, RUNGS_PER_YEAR)) / basic
    )
    listed = equity_shocks(rules, solvency)
    unlisted = equity_charges(rules, solvency.symmetric_adjustment, type2=1.0)
    type1, type2 = share["equity"] * np.where(
        classes.unlisted, *np.array([unlisted, listed])[..., None]
    )
    foreign = solvency.foreign_equity * share["equity"] + solvency.foreign_bonds * credit
    spreads = [
        share[name] * spread_shock(rules, CREDIT_STEPS[rating], years)
        for name, rating in CREDIT_RATINGS.items()
    ]
    losses = {
        "interest_up": up,
        "interest_down": down,
        "equity_type1": type1,
        "equity_type2": type2,
        "property": rules.market.property * share["property"],
        "spread": np.sum(spreads, axis=0),
        "currency": rules.market.currency * foreign,
    }
    return AssetScr(solvency.rules, losses)


def universe(study: Study) -> Universe:
    section = study.portfolio
    classes = holdings(study)
    keys = names = tuple(item.name for item in classes)
    if section.source == "scenarios":
        keys = tuple(item.alm_class for item in classes)
        returns = generated_returns(study, section.period)[
            :, [ASSET_CLASSES.index(k) for k in keys]
        ]
    elif section.source == "typed":
        returns = typed_returns(section.typed, section.period, study.simulation.seed)
    else:
        returns = _historical_returns(section.history, section.period)
    _require_length(section, *returns.shape)
    require_independent(np.cov(returns.T), names)
    _require_known_groups(section, classes)
    mapping = np.zeros((len(classes), len(ASSET_CLASSES)))
    for row, item in zip(mapping, classes, strict=True):
        row[ASSET_CLASSES.index(item.alm_class)] += item.alm_share
        row[ASSET_CLASSES.index(item.alm_rest)] += 1 - item.alm_share
    today, lower, upper = np.array([(c.weight, c.minimum, c.maximum) for c in classes]).T.copy()
    return Universe(
        keys=keys,
        names=names,
        returns=np.ascontiguousarray(returns),
        period=section.period,
        today=today,
        lower=lower,
        upper=upper,
        groups=tuple(item.group for item in classes),
        mapping=mapping,
        unlisted=np.array([item.unlisted for item in classes]),
        simulated=section.source == "scenarios",
    )


def holdings(study: Study) -> Sequence[SourceClass]:
    """The classes of the study's source of returns."""
    section = study.portfolio
    if section.source != "scenarios":
        return section.typed.classes if section.source == "typed" else section.history.classes
    listed = {item.asset_class: item for item in section.generated}
    classes = [
        SourceClass(
            name=CLASS_LABELS[key],
            weight=weight,
            alm_class=key,
            **listed.get(key, GeneratedClass(asset_class=key)).model_dump(exclude={"asset_class"}),
        )
        for key, weight in zip(
            ASSET_CLASSES, study.company.weights.vector(study.asset_classes), strict=True
        )
        if weight > 0 or key in listed
    ]
    if len(classes) < 2:
        raise InputError("There is one class only. Add another to portfolio.generated.")
    return classes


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
