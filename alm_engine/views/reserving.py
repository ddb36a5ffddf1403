"""The reserve of a triangle, its errors and its bootstrap, and what it would give a line."""

from functools import partial
from itertools import pairwise

import numpy as np

from alm_engine.api.reserving import size_mismatch
from alm_engine.arrays import Floats
from alm_engine.claims.line import Line
from alm_engine.claims.reserving import illustration
from alm_engine.claims.reserving.estimate import METHOD_NAMES, Reserves
from alm_engine.compute.estimates import mean, standard_deviation
from alm_engine.units import NOT_AVAILABLE, money, percent
from alm_engine.views.charts import reserving as charts
from alm_engine.views.view import Chart, Headline, Row, Table, View, headline, number_rows, numbers

BOOTSTRAP_LEVELS = (0.5, 0.75, 0.95, 0.995)
CALENDAR_TREND = (
    "A trend by period of payment suggests a change in inflation or claims handling, which the "
    "chain ladder ignores."
)
_HEIGHT = 330
_ULTIMATE, _ONE_YEAR = "Error to ultimate", "Error over one year"


def reserve_view(reserves: Reserves, against: charts.Against = "calendar") -> View:
    """`against` is what the residuals are drawn against."""
    triangle, development = reserves.triangle, reserves.development
    method = reserves.reserving.method
    unit, own_errors = charts.amount_unit(reserves), method == "chain_ladder"
    source = triangle.name or "the triangle"
    if triangle.name == illustration.NAME:
        source = "an illustrative triangle that resembles this line"
    prior = "" if own_errors else f", at a loss ratio of {percent(reserves.loss_ratio)}"

    def error(key: str, label: str, size: float, meaning: str) -> Headline:
        if not development.has_errors:
            return headline(key, label, NOT_AVAILABLE, "", meaning)
        reserve, name = reserves.chain_ladder_reserve, "reserve" if own_errors else "chain ladder"
        share = f"{percent(size / reserve)} of the {name}" if reserve > 0 else ""
        return headline(key, label, size, unit, meaning, note=share)

    paid = "Paid to date" if triangle.content == "paid" else "Latest diagonal"
    span = f"origins {triangle.origins[0]} to {triangle.origins[-1]}"
    basis = "Undiscounted, without handling costs. In French: PSAP."
    revision = "Merz and Wüthrich's standard error of next year's revision of the ultimate."
    tail = f"tail factor {development.tail:.3f}"
    factors = {
        "Months": [*_steps(reserves), "Tail"],
        "Factor": numbers([*development.factors, development.tail], "", decimals=4),
    }
    return View(
        f"{METHOD_NAMES[method]} puts the reserve at {money(reserves.reserve)} on {source}{prior}.",
        [
            headline("latest", paid, development.latest.sum(), unit, note=span),
            headline("reserve", "Reserve", reserves.reserve, unit, basis, note=tail),
            error("mack_se", _ULTIMATE, reserves.mack.total, "Mack's standard error."),
            error("one_year_se", _ONE_YEAR, reserves.one_year.total, revision),
        ],
        [
            Chart("reserving-development", lambda: charts.development_chart(reserves), _HEIGHT),
            Chart("reserving-residuals", lambda: charts.residual_chart(reserves, against), _HEIGHT),
        ],
        [_by_origin(reserves), Table.of_columns("Development", factors, key="factors")],
        cautions=reserves.warnings,
    )


def _by_origin(reserves: Reserves) -> Table:
    latest = reserves.development.latest
    amounts = {
        "Latest": (latest, latest.sum()),
        "Ultimate": (reserves.ultimate, reserves.ultimate.sum()),
        "Reserve": (reserves.by_origin, reserves.reserve),
    }
    if reserves.development.has_errors:
        amounts |= {_ULTIMATE: reserves.mack, _ONE_YEAR: reserves.one_year}
    columns: dict[str, object] = {"Origin": [*reserves.triangle.origins, "Total"]}
    for name, values in amounts.items():
        columns[f"{name} (€)"] = numbers(np.append(*values), "", decimals=_decimals(reserves))
    return Table.of_columns("By origin", columns, key="origins")


def triangle_table(reserves: Reserves) -> Table:
    """Apart from the view, like `link_ratio_table`: it can hold 57,600 cells."""
    unit, triangle = charts.amount_unit(reserves), reserves.triangle
    rows = number_rows(triangle.origins, reserves.development.cumulative, unit)
    header = ["Origin", *(f"{age} m" for age in triangle.ages)]
    return Table("Cumulative amounts, by age in months", header, rows, key="triangle")


def link_ratio_table(reserves: Reserves) -> Table:
    development, origins = reserves.development, [*reserves.triangle.origins, "Factor"]
    rows = number_rows(origins, [*development.link_ratios, development.factors], "", 3)
    return Table("Link ratios, by age in months", ["Origin", *_steps(reserves)], rows, key="ratios")


def bootstrap_view(reserves: Reserves, totals: Floats) -> View:
    average, spread = mean(totals), float(standard_deviation(totals).value)
    header = ["Mean", "Standard deviation", *map(percent, BOOTSTRAP_LEVELS)]
    figures = [average.value, spread, *np.quantile(totals, BOOTSTRAP_LEVELS)]
    row = Row(numbers(figures, "", decimals=_decimals(reserves)))
    chart = Chart("reserving-bootstrap", lambda: charts.bootstrap_chart(totals, reserves), _HEIGHT)
    return View(
        f"{len(totals):,} over-dispersed Poisson samples of the chain ladder: mean "
        f"{money(float(average.value))} (Monte Carlo error {money(float(average.error))}), "
        f"standard deviation {money(spread)}.",
        charts=[chart],
        tables=[Table("Future payments, in euros", header, [row], key="bootstrap")],
    )


def applied_triangle_view(old: Line, new: Line) -> View:
    """A line before a triangle is applied to it, and after."""
    before = f"{money(old.opening_reserves)} →" if old.opening_reserves else "set to"
    cautions = [size_mismatch(new.reserving, new)]
    if new.reserving.triangle.name == illustration.NAME:
        cautions.append("This triangle is made up, and so are the reserves that it gives the line.")
    draw = partial(charts.pattern_chart, new.pattern, old.pattern)
    return View(
        f"{old.name}: reserves {before} {money(new.opening_reserves)}, their volatility "
        f"{percent(old.reserve_volatility)} → {percent(new.reserve_volatility)}, and the payment "
        "pattern. Premiums and new claims stay.",
        charts=[Chart("reserving-pattern", draw, _HEIGHT)],
        cautions=list(filter(None, cautions)),
    )


def _steps(reserves: Reserves) -> list[str]:
    return [f"{start}–{end}" for start, end in pairwise(reserves.triangle.ages)]


def _decimals(reserves: Reserves) -> int:
    return 0 if abs(reserves.reserve) > 1e3 else 2
