"""Charts of the life company."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from alm_engine.life.basis import FUND_LABELS, FUNDS, funds_of
from alm_engine.life.capital import LifeCapital
from alm_engine.life.embedded_value import EmbeddedValue
from alm_engine.life.one_year import OneYear
from alm_engine.life.orsa import Orsa
from alm_engine.life.outlook import QUANTILES, Comparison, Range
from alm_engine.life.requirement import CASES, together
from alm_engine.life.run_off import HOLDERS, METHODS
from alm_engine.life.sensitivities import Sensitivity
from alm_engine.section import Unit
from alm_engine.study.fields import rounded
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import histogram, quantile_fan, waterfall
from alm_engine.views.charts.theme import axis, hover, shown

SHOCK_LABELS = {
    "interest_up": "Rates up",
    "interest_down": "Rates down",
    "equity_type1": "Listed equity",
    "equity_type2": "Other equity",
    "property": "Property",
    "spread": "Spread",
    "concentration": "Concentration",
    "currency": "Currency",
    "mortality": "Mortality",
    "longevity": "Longevity",
    "life_expense": "Expenses",
    "lapse_up": "Lapses up",
    "lapse_down": "Lapses down",
    "lapse_mass": "Mass lapse",
    "life_catastrophe": "Catastrophe",
}
_WRAPPED_SHOCKS = {name: name.replace(" ", "<br>") for name in SHOCK_LABELS.values()}
INDICATORS: dict[str, tuple[str, Unit]] = {
    "financial_margin": ("Financial margin", "€m"),
    "book_yield": ("Book yield", "%"),
    "credited_rate": ("Rate credited to savers", "%"),
    "profit_share": ("Profit share", "€m"),
    "profit_reserve": ("Profit-sharing reserve", "€m"),
    "market_value": ("Market value", "€m"),
    "duration": ("Bond duration", "years"),
    "surrenders": ("Surrenders", "€m"),
    "net_result": ("Net result", "€m"),
}
MEASURES: dict[str, tuple[str, Unit]] = {
    "scr": ("SCR", "€m"),
    "pvscr": ("PVSCR", "€m"),
    "vif": ("VIF", "€m"),
    "rorc": ("RoRC", "%"),
}
_HOLDER_COLOURS = {"euro": theme.PRIMARY, "unit_linked": theme.ACCENT, "total": theme.INK}


def distinct_holders(has_capital: Sequence[bool]) -> Sequence[str]:
    """The funds and the company, or the company alone where it is just one of its funds."""
    return HOLDERS if all(has_capital) else ("total",)


def value_chart(value: EmbeddedValue) -> go.Figure:
    steps = [
        ("Profits with<br>no guarantee", value.pvfp_without_guarantees),
        ("Intrinsic<br>value", -value.intrinsic_value),
        ("Time<br>value", -value.time_value),
        ("PVFP", None),
        ("Frictional<br>cost", -value.frictional_cost),
        ("Non-hedgeable<br>risk", -value.non_hedgeable_cost),
        ("VIF", None),
        ("Net<br>assets", value.net_assets),
        ("MCEV", None),
    ]
    title = "From future profits to embedded value"
    figure = waterfall(steps, title=title, y_title="After tax", unit="€m")
    return figure.update_xaxes(ticktext=[name for name, _ in steps])


def _bars(
    title: str,
    labels: Sequence[str],
    series: Mapping[str, tuple[ArrayLike, str]],
    y_title: str,
    unit: Unit,
) -> go.Figure:
    figure = theme.figure(
        title, axis(type="category", showgrid=False), axis(y_title, unit), barmode="group"
    )
    for name, (values, colour) in series.items():
        figure.add_bar(
            name=name,
            x=list(labels),
            y=shown(values, unit),
            marker_color=colour,
            hovertemplate=f"%{{x}}: {hover('y', unit)}",
        )
    return figure


def shocks_chart(capital: LifeCapital, holder: str) -> go.Figure:
    losses = together(capital.losses, funds_of(holder))
    sizes = {
        name: max(abs(float(getattr(c, name))) for c in (losses.gross, losses.net))
        for name in CASES[1:]
    }
    # A shock too small to see would only take the room of the others' names.
    names = [name for name, size in sizes.items() if size >= 0.005 * max(sizes.values())]
    gross, net = ([getattr(c, name) for name in names] for c in (losses.gross, losses.net))
    labels = [SHOCK_LABELS[name] for name in names]
    figure = _bars(
        "What each shock costs, before and after profit sharing absorbs it",
        labels,
        {"Gross": (gross, theme.MUTED), "Net of profit sharing": (net, theme.PRIMARY)},
        "Fall in own funds",
        "€m",
    )
    return figure.update_xaxes(tickfont_size=12, labelalias=_WRAPPED_SHOCKS)


def requirement_chart(capital: LifeCapital, holder: str) -> go.Figure:
    found = capital.requirement_of(funds_of(holder))
    steps = [
        ("Market", float(found.modules["market"])),
        ("Life", float(found.modules["life"])),
        ("Diversification", float(found.diversification)),
        ("BSCR", None),
        ("Profit sharing", float(found.provisions_adjustment)),
        ("Operational", float(found.operational)),
        ("Tax", float(found.tax_adjustment)),
        ("SCR", None),
    ]
    colours = {name: theme.colour(name.lower()) for name in ("Market", "Life", "Operational")}
    title = "From the modules to the SCR"
    return waterfall(steps, title=title, y_title="Capital", unit="€m", colours=colours)


def run_off_chart(capital: LifeCapital) -> go.Figure:
    future, kept = capital.run_off, 1 - capital.tax_relief
    figure = theme.figure(
        "The SCR over the run-off; dots are full revaluations",
        axis("Years from now", showgrid=False),
        axis("SCR", "€m", rangemode="tozero"),
        hovermode="x unified",
    )
    years = np.arange(len(future.discount))
    for holder in distinct_holders([bool(future.scr(fund, "revaluation").any()) for fund in FUNDS]):
        figure.add_scatter(
            name=FUND_LABELS[holder],
            x=years,
            y=shown(kept * future.scr(holder, "revaluation"), "€m"),
            mode="lines+markers",
            line={"color": _HOLDER_COLOURS[holder]},
            marker={
                "size": np.where(np.isin(years, future.dates), 6, 0),
                "line": {"width": 0},
                "opacity": 1,
            },
            hovertemplate=hover("y", "€m"),
        )
    return figure.add_scatter(
        name=METHODS["proportional"],
        x=years,
        y=shown(kept * future.scr("total", "proportional"), "€m"),
        mode="lines",
        line={"color": theme.BAD, "dash": "dash", "width": 1.5},
        hovertemplate=hover("y", "€m"),
    )


def outlook_chart(both: Comparison, simulated: Range, indicator: str) -> go.Figure:
    title, unit = INDICATORS[indicator]
    quantiles = simulated.quantiles[indicator]
    years = np.arange(1, quantiles.shape[1] + 1)
    bands = {level: row for level, row in zip(QUANTILES, quantiles, strict=True) if level != 0.5}
    figure = quantile_fan(
        years, bands, title=f"{title}: central, adverse and simulated", y_title=title, unit=unit
    )
    lines = (("Central", both.central, theme.PRIMARY), ("Adverse", both.adverse, theme.BAD))
    for name, path, colour in lines:
        figure.add_scatter(
            name=name,
            x=years,
            y=shown(getattr(path, indicator)[0], unit),
            mode="lines",
            line={"color": colour, "width": 2.5},
            hovertemplate=hover("y", unit),
        )
    return figure


def sensitivity_chart(found: Sensitivity, driver: str, measure: str) -> go.Figure:
    title, unit = MEASURES[measure]
    holders = distinct_holders([bool(found.scr[:, HOLDERS.index(fund)].any()) for fund in FUNDS])
    series = {
        FUND_LABELS[holder]: (values, _HOLDER_COLOURS[holder])
        for holder, values in zip(HOLDERS, getattr(found, measure).T, strict=True)
        if holder in holders
    }
    figure = _bars(f"{title} by {driver.lower()}", found.labels, series, title, unit)
    for trace, (values, _) in zip(figure.data, series.values(), strict=True):
        labels = [rounded(value, unit) for value in np.asarray(values)]
        trace.update(text=labels, textposition="outside", cliponaxis=False)
    return figure


def one_year_chart(found: OneYear) -> go.Figure:
    worst = (found.today - found.scr(found.nested)[0]) / found.discount
    return histogram(
        {"Nested": found.nested, "Least squares": found.least_squares},
        title="Assets less best estimate in one year",
        x_title="Own funds before tax and risk margin",
        unit="€m",
        marks={"Today": found.today, "1 in 200": worst},
        bins=50,
    )


def proxy_chart(found: OneYear) -> go.Figure:
    """The tail in full, and a sample of the rest."""
    order = np.argsort(found.nested)
    drawn = np.concatenate([order[:100], order[100 :: max(len(order) // 500, 1)]])
    figure = theme.figure(
        "The least-squares fit against the nested values, path by path",
        axis("Nested", "€m"),
        axis("Least squares", "€m"),
    )
    ends = shown(found.nested[order[[0, -1]]], "€m")
    line = {"color": theme.INK, "dash": "dash", "width": 1}
    figure.add_scatter(
        name="Equal", x=ends, y=ends, mode="lines", line=line, meta={"baseline": False}
    )
    return figure.add_scatter(
        name="Outer paths",
        x=shown(found.nested[drawn], "€m"),
        y=shown(found.least_squares[drawn], "€m"),
        mode="markers",
        marker={"color": theme.faded(theme.PRIMARY, 0.6), "size": 5},
        hovertemplate=f"{hover('y', '€m')} for {hover('x', '€m')}",
    )


def coverage_chart(found: Orsa) -> go.Figure:
    levels = (0.005, *QUANTILES, 0.995)
    quantiles = dict(zip(levels, np.quantile(found.coverage, levels, axis=0), strict=True))
    figure = quantile_fan(
        np.arange(found.scr.shape[1]),
        quantiles,
        title="Coverage of the SCR, with no dividend",
        y_title="Own funds over SCR",
        unit="%",
        x_title="Years from now",
    )
    figure.add_hline(y=100, line={"color": theme.BAD, "dash": "dash", "width": 1.5})
    return figure.update_xaxes(dtick=1)
