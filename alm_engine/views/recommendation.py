"""The recommended allocation against the current one, and why."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.frontier import frontier_model
from alm_engine.api.fund import shareholder_values
from alm_engine.arrays import Floats, Ints
from alm_engine.compute import estimates
from alm_engine.compute.noise import paired_margin
from alm_engine.nonlife.frontier import class_shifts
from alm_engine.nonlife.plan.results import below
from alm_engine.study.document import Study
from alm_engine.study.fields import rounded
from alm_engine.units import lower_first, money, percent
from alm_engine.views.cautions import non_life_cautions
from alm_engine.views.charts.frontier import allocations_chart
from alm_engine.views.charts.fund import ALLOCATION_LABELS, RISK_AXES
from alm_engine.views.frontier import classes_held, figures_of, mix_in_words, trade_in_words
from alm_engine.views.view import (
    Chart,
    Headline,
    Row,
    Table,
    View,
    cost,
    gain,
    number_rows,
    numbers,
)
from alm_engine.views.wording import worded

_ENOUGH_TAIL = 5  # scenarios
_HELP = {
    "mean": "Mean present value of dividends less injections, with the final surplus (VAN), "
    "under the recommended allocation.",
    "default_probability": "Capital injections (abondements) in each of the first three years.",
    "coverage": "Eligible own funds over the SCR at the opening, with the recommended allocation.",
}
_SPREAD_HELP = "Of shareholder value. VaR and TVaR are shortfalls below the mean."


def recommendation_view(
    study: Study, frontier: Frontier, *, paired: bool = True, selected: int | None = None
) -> View:
    """`paired` takes one more small run, to judge differences on the same scenarios."""
    compared = frontier.weights[[frontier.optimal, frontier.current]]
    samples = shareholder_values(study, compared) if paired else None
    title = "The recommended allocation beside the current one"
    return View(
        _sentence(frontier),
        _headlines(study, frontier, samples),
        [allocation_bars(frontier, ("current", "optimal", "min_risk"), title, 270)],
        [_named_allocations(study, frontier, selected)],
        _reasons(study, frontier, samples),
        frontier_cautions(study, frontier),
    )


def allocation_bars(frontier: Frontier, names: tuple[str, ...], title: str, height: int) -> Chart:
    """`height` suits four classes; the legend of more needs further lines."""
    named = {ALLOCATION_LABELS[name]: getattr(frontier, name) for name in names}
    mixes = {label: frontier.allocation(position) for label, position in named.items()}
    further = max(len(classes_held(frontier, list(named.values()))) - 4, 0)
    draw = partial(allocations_chart, mixes, frontier.asset_classes, title)
    return Chart("recommended-allocation", draw, height + 12 * further)


def _sentence(frontier: Frontier) -> str:
    mix = mix_in_words(frontier.asset_classes, frontier.weights[frontier.optimal])
    if not frontier.within_appetite:
        return f"No allocation is within the risk appetite. The least risky holds {mix}."
    if frontier.optimal == frontier.current:
        return f"The company already holds the recommended allocation: {mix}."
    return f"Within the risk appetite, the recommended allocation holds {mix}."


def _headlines(
    study: Study, frontier: Frontier, samples: tuple[Floats, Ints] | None
) -> list[Headline]:
    """Of the recommended allocation, each with the current one's as its note."""
    figures, tail = figures_of(study, frontier), 1 - study.frontier.confidence
    spreads: dict[str, Callable[[Floats], float]] = {
        "sd": lambda paths: float(np.std(paths, ddof=min(len(paths) - 1, 1))),
        "var": lambda paths: float(estimates.shortfalls(paths, tail)[0].value),
        "tvar": lambda paths: float(estimates.shortfalls(paths, tail)[1].value),
    }
    spread = frontier.risk_measure if frontier.risk_measure in spreads else "sd"
    headlines = []
    for key in ("mean", spread, "default_probability", "coverage"):
        best, now = figures[key].at(frontier.optimal), figures[key].at(frontier.current)
        kind = gain if key in ("mean", "coverage") else cost
        label = "Solvency II coverage" if key == "coverage" else figures[key].label
        figure = kind(key, label, (best.value, best.error), best.unit, _HELP.get(key, _SPREAD_HELP))
        if samples and key in ("mean", spread):
            figure = figure.sampled(samples[0][0], samples[1])
        note, statistic = f"current: {worded(now, with_error=False)}", spreads.get(key)
        headlines.append(replace(figure, note=note, decimals=best.decimals, statistic=statistic))
    return headlines


def _reasons(study: Study, frontier: Frontier, samples: tuple[Floats, Ints] | None) -> list[str]:
    best, current = frontier.optimal, frontier.current
    axis = RISK_AXES[frontier.risk_measure]
    risks = (frontier.appetite, *frontier.risk[[frontier.min_risk, current, best]])
    limit, least, now, then = (rounded(risk, axis.unit) for risk in risks)
    beyond = (frontier.risk[current] - frontier.appetite) * (-1 if axis.reversed else 1) > 0
    reasons = [
        f"The current allocation is {'beyond' if beyond else 'within'} the risk appetite: "
        f"{lower_first(axis.title)} of {now} against a {'floor' if axis.reversed else 'limit'} of "
        f"{limit}."
    ]
    if frontier.risk_measure in ("sd", "var", "tvar"):
        reasons.append(
            f"That limit is the least possible, {least}, plus "
            f"{study.frontier.appetite * 100:g}% of that allocation's value."
        )
    if best == current:
        return reasons
    added = float(frontier.mean.value[best] - frontier.mean.value[current])
    effect = f"{'adds' if added >= 0 else 'gives up'} {money(abs(added))} of value"
    if samples:
        (values, held), groups = samples
        effect += f" (± {money(float(estimates.mean(values - held, groups).error))}"
        noise = abs(added) <= paired_margin(values, held, groups)
        effect += f" on the same scenarios{', so within Monte Carlo noise' * bool(noise)})"
    if added < 0 and frontier.within_appetite:
        effect += ", to meet the appetite and the constraints"
    shifts = frontier.weights[best] - frontier.weights[current]
    reasons.append(f"Moving {trade_in_words(frontier.asset_classes, shifts)} {effect}.")
    risk = f"the {lower_first(axis.title)} to {then}, and " * (frontier.risk_measure != "scr")
    scr = f"the SCR from {money(frontier.scr[current])} to {money(frontier.scr[best])}"
    return [*reasons, f"It takes {risk}{scr}."]


def _named_allocations(study: Study, frontier: Frontier, selected: int | None) -> Table:
    named = {label: getattr(frontier, name) for name, label in ALLOCATION_LABELS.items()}
    named |= {} if selected is None else {"Selected": selected}
    positions = list(named.values())
    held = classes_held(frontier, positions)
    rows = number_rows(held, held.values(), "%")
    rows += [
        Row([each.label, *map(each.at, positions)], "total" if key in ("mean", "coverage") else "")
        for key, each in figures_of(study, frontier).items()
    ]
    title = "The recommendation beside the alternatives"
    return Table(title, ["", *named], rows, key="named-allocations")


def frontier_cautions(study: Study, frontier: Frontier) -> list[str]:
    cautions, target = [], study.policy.target_coverage
    if below(coverage := frontier.coverage[frontier.optimal], target):
        highest = frontier.coverage[: frontier.searched].max()
        advice = "Setting a lowest coverage for the frontier would rule that out."
        if below(highest, target):
            advice = f"No allocation reaches it: the best gives {percent(highest)}."
        cautions.append(
            f"The recommended allocation's coverage of {percent(coverage)} is below the "
            f"{percent(target, 0)} target. {advice}"
        )
    classes = frontier.asset_classes
    left_out = [row.traded and key not in study.frontier.classes for key, row in classes]
    if (sold := frontier.weights[frontier.current] * left_out).any():
        cautions.append(
            f"Every allocation searched sells the company's {mix_in_words(classes, sold)}, which "
            "the search's asset classes (frontier.classes) leave out."
        )
    if frontier.cut_short:
        cautions.append(
            f"The search to 1% stopped at its limit, after {frontier.searched:,} allocations, so a "
            "slightly better one may exist."
        )
    if (tail := study.simulation.scenarios * (1 - study.frontier.confidence)) < _ENOUGH_TAIL:
        worst = max(round(tail), 1)
        cautions.append(f"VaR and TVaR rest on the worst {worst} of the scenarios only.")
    return [*cautions, *non_life_cautions(study, simulated=True)]


def class_shifts_view(study: Study) -> View:
    """The effect of a little more of each class."""
    shifts, labels = class_shifts(frontier_model(study)), study.asset_classes.labels
    if not shifts.classes or not shifts.size:
        return View("There is no other class to move assets into.")
    move = f"{shifts.size * 100:.3g}% of today's assets out of {lower_first(labels[shifts.source])}"
    columns = {
        "Into": [labels[name] for name in shifts.classes],
        "Value": numbers(shifts.mean.value, "€m", shifts.mean.error, 2),
        "Standard deviation": numbers(shifts.sd, "€m", decimals=2),
        "SCR": numbers(shifts.scr, "€m", decimals=2),
    }
    richest = lower_first(labels[shifts.classes[shifts.mean.value.argmax()]])
    table = Table.of_columns(f"What moving {move} would change", columns, key="class-shifts")
    return View(f"Moving {move} does most for value if it goes into {richest}.", tables=[table])
