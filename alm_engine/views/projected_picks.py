"""The asset-only picks in the life or the non-life projection."""

from functools import partial

import numpy as np

from alm_engine.allocation.efficient import efficient_mask
from alm_engine.allocation.picks import NAMED
from alm_engine.allocation.projected import INDICATORS, ProjectedPicks
from alm_engine.allocation.universe import Universe
from alm_engine.api.portfolio import invests_life_fund, universe
from alm_engine.api.projected_picks import class_mapping
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.units import money, percent
from alm_engine.views.charts.allocation import NAMES, alm_chart, indicator_chart
from alm_engine.views.picks import source_cautions
from alm_engine.views.view import Chart, Number, Row, Table, View, headline, number_rows

TITLES = {
    "life": ("Financial margin", "Book yield", "Market value", "Profit share"),
    "non_life": ("Financial result", "Book yield", "Market value", "Dividends"),
}
_UNITS: tuple[Unit, ...] = ("€m", "%", "€m", "€m")


def projected_view(
    study: Study, found: ProjectedPicks, indicator: int = 0, relative: bool = False
) -> View:
    """The yearly charts follow one of `INDICATORS`, perhaps `relative` to today's allocation."""
    life, classes = found.projection == "life", universe(study)
    label, titles = "Discounted margin" if life else "Shareholder value", TITLES[found.projection]
    cases = {"central": found.central, "adverse": found.adverse}
    central, adverse = (case.value[: len(NAMES)] for case in cases.values())
    charts, averages, shown_in = [], [], _UNITS[indicator]
    for word, case in cases.items():
        paths, title = case.indicators[INDICATORS[indicator]], f"{titles[indicator]}, {word} case"
        draw = partial(indicator_chart, paths, title=title, unit=shown_in, against_today=relative)
        charts.append(Chart(f"allocation-{word}", draw, 300))
        means = np.mean([case.indicators[key] for key in INDICATORS], axis=2).T
        for name, row in zip((*NAMES, "Selected"), means.tolist(), strict=False):
            cells = (Number(x, unit, decimals=2) for x, unit in zip(row, _UNITS, strict=True))
            averages.append(Row([word.capitalize(), name, *cells]))
    notes = _notes(study, found, label)
    if len(found.sent.mean) > len(NAMES):
        efficient = efficient_mask(-found.adverse.value, found.central.value)
        charts.append(Chart("allocation-alm", lambda: alm_chart(classes, found, efficient, label)))
        kept = efficient[len(NAMES) :]
        notes.append(
            f"{kept.sum()} of the {len(kept)} efficient allocations stay so in the projection."
        )
    values = number_rows(NAMES, np.transpose([central, adverse]), "€m")
    headlines, meaning = [], f"{label}, in the central case."
    for key, name, value, low in zip(NAMED, NAMES, central, adverse, strict=True):
        note = f"Adverse case: {money(low)}"
        headlines.append(headline(key, f"{name}: {label.lower()}", value, help=meaning, note=note))
    verdict = "departs from" if found.reversals else "does not contradict"
    first, second = NAMES[central.argmax()], NAMES[adverse.argmax()]
    read = ("life", "company.tax_rate") if life else ("liabilities", "company")
    return View(
        f"The projection {verdict} the asset-only ranking. {first} does best in the central case, "
        f"and {'also' if second == first else second} in the adverse one.",
        headlines,
        charts,
        [
            Table(label, ["Allocation", "Central", "Adverse"], values, key="values"),
            Table("Yearly averages", ["Case", "Allocation", *titles], averages, key="averages"),
            _mapping(study, classes, found.projection),
        ],
        notes,
        [*found.reversals, *source_cautions(study, *read)],
    )


def _notes(study: Study, found: ProjectedPicks, label: str) -> list[str]:
    life, section = found.projection == "life", study.portfolio
    notes = [
        "Only the weights are sent: the projection earns the returns of the market models.",
        "Market values stand after shareholders have taken the result or made good a loss.",
    ]
    if section.source != "scenarios" or life != invests_life_fund(study):
        notes.append("“Today” is the asset-only allocation, which the fund itself may not hold.")
    if life:
        return [f"{label}, in the euro fund's central and adverse scenarios.", *notes]
    meaning = (
        f"{label}: the mean over all scenarios, and over the "
        f"{percent(section.handover.adverse_share)} in which today's investments earn least. "
        f"Differences carry a Monte Carlo error of up to {money(found.central.noise.max())} and "
        f"{money(found.adverse.noise.max())}; a reversal must exceed twice its own."
    )
    excess = (found.adverse.value - found.central.value)[: len(NAMES)]
    why = [_why_adverse_is_higher(found, int(excess.argmax()))] if excess.max() > 0 else []
    return [*why, meaning, *notes]


def _why_adverse_is_higher(found: ProjectedPicks, row: int) -> str:
    central, adverse = found.central.evenly_discounted, found.adverse.evenly_discounted
    opening = f"{NAMES[row]} is worth more in the adverse case"
    if central is None or adverse is None or adverse[row] >= central[row]:
        return f"{opening}, whose scenarios are chosen on today's investments alone."
    return (
        f"{opening}, because low returns also discount future profits less. With the same "
        f"discount factors in every scenario it would be worth {money(adverse[row])}, against "
        f"{money(central[row])} in the central case."
    )


def _mapping(study: Study, classes: Universe, projection: str) -> Table:
    shares, table = class_mapping(study, classes, projection), study.asset_classes.rows
    rows = [
        Row([classes.names[member], table[column].label, Number(shares[member, column], "%")])
        for member, column in zip(*np.nonzero(shares), strict=True)
    ]
    header = ["Class", "In the projection", "Share"]
    return Table("What each class becomes", header, rows, key="mapping", folded=True)
