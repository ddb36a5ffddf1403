"""Choices that several tabs offer."""

from alm_engine.market.scenarios import MEASURE_LABELS, Measure
from alm_engine.ui import kit as ui


def measure_choice(default: Measure = "real_world", key: str = "measure") -> Measure:
    hint = "Real-world scenarios measure risk; risk-neutral ones give prices."
    return ui.choice("Measure", MEASURE_LABELS, key, default, hint, buttons=True)


def years_choice(default: int | None = None, key: str = "years") -> int:
    return ui.number("Horizon", 1, 60, default or ui.study().fund.horizon, key, unit="years")
