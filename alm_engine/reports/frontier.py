"""The recommended allocation against the current one, and the frontier it comes from."""

from collections.abc import Mapping

import numpy as np

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.frontier import tied_with_optimal
from alm_engine.api.fund import shareholder_values
from alm_engine.assets.section import ASSET_CLASSES, CLASS_LABELS
from alm_engine.compute import estimates
from alm_engine.compute.estimates import Estimate
from alm_engine.compute.noise import paired_margin
from alm_engine.nonlife.plan.results import below
from alm_engine.reports.legacy import KeyFigure, Topic
from alm_engine.reports.model import Chapter
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.study.fields import rounded
from alm_engine.units import listed, lower_first, money, percent
from alm_engine.views.charts.frontier import allocations_chart
from alm_engine.views.charts.fund import (
    PORTFOLIOS,
    RISK_AXES,
    fund_composition_chart,
    fund_frontier_chart,
)
from alm_engine.views.view import Listing, Number, Row, Table
from alm_engine.views.wording import worded

Measure = tuple[str, Unit, Estimate | np.ndarray]


def recommendation_chapter(study: Study, frontier: Frontier) -> Chapter:
    best, current = frontier.optimal, frontier.current
    values, groups = shareholder_values(study, frontier.weights[best])
    held = shareholder_values(study, frontier.weights[current])[0]
    gain = estimates.mean(values - held, groups)
    measures = _measures(study, frontier)
    risk = frontier.risk_measure if frontier.risk_measure in ("var", "tvar") else "sd"
    figures = [
        KeyFigure(
            measures[name][0],
            _number(measures[name], best),
            f"current: {worded(_number(measures[name], current)._replace(error=None))}",
            *((values, groups) if name == "mean" else ()),
        )
        for name in ("mean", risk, "default_probability", "coverage")
    ]
    notes = ["Headline figures are the recommendation's."]
    if best != current:
        change = worded(Number(float(gain.value), "€m", float(gain.error), change=True))
        noise = abs(gain.value) <= paired_margin(values, held, groups)
        notes.append(
            f"On the same scenarios it changes shareholder value by {change}"
            f"{', which is within Monte Carlo noise' if noise else ''}."
        )
    if below(frontier.coverage[best], study.policy.target_coverage):
        notes.append(
            f"Its coverage is below the {percent(study.policy.target_coverage, 0)} target."
        )
    chart = allocations_chart(
        {"Current": frontier.allocation(current), "Recommended": frontier.allocation(best)},
        study.asset_classes,
        "Share of the assets, at market value",
    )
    table = _named_allocations(frontier, measures)
    advice = _advice(frontier, float(gain.value), study.policy.target_coverage)
    topic = Topic(advice, chart, figures, " ".join(notes), [table])
    weights = [
        KeyFigure(CLASS_LABELS[name], Number(share, "%"))
        for name, share in frontier.allocation(best).items()
    ]
    return Chapter("Recommendation", [topic], compared=weights)


def frontier_chapter(study: Study, frontier: Frontier) -> Chapter:
    axis, tied = RISK_AXES[frontier.risk_measure], tied_with_optimal(study, frontier)
    risk = lower_first(axis.title)
    now = frontier.risk[frontier.current]
    beyond = now < frontier.appetite if axis.reversed else now > frontier.appetite
    standing = Topic(
        f"The current allocation is {'beyond' if beyond else 'within'} the risk appetite: {risk} "
        f"of {rounded(now, axis.unit)} against a {'floor' if axis.reversed else 'limit'} of "
        f"{rounded(frontier.appetite, axis.unit)}",
        fund_frontier_chart(frontier, tied=tied),
        note="Shareholder value is the mean present value of dividends less capital injections "
        f"over {study.fund.horizon} years, with the final surplus. Every allocation is projected "
        "on the same scenarios.",
    )
    safest, richest = frontier.min_risk, frontier.max_return
    message = "One allocation has both the least risk and the most value"
    if safest != richest:
        moves = _moves(frontier.allocation(safest), frontier.allocation(richest))
        message = f"From least risk to most value, the frontier moves {moves}"
    composition = Topic(
        message,
        fund_composition_chart(frontier),
        note=f"An allocation is efficient when no other gives more value for the same {risk}. "
        f"Value goes from {money(frontier.mean.value[safest])} to "
        f"{money(frontier.mean.value[richest])} along the frontier.",
        listings=[_all_allocations(study, frontier, tied)],
    )
    return Chapter("Frontier", [standing, composition])


def _advice(frontier: Frontier, gain: float, target: float) -> str:
    best, current = frontier.optimal, frontier.current
    outside = "No allocation is within the risk appetite"
    if best == current:
        if frontier.within_appetite:
            return "Keep the current allocation: it is the best within the risk appetite"
        return f"{outside}; the current one is the least risky"
    moves = _moves(frontier.allocation(current), frontier.allocation(best))
    if not frontier.within_appetite:
        return f"{outside}; the least risky moves {moves}"
    advice = f"Moving {moves} {'adds' if gain >= 0 else 'gives up'} {money(abs(gain))} of value"
    if below(frontier.coverage[best], target):
        coverage = percent(frontier.coverage[best])
        return f"{advice}, with coverage at {coverage}, below the {percent(target, 0)} target"
    return advice if gain >= 0 else f"{advice}, to meet the appetite and the constraints"


def _moves(before: Mapping[str, float], after: Mapping[str, float]) -> str:
    """Such as "15% of the assets from equity into property and cash", the largest first."""
    shifts = {name: after[name] - before[name] for name in before}

    def named(sign: int) -> str:
        moved = sorted((-sign * x, name) for name, x in shifts.items() if sign * x > 1e-12)
        labels = [CLASS_LABELS[name] for _, name in moved]
        if len(labels) > 3:
            labels[2:] = [f"{len(labels) - 2} other classes"]
        return listed([lower_first(label) for label in labels])

    size = sum(shift for shift in shifts.values() if shift > 0)
    return f"{size * 100:.3g}% of the assets from {named(-1)} into {named(1)}"


def _measures(study: Study, frontier: Frontier) -> dict[str, Measure]:
    level = f"at {study.frontier.confidence * 100:g}%"
    return {
        "mean": ("Shareholder value", "€m", frontier.mean),
        "sd": ("Standard deviation", "€m", frontier.sd),
        "var": (f"Value at risk {level}", "€m", frontier.var),
        "tvar": (f"Tail value at risk {level}", "€m", frontier.tvar),
        "default_probability": ("Default probability", "%", frontier.default_probability),
        "scr": ("Opening SCR", "€m", frontier.scr),
        "coverage": ("Opening coverage", "%", frontier.coverage),
    }


def _number(measure: Measure, position: int) -> Number:
    _, unit, values = measure
    if isinstance(values, Estimate):
        return Number(float(values.value[position]), unit, float(values.error[position]))
    return Number(float(values[position]), unit, decimals=0)


def _named_allocations(frontier: Frontier, measures: Mapping[str, Measure]) -> Table:
    order = ("current", "optimal", "min_risk", "max_return")
    positions = [getattr(frontier, name) for name in order]
    rows = [
        Row([CLASS_LABELS[name], *(Number(frontier.allocation(n)[name], "%") for n in positions)])
        for name in frontier.classes
    ]
    rows += [
        Row(
            [measure[0], *(_number(measure, position) for position in positions)],
            "total" if name in ("mean", "coverage") else "",
        )
        for name, measure in measures.items()
    ]
    header = ["", *(PORTFOLIOS[name] for name in order)]
    return Table("The recommendation beside the alternatives", header, rows)


def _all_allocations(study: Study, frontier: Frontier, tied: np.ndarray) -> Listing:
    names = [""] * len(frontier.weights)
    for name, label in PORTFOLIOS.items():
        position = getattr(frontier, name)
        names[position] = ", ".join(filter(None, [names[position], label]))
    columns: list[tuple[str, Unit, object]] = [("Name", "", names)]
    columns += [
        (CLASS_LABELS[name], "%", frontier.weights[:, ASSET_CLASSES.index(name)])
        for name in frontier.classes
    ]
    columns += [
        ("Efficient", "", frontier.efficient),
        ("Meets the constraints", "", frontier.admissible),
        ("As good as recommended", "", tied),
    ]
    for title, unit, values in _measures(study, frontier).values():
        if isinstance(values, Estimate):
            columns += [(title, unit, values.value), (f"± {title}", unit, values.error)]
        else:
            columns.append((title, unit, values))
    return Listing("All allocations", columns)
