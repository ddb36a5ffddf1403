"""The fund's frontier: value against risk, what it holds, and how claims inflation moves it."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.frontier import (
    BETA,
    CORRELATION,
    COST_OF_CAPITAL,
    frontier_model,
    inflation_cases,
)
from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.nonlife import frontier as search
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.units import listed, lower_first, money
from alm_engine.views.cautions import non_life_cautions
from alm_engine.views.charts.frontier import allocations_chart, frontiers_chart
from alm_engine.views.charts.fund import (
    ALLOCATION_LABELS,
    RISK_AXES,
    VALUE_AXIS,
    fund_composition_chart,
    fund_frontier_chart,
)
from alm_engine.views.view import Chart, Listing, Number, Table, View

_DISCOUNTING = {"cash_account": "at the short rate", "fund_return": "at the fund's own return"}


def frontier_view(
    study: Study, frontier: Frontier, *, ties: bool = True, selected: int | None = None
) -> View:
    """The `ties` with the recommended allocation take a run of their own when it is drawn."""

    def draw() -> go.Figure:
        tied = search.ties(frontier_model(study), frontier) if ties else None
        return fund_frontier_chart(frontier, selected, tied)

    notes = [
        "Shareholder value is the mean present value of dividends less capital injections over "
        f"{study.fund.horizon} years, with the final surplus, discounted "
        f"{_DISCOUNTING[study.fund.discounting]}.",
        f"Every allocation meets the same {study.simulation.scenarios:,} scenarios, and its books "
        "balance in each.",
    ]
    if study.policy.fund_rule != study.policy.plan_rule:
        notes.append(
            "As in the papers, the frontier pays dividends by the Solvency I margin and the plan "
            "by Solvency II coverage."
        )
    sentence = (
        f"The frontier holds {frontier.efficient.sum():,} of the {frontier.searched:,} allocations "
        "searched: no other gives more value for the same "
        f"{lower_first(RISK_AXES[frontier.risk_measure].title)}."
    )
    return View(sentence, charts=[Chart("frontier", draw)], notes=notes)


def composition_view(study: Study, frontier: Frontier, *, listing: bool = False) -> View:
    """The `listing` of all allocations takes the run that finds the ties."""
    ends = [frontier.min_risk, frontier.max_return]
    safest, richest = (mix_in_words(frontier.asset_classes, frontier.weights[n]) for n in ends)
    sentence = f"The frontier runs from {safest} to {richest}."
    if frontier.min_risk == frontier.max_return:
        sentence = f"One allocation has both the least risk and the most value: {safest}."
    least, most = map(money, frontier.mean.value[ends])
    return View(
        sentence,
        charts=[Chart("frontier-composition", partial(fund_composition_chart, frontier))],
        tables=[_efficient_allocations(study, frontier)],
        notes=[f"Value goes from {least} to {most} along the frontier."],
        listings=[_all_allocations(study, frontier)] if listing else [],
    )


def _efficient_allocations(study: Study, frontier: Frontier) -> Table:
    efficient = np.flatnonzero(frontier.efficient)
    rows = efficient[np.argsort(frontier.mean.value[efficient])].tolist()
    ranks = [str(n + 1) for n in range(len(rows))]
    columns = {"Allocation": ranks, **classes_held(frontier, rows)}
    for each in figures_of(study, frontier).values():
        columns[each.label] = [each.at(row)._replace(error=None) for row in rows]
    title = "The efficient allocations, by rising value"
    return Table.of_columns(title, columns, "%", key="efficient-allocations", folded=True)


def _all_allocations(study: Study, frontier: Frontier) -> Listing:
    names = [""] * len(frontier.weights)
    for name, label in ALLOCATION_LABELS.items():
        position = getattr(frontier, name)
        names[position] = ", ".join(filter(None, [names[position], label]))
    held = classes_held(frontier, range(len(names)))
    columns: list[tuple[str, Unit, object]] = [("Name", "", names)]
    columns += [(label, "%", weights) for label, weights in held.items()]
    columns += [
        ("Efficient", "", frontier.efficient),
        ("Meets the constraints", "", frontier.admissible),
        ("As good as recommended", "", search.ties(frontier_model(study), frontier)),
    ]
    for label, unit, values, errors in figures_of(study, frontier).values():
        columns.append((label, unit, values))
        if errors is not None:
            columns.append((f"± {label}", unit, errors))
    return Listing("All allocations", columns)


def inflation_cases_view(study: Study, cases: Mapping[str, Frontier]) -> View:
    classes = study.asset_classes
    linked = classes.positions(lambda row: row.model == "linkers")
    risky = classes.positions(lambda row: row.traded and row.model in ("equity", "property"))
    plain, inflated, *_ = (case.weights[case.min_risk, linked].sum() for case in cases.values())
    *_, before, after = (case.weights[case.optimal, risky].sum() for case in cases.values())

    def mixes(name: str) -> go.Figure:
        held = {label: case.allocation(getattr(case, name)) for label, case in cases.items()}
        return allocations_chart(held, classes, ALLOCATION_LABELS[name])

    lines = partial(frontiers_chart, cases, RISK_AXES[study.frontier.risk_measure], VALUE_AXIS)
    bars = [Chart(f"cases-{name}", partial(mixes, name), 220) for name in ("min_risk", "optimal")]
    return View(
        f"The safest allocation holds {plain:.0%} in linkers if no line follows CPI, and "
        f"{inflated:.0%} if all follow {BETA:.0%} of it. The recommended one holds {before:.0%} in "
        f"equity and property before the cost of capital and {after:.0%} after.",
        charts=[Chart("frontier-cases", lines, 470), *bars],
        notes=[
            "Each case adds one thing to the one before, on every line: claims inflation of "
            f"{BETA:.0%} of CPI, a correlation with CPI of only {CORRELATION:.0%}, then a yearly "
            f"cost of {COST_OF_CAPITAL:.0%} of the SCR."
        ],
        # The cases replace the study's own claims inflation, and any caution about it.
        cautions=non_life_cautions([*inflation_cases(study).values()][-1], simulated=True),
    )


class FrontierFigure(NamedTuple):
    """(allocation,) values, with their errors if they are simulated."""

    label: str
    unit: Unit
    values: Floats
    errors: Floats | None = None

    def at(self, position: int) -> Number:
        if self.errors is None:
            return Number(float(self.values[position]), self.unit, decimals=0)
        return Number(float(self.values[position]), self.unit, float(self.errors[position]))


def figures_of(study: Study, frontier: Frontier) -> dict[str, FrontierFigure]:
    figures = {"mean": FrontierFigure("Shareholder value", "€m", *frontier.mean)}
    for name, axis in RISK_AXES.items():
        level = f" at {study.frontier.confidence * 100:g}%" * (name in ("var", "tvar"))
        found = getattr(frontier, name)
        parts = found if isinstance(found, tuple) else (found,)
        figures[name] = FrontierFigure(axis.title + level, axis.unit, *parts)
    return figures


def classes_held(frontier: Frontier, positions: Sequence[int]) -> dict[str, Floats]:
    """By label, the weights at those positions of each class that any of them holds."""
    columns = zip(frontier.asset_classes.rows, frontier.weights[positions].T, strict=True)
    return {row.label: weights for row, weights in columns if weights.any()}


def mix_in_words(classes: AssetClasses, weights: Floats) -> str:
    """Such as "60% government bonds and 40% equity"; beyond five classes the smallest are one."""
    held = sorted(zip(weights.tolist(), classes.rows, strict=True), key=lambda pair: -pair[0])
    parts = [(share, lower_first(row.label)) for share, row in held if share]
    if len(parts) > 5:
        parts[4:] = [(sum(share for share, _ in parts[4:]), f"in {len(parts) - 4} other classes")]
    return listed([f"{share * 100:.3g}% {label}" for share, label in parts])


def trade_in_words(classes: AssetClasses, shifts: Floats) -> str:
    """Such as "15% of the assets from equity into property and cash", the largest first."""

    def named(sizes: Floats) -> str:
        order = (-sizes.round(12)).argsort(kind="stable")
        labels = [lower_first(classes.rows[n].label) for n in order if sizes[n] > 1e-9]
        if len(labels) > 3:
            labels[2:] = [f"{len(labels) - 2} other classes"]
        return listed(labels)

    size = shifts[shifts > 0].sum()
    return f"{size * 100:.3g}% of the assets from {named(-shifts)} into {named(shifts)}"
