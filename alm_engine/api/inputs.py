"""What each model reads from a Study."""

from alm_engine.assets.opening import held_weights
from alm_engine.assets.section import ASSET_CLASSES, Shares, Weights
from alm_engine.life.basis import Basis
from alm_engine.life.section import Life
from alm_engine.nonlife.fund.paths import FundModel
from alm_engine.nonlife.plan.projection import PlanModel
from alm_engine.solvency.extrapolation import regulatory_curve
from alm_engine.solvency.rules import rule_set
from alm_engine.study.document import Study


def plan_model(study: Study) -> PlanModel:
    # Without the stresses, so that editing one leaves the other results in the cache.
    plan = study.plan.model_copy(update={"stresses": ()})
    curve = regulatory_curve(rule_set(study.solvency.rules), study.solvency, study.market.curve)
    market = study.market.model_copy(update={"curve": curve})
    use_reserve = study.fund.capitalisation_reserve
    return PlanModel(market, study.liabilities, study.company, study.solvency, plan, use_reserve)


def fund_model(study: Study) -> FundModel:
    solvency = study.solvency if study.fund.cost_of_capital else None
    # Every allocation starts from the opening accounts, so adopting one keeps the cached sweep.
    held = dict(zip(ASSET_CLASSES, held_weights(study.company).tolist(), strict=True))
    company = study.company.model_copy(update={"weights": Weights(**held), "held": Shares()})
    market = plan_model(study).market  # on the curve that the rule set prescribes
    return FundModel(market, study.liabilities, company, study.fund, solvency)


def life_basis(study: Study) -> Basis:
    """Without the sections that one analysis alone reads, which would spoil the cache."""
    apart = ("outlook", "allocations", "nested", "hedge")
    life = study.life.model_copy(update={name: Life.model_fields[name].default for name in apart})
    return Basis(life, study.market, study.solvency, study.simulation, study.company.tax_rate)
