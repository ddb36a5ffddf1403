"""What an imported set drives, and what a set loses when it is averaged into fewer paths."""

from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.market.reduction import ReductionError
from alm_engine.market.scenarios import MEASURE_LABELS
from alm_engine.units import percent
from alm_engine.views.view import View

_DRIVEN = {"real_world": "the frontier and the plan", "risk_neutral": "the life valuation"}


def source_sentence(imported: ImportedScenarios, verb: str = "drives") -> str:
    if not imported.scenarios:
        return "Every projection runs on the study's own models. An imported set replaces them."
    return (
        f"{imported.name} ({imported.scenarios:,} {MEASURE_LABELS[imported.measure].lower()} "
        f"scenarios to year {imported.years}) {verb} {_DRIVEN[imported.measure]}."
    )


def export_view(file: str, count: int, error: ReductionError | None) -> View:
    cautions = [reduction_caution(error, count)] if error else []
    return View(f"Wrote {count:,} scenarios to {file}.", cautions=cautions)


def reduction_caution(error: ReductionError, count: int) -> str:
    gaps = error.relative()[error.counts.tolist().index(count)]
    return (
        f"Averaging into {count} paths moves an equity put by {percent(gaps[-1])} at the horizon "
        f"and {percent(gaps[0])} at one year. It suits guarantees paid at the end only."
    )
