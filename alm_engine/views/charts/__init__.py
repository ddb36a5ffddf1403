"""Plotly figures from results; no Streamlit."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from alm_engine.views.charts import calibration, scenarios

__all__ = ["calibration", "scenarios"]


def __getattr__(name: str) -> Any:
    """Imported on first use, since Plotly would slow a short command that draws nothing."""
    if name not in __all__:
        raise AttributeError(name)
    return import_module(f"{__name__}.{name}")
