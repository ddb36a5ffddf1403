"""The euro fund in the real world: its accounts, and its allocations by value and risk."""

from functools import partial

from alm_engine.api.life import life_frontier, outlook, simulated_range
from alm_engine.life.frontier import LifeFrontier, Risk
from alm_engine.study.document import Study
from alm_engine.units import listed, lower_first, money, percent
from alm_engine.views.charts.frontier import allocations_chart, composition_chart, frontier_chart
from alm_engine.views.charts.life import INDICATORS, outlook_chart
from alm_engine.views.charts.plot import Axis
from alm_engine.views.life.cautions import book_cautions, pooling_notes, valuation_cautions
from alm_engine.views.life.value import NET_SCR
from alm_engine.views.view import Chart, Headline, Table, View, cost, gain, headline, numbers

SCENARIOS = {"central": "Central", "adverse": "Adverse"}
_COLUMNS = ("book_yield", "financial_margin", "profit_share", "market_value", "duration")
RISKS: dict[Risk, Axis] = {
    "scr": Axis("SCR of the euro fund", "€m"),
    "margin_risk": Axis("Margin risk", "€m"),
}
_VALUE = Axis("Expected value", "€m")
_HELP = {
    "margin": "Present value of the provisions' income less interest and profit share, with the "
    "last year's unrealised gains (marge financière).",
    "book_yield": "Investment income over the assets' book value (taux de rendement comptable).",
    "value": "Real-world present value of the euro fund's profits over the projection, before tax.",
    "scr": NET_SCR,
    "margin_risk": "Standard deviation of the discounted financial margin.",
}


def outlook_view(study: Study, indicator: str = "", scenario: str = "adverse") -> View:
    """The table is of `scenario`. An `indicator` adds its chart, and the simulation behind it."""
    both = outlook(study)
    central, adverse = both.central, both.adverse
    years, first = adverse.book_yield.shape[1], int(adverse.first_loss_year[0])
    margin = partial(gain, help=_HELP["margin"])
    book_yield = partial(headline, unit="%", help=_HELP["book_yield"], decimals=2)
    headlines = [
        margin("life_margin.central", "Margin, central (PV)", central.discounted_margin[0]),
        margin("life_margin.adverse", "Margin, adverse (PV)", adverse.discounted_margin[0]),
        book_yield("life_book_yield", "Book yield, year 1", central.book_yield[0, 0]),
        headline("life_duration", "Bond duration, year 1", central.duration[0, 0], "years"),
    ]
    charts = []
    if indicator:
        simulated = simulated_range(study)
        charts.append(Chart("life-outlook", lambda: outlook_chart(both, simulated, indicator)))
        headlines.append(_loss_chance(simulated.loss_probability))
    columns = {"Year": numbers(range(1, years + 1), "count")}
    for name in _COLUMNS:
        (title, unit), values = INDICATORS[name], getattr(getattr(both, scenario), name)[0]
        columns[title] = numbers(values, unit, decimals=2 if unit == "%" else None)
    verdict = f"turns negative in year {first}" if first else "never turns negative"
    return View(
        f"In the adverse scenario the financial margin {verdict}; its worst of {years} years is "
        f"{money(float(adverse.worst_margin[0]))}.",
        headlines,
        charts,
        [Table.of_columns(f"The {scenario} scenario, year by year", columns, key="life-years")],
        [
            "The book yield can stand well above the curve. It includes spreads, risk premiums and "
            "the gains of earlier years, which the financial policy and a shrinking fund's sales "
            "realise, and it is measured on book value."
        ],
        book_cautions(study),
    )


def _loss_chance(probability: float, note: str = "") -> Headline:
    meaning = "Share of real-world scenarios with at least one year of negative margin."
    return cost("life_loss_chance", "Chance of a loss year", probability, "%", meaning, note=note)


def life_frontier_view(study: Study, risk: Risk = "scr", selected: int | None = None) -> View:
    """The figures are those of the `selected` allocation, or else of the recommended one."""
    found, classes = life_frontier(study), study.asset_classes
    named = {"Current": 0, "Recommended": found.best_at_current_risk(risk)}
    named |= {} if selected is None else {"Selected": selected}
    name, index = list(named.items())[-1]
    headlines = []
    for key, axis in (("value", _VALUE), *RISKS.items()):
        current, chosen = getattr(found, key)[[0, index]]
        meaning, note = _HELP[key], f"current: {money(current)}"
        headlines.append(headline(f"life_{key}.euro", axis.title, chosen, help=meaning, note=note))
    losses, used = found.loss_probability, found.weights.sum(axis=0).nonzero()[0]
    headlines.append(_loss_chance(losses[index], f"current: {percent(losses[0])}"))
    risks, efficient = getattr(found, risk), found.efficient(risk)
    cloud = partial(
        frontier_chart,
        risks,
        found.value,
        efficient,
        found.weights[:, used],
        [classes.rows[position].label for position in used],
        named=named,
        risk_axis=RISKS[risk],
        reward_axis=_VALUE,
        title="Value against risk",
    )
    mixes = {"Current": found.allocation(0), name: found.allocation(index)}
    title = f"The {name.lower()} allocation beside the current one"
    weights = dict(zip(classes.names, found.weights.T, strict=True))
    areas = partial(composition_chart, risks, efficient, weights, classes, risk_axis=RISKS[risk])
    return View(
        _verdict(study, found, named["Recommended"], risk),
        headlines,
        [
            Chart("life-frontier", cloud),
            Chart("life-allocations", partial(allocations_chart, mixes, classes, title), 250),
            Chart("life-composition", areas),
        ],
        notes=pooling_notes(study),
        cautions=valuation_cautions(study),
    )


def _verdict(study: Study, found: LifeFrontier, best: int, risk: Risk) -> str:
    added, mix = found.value[best] - found.value[0], found.allocation(best)
    if added <= 2 * found.value_error[best] + 0.01:
        return (
            "At its level of risk the current allocation is as good as any of the "
            f"{len(found.value) - 1} tried, within Monte Carlo noise."
        )
    shares = [
        f"{percent(mix[key], 0) if mix[key] else 'no'} {lower_first(found.classes[key].label)}"
        for key, _ in study.life.allocations
    ]
    limit = "For no higher SCR" if risk == "scr" else "For no more margin risk"
    return f"{limit}, holding {listed(shares)} would add {money(added)} of value."
