"""Putting a curve or a scenario set that was read from a file into a Study."""

from datetime import date
from typing import Any, NamedTuple

from alm_engine.market.curve import Curve
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.study.assumed import with_given
from alm_engine.study.document import Study


class DatedCurve(NamedTuple):
    curve: Curve
    date: date | None  # where the file says


def apply_curve(study: Study, read: DatedCurve) -> Study:
    """The study on this curve and its date. Vasicek and CIR, if in use, are fitted to it."""
    changes: dict[str, Any] = {"market.curve": read.curve}
    if read.date:
        changes["market.valuation_date"] = read.date
    if study.market.rates.model in ("vasicek", "cir"):
        from alm_engine.market.curve_fit import fit_rate_model  # SciPy is slow to import.

        changes |= fit_rate_model(study.market.rates, read.curve).changes
    return with_given(study.with_values(changes), changes)


def apply_scenarios(study: Study, imported: ImportedScenarios) -> Study:
    """The study driven by every path of this set."""
    return study.with_values(
        {"market.imported": imported, "simulation.scenarios": imported.scenarios}
    )
