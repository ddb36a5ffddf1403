"""What each model reads from a Study. Leaving out the rest keeps its results in the cache."""

from alm_engine.assets.by_class import Weights
from alm_engine.assets.opening import held_weights
from alm_engine.assets.revaluation import at_market
from alm_engine.assets.section import Company
from alm_engine.errors import MissingBusiness
from alm_engine.life.basis import UNREAD_SOLVENCY, Basis
from alm_engine.life.section import Life
from alm_engine.nonlife.fund.paths import FundModel
from alm_engine.nonlife.plan.model import PlanModel
from alm_engine.solvency.extrapolation import regulatory_curve
from alm_engine.solvency.rules import rule_set
from alm_engine.study.document import Study


def require_non_life(study: Study) -> None:
    if not study.has_non_life:
        raise MissingBusiness(
            "The study has no non-life business. To add one, give liabilities.lines, "
            "company.equity and company.weights."
        )


def require_life(study: Study) -> None:
    if not study.has_life:
        raise MissingBusiness(
            "The study has no life business. To add one, give model points in life.savings or "
            "life.annuities, and their assets in life.assets.",
            life=True,
        )


def at_most(study: Study, scenarios: int) -> Study:
    """The study on the first scenarios of the same simulation."""
    return study.with_values({"simulation.scenarios": min(study.simulation.scenarios, scenarios)})


def company_today(study: Study) -> Company:
    """Every model takes the company from here, so that a shift of rates reprices its assets."""
    return at_market(study.company, study.asset_classes, study.market)


def plan_model(study: Study) -> PlanModel:
    require_non_life(study)
    curve = regulatory_curve(rule_set(study.solvency.rules), study.solvency, study.market.curve)
    return PlanModel(
        market=study.market.model_copy(update={"curve": curve}),
        liabilities=study.liabilities,
        company=company_today(study),
        classes=study.asset_classes,
        solvency=study.solvency,
        plan=study.plan.model_copy(update={"stresses": ()}),
        policy=study.policy,
        use_reserve=study.fund.capitalisation_reserve,
    )


def fund_model(study: Study) -> FundModel:
    plan = plan_model(study)
    policy = study.policy.under(study.policy.fund_rule)
    needs_scr = study.fund.cost_of_capital or policy.dividends == "solvency2"
    # Every allocation starts from the opening accounts, so adopting one keeps the cached sweep.
    opening = {"weights": held_weights(plan.company), "held": Weights()}
    return FundModel(
        market=plan.market,
        liabilities=plan.liabilities,
        company=plan.company.model_copy(update=opening),
        classes=plan.classes,
        fund=study.fund,
        policy=policy,
        solvency=study.solvency if needs_scr else None,
    )


def life_basis(study: Study) -> Basis:
    require_life(study)
    apart = ("outlook", "allocations", "nested", "hedge")
    life = study.life.model_copy(update={name: Life.model_fields[name].default for name in apart})
    solvency = study.solvency.model_copy(update=dict.fromkeys(UNREAD_SOLVENCY, 0.0))
    return Basis(
        life, study.asset_classes, study.market, solvency, study.simulation, study.company.tax_rate
    )
