"""Stresses, and reverse stress tests."""

from functools import partial

import numpy as np

from alm_engine.api.plan import reverse_stress, run_stresses
from alm_engine.nonlife.plan.results import below
from alm_engine.nonlife.plan.reverse import ReverseStress
from alm_engine.shock import IN_POINTS, Shock
from alm_engine.study.document import Study
from alm_engine.units import basis_points, listed, lower_first, percent
from alm_engine.views.charts.plan import reverse_chart, stress_chart, stress_path_chart
from alm_engine.views.plan import dividend_note, plan_cautions
from alm_engine.views.shocks import Move, moves_of
from alm_engine.views.statements import by_year, row
from alm_engine.views.view import Chart, Headline, Table, View, cost, gain

LIMIT_NAMES = {"target": "Target", "alert": "Alert", "scr": "100%", "equity": "Zero equity"}
_LIMITS = {
    "target": "the target coverage",
    "alert": "the alert level",
    "scr": "100% coverage",
    "equity": "zero equity",
}


def stresses_view(study: Study, followed: int | None = None) -> View:
    """`followed` is the position of a stress to draw year by year."""
    result, policy, cautions = run_stresses(study), study.policy, plan_cautions(study)
    if late := [f"'{each.name}'" for each in study.plan.stresses if each.year > study.plan.years]:
        cautions.insert(0, f"Stresses left out, as their year is after the plan: {listed(late)}.")
    if not result.names:
        return View("There is no stress to run.", cautions=cautions)
    lowest, injections = result.lowest_coverage, result.stressed.injection
    if rescued := injections.any(axis=1).sum():
        cautions.insert(0, f"Coverage is after a capital injection in {rescued} of the stresses.")
    worst = int(lowest.argmin())
    levels = {"target": policy.target_coverage, "alert": policy.alert_coverage, "scr": 1.0}
    charts = [Chart("stresses", partial(stress_chart, result, policy))]
    if followed is not None:
        charts.append(Chart("stress-path", partial(stress_path_chart, result, followed, policy)))
    rows = [row("Central plan", result.central.coverage, "%", "total")]
    for n, name in enumerate(result.names):
        rows.append(row(name, result.stressed.coverage[n], "%"))
        if injections[n].any():
            rows.append(row("After a capital injection of", injections[n], style="detail"))
    headlines = [gain("stressed_coverage", "Lowest coverage", lowest[worst], "%", decimals=0)]
    for limit, level in levels.items():
        key, label = f"stresses_below_{limit}", f"Stresses below {LIMIT_NAMES[limit].lower()}"
        count = below(lowest, level).sum()
        headlines.append(cost(key, label, count, "count", note=f"of {lowest.size}"))
    return View(
        f"The worst stress is {result.names[worst].strip() or 'unnamed'}, which takes coverage to "
        f"{percent(lowest[worst], 0)} in {result.years[result.worst_year[worst]]}.",
        headlines,
        charts,
        [by_year("stresses", "Coverage under stress", result.years, rows)],
        [
            "Market prices move at the end of a stress's plan year, or today if its year is 0.",
            dividend_note(policy),
        ],
        cautions,
    )


def search_title(largest: Shock) -> str:
    (move,) = moves_of(largest)
    return f"{'Rise' if move.size > 0 else 'Fall'} in {lower_first(move.field.title)}"


def reverse_view(study: Study, shock: str, limit: str = "alert") -> View:
    """The sentence and the chart are about `limit`. Each limit has a table under its own key."""
    result = reverse_stress(study, shock)
    (move,) = moves_of(result.largest)
    draw = partial(reverse_chart, result, limit, _title(result, limit), move.field.unit)
    return View(
        _breaking_point(result, move, limit),
        [_first_year(result, move, each) for each in _LIMITS],
        [Chart("reverse", draw)] if np.nan_to_num(result.to(limit)).any() else [],
        [_breaking_shocks(result, move, each) for each in _LIMITS],
        [
            "The shock strikes in one year, and the limit is tested at the end of that year with "
            f"no dividend or injection. “Never” means that {_sized(move, move.size)} is not "
            "enough, and zero that the central plan is already there."
        ],
        plan_cautions(study),
    )


def _title(result: ReverseStress, limit: str) -> str:
    return f"{search_title(result.largest)} that leads to {_LIMITS[limit]}"


def _sized(move: Move, size: float) -> str:
    if move.field.unit == "bp":
        return basis_points(abs(size))
    text = percent(abs(size), 0 if abs(size) >= 1 else 1)
    return text.replace("%", " pt") if move.key in IN_POINTS else text


def _breaking_point(result: ReverseStress, move: Move, limit: str) -> str:
    sizes, what = np.abs(result.to(limit)[0]), lower_first(search_title(result.largest))
    where, words = " on all lines" * (len(result.scopes) > 1), _LIMITS[limit]
    if np.isnan(sizes).all():
        return f"No {what} of up to {_sized(move, move.size)}{where} leads to {words} in any year."
    date = int(np.nanargmin(sizes))
    if not sizes[date]:
        return f"The central plan is already past {words} in {result.years[date]}."
    return (
        f"A {what} of {_sized(move, sizes[date])}{where} in {result.years[date]} is the smallest "
        f"that leads to {words}."
    )


def _first_year(result: ReverseStress, move: Move, limit: str) -> Headline:
    size, year = abs(result.to(limit)[0, 0]), result.years[0]
    return gain(
        f"to_{limit}_{year}",
        f"To {LIMIT_NAMES[limit].lower()} in {year}",
        "Never" if np.isnan(size) else size or "Already",
        move.field.unit,
        f"The shock in {year}, to the whole company, that leads to {_LIMITS[limit]}.",
        note="in points" if move.key in IN_POINTS and size > 0 else "",
    )


def _breaking_shocks(result: ReverseStress, move: Move, limit: str) -> Table:
    rows, sizes = [], result.to(limit)
    for scope, size, planned in zip(result.scopes, sizes, result.loss_ratios, strict=True):
        rows.append(row(scope, np.abs(size), move.field.unit, missing="never"))
        if move.key == "loss_ratio":
            rows.append(row("Loss ratio reached", planned + size, "%", "detail"))
    return by_year(limit, _title(result, limit), result.years, rows)
