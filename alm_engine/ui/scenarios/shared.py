"""Inputs and notices that several tabs share."""

from alm_engine.market.fans import Fans, fans
from alm_engine.market.generator import horizon_within
from alm_engine.market.rates.section import RATE_MODEL_LABELS
from alm_engine.market.scenarios import MEASURE_LABELS, Measure
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui


def measure_choice(default: Measure = "real_world", key: str = "measure") -> Measure:
    hint = "Real-world scenarios measure risk; risk-neutral ones give prices."
    return ui.choice("Measure", MEASURE_LABELS, key, default, hint, buttons=True)


def years_choice(default: int | None = None, key: str = "years") -> int:
    return ui.number("Horizon", 1, 60, default or ui.study().fund.horizon, key, unit="years")


def rate_model_field() -> None:
    ui.field("market.rates.model", labels=RATE_MODEL_LABELS)


def study_fans(study: Study, measure: Measure, years: int) -> Fans:
    years = horizon_within(study.market, years, measure)
    return fans(study.market, study.simulation, measure, years)


def imported_notice(measure: Measure) -> None:
    imported = ui.study().market.imported
    if imported.drives(measure):
        ui.warn(
            f"{MEASURE_LABELS[measure]} scenarios come from **{ui.text(imported.name)}**, not from "
            "the study's curve and models. The Exchange tab removes them."
        )
