"""The medians and low quantiles that the scenarios achieve, against their targets."""

from collections.abc import Mapping, Sequence

from alm_engine.market.targets import QUANTITY_LABELS, Achieved
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views import charts
from alm_engine.views.cautions import market_cautions
from alm_engine.views.view import Cell, Chart, Row, Table, View, numbers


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
    columns: dict[str, Sequence[Cell]] = {"": QUANTITY_LABELS}
    for n, (title, target) in enumerate((("Median", "Target"), (low, "Its target"))):
        columns[title] = numbers(reached.values[:, n], "%", reached.errors[:, n], 2)
        columns[target] = numbers(reached.targets[:, n], "%", decimals=2)
    title = f"Achieved against target, year {reached.horizon}"
    return View(
        sentence,
        charts=[
            Chart("targets", lambda: charts.scenarios.targets_chart(reached, probability), 260)
        ],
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
