"""What a study's economic scenarios show. None of it needs a business."""

from alm_engine.api.inputs import company_today
from alm_engine.assets.by_class import Weights
from alm_engine.assets.opening import current_weights
from alm_engine.assets.tail_effect import HeldAssets, TailEffect, tail_effect
from alm_engine.market.fans import Fans, fans
from alm_engine.market.generator import horizon_within
from alm_engine.market.reduction import ReductionError, reduction_error
from alm_engine.market.scenarios import Measure
from alm_engine.market.targets import Achieved, achieved, calibrate_to_targets
from alm_engine.market.validation.verdicts import Validation, validate
from alm_engine.study.document import Study

# The portfolio of Planchet's §5.4.
ILLUSTRATIVE_WEIGHTS = Weights.model_validate({"bonds": 0.8, "equity": 0.1, "property": 0.1})


def outlook(study: Study, measure: Measure, years: int) -> Fans:
    years = horizon_within(study.market, years, measure)
    return fans(study.market, study.simulation, measure, years)


def validation(study: Study, measure: Measure, years: int) -> Validation:
    return validate(study.market, study.simulation, measure, years)


def targets_achieved(study: Study) -> Achieved:
    return achieved(study.market, study.simulation)


def target_calibration(study: Study) -> dict[str, float]:
    """The keys to change."""
    return calibrate_to_targets(study.market)


def reduction_loss(
    study: Study, measure: Measure, years: int, counts: tuple[int, ...]
) -> ReductionError:
    return reduction_error(study.market, study.simulation, measure, years, counts)


def copula_losses(study: Study) -> TailEffect:
    """Of the non-life company's assets or, where there is none, of `ILLUSTRATIVE_WEIGHTS`."""
    company, classes, weights = study.company, study.asset_classes, ILLUSTRATIVE_WEIGHTS
    if study.has_non_life:
        company = company_today(study)
        weights = Weights.of(classes, current_weights(company, classes))
    assets = HeldAssets(classes, weights, company.bond_duration, company.linker_duration)
    return tail_effect(study.market, assets, study.simulation.seed)
