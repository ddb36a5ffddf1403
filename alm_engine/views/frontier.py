"""The fund's frontier: value against risk, what it holds, and how claims inflation moves it."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import plotly.graph_objects as go

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.frontier import (
    BETA,
    CORRELATION,
    COST_OF_CAPITAL,
    inflation_cases,
    tied_with_optimal,
)
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.units import lower_first, money
from alm_engine.views.cautions import non_life_cautions
from alm_engine.views.charts.frontier import allocations_chart, frontiers_chart
from alm_engine.views.charts.fund import (
    ALLOCATION_LABELS,
    RISK_AXES,
    VALUE_AXIS,
    fund_composition_chart,
    fund_frontier_chart,
)
from alm_engine.views.frontier_wording import classes_held, figures_of, mix_in_words
from alm_engine.views.view import Chart, Columns, Listing, Table, View, number_columns

_DISCOUNTING = {"cash_account": "at the short rate", "fund_return": "at the fund's own return"}


def frontier_view(
    study: Study, frontier: Frontier, *, ties: bool = True, selected: int | None = None
) -> View:
    """The `ties` with the recommended allocation take a run of their own when it is drawn."""

    def draw() -> go.Figure:
        tied = tied_with_optimal(study, frontier) if ties else None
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
    columns: Columns = {"Allocation": [str(n + 1) for n in range(len(rows))]}
    columns |= number_columns(classes_held(frontier, rows), "%")
    for each in figures_of(study, frontier).values():
        columns[each.label] = [each.at(row)._replace(error=None) for row in rows]
    title = "The efficient allocations, by rising value"
    return Table.of_columns(title, columns, key="efficient-allocations", folded=True)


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
        ("As good as recommended", "", tied_with_optimal(study, frontier)),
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
