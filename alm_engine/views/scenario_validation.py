"""The scenarios checked against theory, and against their targets."""

from collections.abc import Mapping

from alm_engine.market.scenarios import MEASURE_LABELS, Measure
from alm_engine.market.targets import QUANTITY_LABELS, Achieved
from alm_engine.market.validation.probe import FAMILY_LABELS
from alm_engine.market.validation.verdicts import FALSE_ALARM_RATE, Check, Validation
from alm_engine.study.document import Study
from alm_engine.units import basis_points, percent
from alm_engine.views import charts
from alm_engine.views.cautions import market_cautions
from alm_engine.views.view import Chart, Row, Table, View, headline, numbers

_VISIBLE_CURVE_GAP = 5e-5
_HEADER = ("Check", "Verdict", "Year", "Theory", "Scenarios", "Allowed from", "Allowed to")


def validation_view(study: Study, result: Validation) -> View:
    count, failed = len(result.checks), result.failed
    verdict = f"{len(failed)} of {count} checks fail" if failed else f"All {count} checks pass"
    headlines = [
        headline(family, label, f"{sum(passed)} of {len(passed)} pass", "")
        for family, label in FAMILY_LABELS.items()
        if (passed := [check.passed for check in result.checks if check.family == family])
    ]
    notes = [
        f"The bands allow for {result.points} points tested together: a correct generator fails "
        f"any of them at most about {percent(FALSE_ALARM_RATE, 0)} of the time."
    ]
    if study.market.imported.drives(result.measure):
        notes.append(
            "The martingale tests of an imported set need no model. Option prices, moments and "
            "correlations compare it with the study's models: enter the provider's parameters."
        )
    cautions = [f"Failed checks: {'; '.join(check.name for check in failed)}."] if failed else []
    if result.untestable:
        cautions.append(
            f"{result.untestable} distant points are left out: their mean lies in paths too rare "
            "for this many scenarios."
        )
    if result.curve_gap > _VISIBLE_CURVE_GAP:
        gap = basis_points(result.curve_gap)
        cautions.append(f"The set's opening curve is up to {gap} from the study's.")
    rows = [_row(check) for check in result.checks]
    return View(
        f"{verdict} on {result.scenarios:,} {MEASURE_LABELS[result.measure].lower()} scenarios "
        f"over {result.years} years.",
        headlines,
        tables=[Table("Every check, at the date nearest to failing", _HEADER, rows, key="checks")],
        notes=notes,
        cautions=[*cautions, *market_cautions(study, result.measure)],
    )


def unvalidated_view(study: Study, measure: Measure) -> View:
    cautions = ["The scenarios were not validated.", *market_cautions(study, measure)]
    return View("There are too few scenarios to validate.", cautions=cautions)


def _row(check: Check) -> Row:
    figures = [x[check.worst] for x in (check.expected, check.estimate, check.low, check.high)]
    year = f"{check.years[check.worst]:g}" if check.years[0] else "all"
    verdict = "Pass" if check.passed else "FAIL"
    return Row((check.name, verdict, year, *numbers(figures, "", decimals=5)))


def targets_view(study: Study, reached: Achieved) -> View:
    probability = study.market.targets.probability
    low, missed = f"{probability * 100:g}% quantile", reached.missed()
    sentence = f"The scenarios meet all {missed.size} targets for the medians and {low}s."
    if missed.any():
        row, column = at = reached.furthest()
        sentence = (
            f"{(~missed).sum()} of {missed.size} targets are met. The furthest is the "
            f"{low if column else 'median'} of '{QUANTITY_LABELS[row]}': "
            f"{percent(reached.values[at], 2)} against {percent(reached.targets[at], 2)}."
        )
    columns: dict[str, object] = {"": QUANTITY_LABELS}
    for n, (title, target) in enumerate((("Median", "Target"), (low, "Its target"))):
        columns[title] = numbers(reached.values[:, n], "%", reached.errors[:, n], 2)
        columns[target] = numbers(reached.targets[:, n], "%", decimals=2)
    title = f"Achieved against target, year {reached.horizon}"
    chart = Chart("targets", lambda: charts.scenarios.targets_chart(reached, probability), 260)
    return View(
        sentence,
        charts=[chart],
        tables=[Table.of_columns(title, columns, key="targets")],
        notes=[
            "A target is met within two standard errors plus 0.5 points for returns, 10 bp for "
            "rates and 5 bp for the spread."
        ],
        cautions=market_cautions(study),
    )


def calibration_view(changes: Mapping[str, float]) -> View:
    rows = [Row((key, f"{value:g}")) for key, value in changes.items()]
    table = Table("Calibration", ("Key", "Value"), rows, key="calibration")
    return View("The models are calibrated to the targets.", tables=[table])
