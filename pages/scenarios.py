"""The economic scenarios: their curve, models, calibration, validation and exchange."""

from alm_engine.ui.scenarios.page import show

show()
