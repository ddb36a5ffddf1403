"""Charts of the life company."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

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
from alm_engine.views.charts import theme
from alm_engine.views.charts.common import YEAR, add_fan, histogram, waterfall
from alm_engine.views.charts.plot import (
    CATEGORIES,
    DASHED,
    NO_GHOST,
    Axis,
    Plot,
    bar_labels,
    sized_markers,
)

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
    title = "What each shock costs, before and after profit sharing absorbs it"
    plot = Plot(title, CATEGORIES, Axis("Fall in own funds", "€m"))
    plot.bars("Gross", labels, gross, theme.MUTED)
    plot.bars("Net of profit sharing", labels, net, theme.PRIMARY)
    return plot.figure.update_xaxes(tickfont_size=12, labelalias=_WRAPPED_SHOCKS)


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
    title, y = (
        "The SCR over the run-off; dots are full revaluations",
        Axis("SCR", "€m", rangemode="tozero"),
    )
    plot = Plot(title, Axis("Years from now", showgrid=False), y, hovermode="x unified")
    years = np.arange(len(future.discount))
    style = sized_markers(np.where(np.isin(years, future.dates), 6, 0))
    for holder in distinct_holders([bool(future.scr(fund, "revaluation").any()) for fund in FUNDS]):
        scr = kept * future.scr(holder, "revaluation")
        plot.line(FUND_LABELS[holder], years, scr, _HOLDER_COLOURS[holder], **style)
    scr = kept * future.scr("total", "proportional")
    return plot.line(METHODS["proportional"], years, scr, theme.BAD, **DASHED)


def outlook_chart(both: Comparison, simulated: Range, indicator: str) -> go.Figure:
    title, unit = INDICATORS[indicator]
    plot = Plot(f"{title}: central, adverse and simulated", YEAR, Axis(title, unit))
    bands = np.delete(simulated.quantiles[indicator], QUANTILES.index(0.5), axis=0)
    years = np.arange(1, bands.shape[1] + 1)
    add_fan(plot, years, [level for level in QUANTILES if level != 0.5], bands)
    central, adverse = (getattr(path, indicator)[0] for path in (both.central, both.adverse))
    plot.line("Central", years, central, theme.PRIMARY, line_width=2.5)
    return plot.line("Adverse", years, adverse, theme.BAD, line_width=2.5)


def sensitivity_chart(found: Sensitivity, driver: str, measure: str) -> go.Figure:
    title, unit = MEASURES[measure]
    holders = distinct_holders([bool(found.scr[:, HOLDERS.index(fund)].any()) for fund in FUNDS])
    plot = Plot(f"{title} by {driver.lower()}", CATEGORIES, Axis(title, unit))
    for holder in holders:
        values, colour = getattr(found, measure)[:, HOLDERS.index(holder)], _HOLDER_COLOURS[holder]
        plot.bars(FUND_LABELS[holder], found.labels, values, colour, **bar_labels(values, unit))
    return plot.figure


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
    title = "The least-squares fit against the nested values, path by path"
    plot = Plot(title, Axis("Nested", "€m"), Axis("Least squares", "€m"))
    ends, colour = found.nested[order[[0, -1]]], theme.faded(theme.PRIMARY, 0.6)
    plot.line("Equal", ends, ends, theme.INK, meta=NO_GHOST, **DASHED)
    return plot.dots("Outer paths", found.nested[drawn], found.least_squares[drawn], colour, 5)


def coverage_chart(found: Orsa) -> go.Figure:
    x, y = Axis("Years from now", showgrid=False, dtick=1), Axis("Own funds over SCR", "%")
    plot, levels = Plot("Coverage of the SCR, with no dividend", x, y), (0.005, *QUANTILES, 0.995)
    add_fan(plot, range(found.scr.shape[1]), levels, np.quantile(found.coverage, levels, axis=0))
    return plot.figure.add_hline(y=100, line_color=theme.BAD, **DASHED)
