"""A scenario model fitted to a history or to quotes."""

from collections.abc import Mapping
from typing import Any

from alm_engine.errors import InputError
from alm_engine.market.calibration.apply import Application
from alm_engine.market.calibration.fit import MODELS, Fit, back_test
from alm_engine.market.calibration.likelihood import Estimated
from alm_engine.market.calibration.periods import ADJECTIVES
from alm_engine.market.calibration.quotes import QuoteFit
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views import charts
from alm_engine.views.view import Chart, Table, View


def history_fit_view(
    fit: Fit, study: Study | None = None, applied: Application | None = None, own: bool = False
) -> View:
    """Given a study and how the fit would be `applied` to it, its values stand beside the fit's.
    An `own` history is one simulated from the study."""
    sample, found, applied = fit.sample, fit.estimated, applied or Application({})
    drawn, notes, cautions = [], [*found.notes, *applied.notes], found.warnings
    try:
        test = back_test(fit)
        drawn.append(Chart("back-test", lambda: charts.calibration.back_test_chart(fit, test)))
        notes.append(
            f"Fitted up to {test.dates[test.seen - 1]}, the model's 90% band held "
            f"{test.inside:.0%} of the later dates. That is one path, so the share may be far from "
            "90% by chance."
        )
    except InputError as error:
        cautions.append(str(error))
    simulated = " They are simulated from the study's own model." if own else ""
    return View(
        f"{MODELS[fit.model].label} is fitted to {len(sample.dates):,} {ADJECTIVES[sample.period]} "
        f"observations, from {sample.dates[0]} to {sample.dates[-1]}.{simulated}",
        charts=drawn,
        tables=[_parameters(found, study, applied.changes)],
        notes=notes,
        cautions=cautions,
    )


def quote_fit_view(study: Study, fit: QuoteFit, model: str, unit: Unit, illustrative: bool) -> View:
    """`model` opens the sentence, and `unit` is that of the quotes."""
    error = f"{fit.error * 1e4:.1f} bp" if unit == "bp" else percent(fit.error, 2)
    title = "Spread" if "market.credit.model" in fit.changes else "Implied volatility"
    return View(
        f"{model} matches the {len(fit.quoted)} quotes to {error} (root mean square)."
        + " They are illustrative." * illustrative,
        charts=[Chart("quotes-fit", lambda: charts.calibration.quotes_chart(fit, title, unit))],
        tables=[_parameters(fit.estimated, study, fit.changes)],
        notes=fit.estimated.notes,
        cautions=fit.estimated.warnings,
    )


def _parameters(found: Estimated, study: Study | None, changes: Mapping[str, Any]) -> Table:
    items = found.parameters
    columns = {
        "Parameter": [item.label for item in items],
        "Fitted": [item.text(item.value) for item in items],
        "Standard error": [item.text(item.error) for item in items],
    }
    if study:
        keys = {key.rpartition(".")[2]: key for key in changes}
        columns["In the study"] = [
            item.text(study.value(keys[item.key])) if item.key in keys else "" for item in items
        ]
    return Table.of_columns("Parameters", columns, key="parameters")
