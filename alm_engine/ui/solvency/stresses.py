"""Stresses, and reverse stress tests."""

import numpy as np

from alm_engine.api.plan import reverse_stress, run_stresses
from alm_engine.nonlife.plan.results import below
from alm_engine.nonlife.plan.reverse import LIMITS, REVERSE_SHOCKS, ReverseStress
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.solvency.shared import show_statement
from alm_engine.units import basis_points, percent
from alm_engine.views.charts.plan import reverse_chart, stress_chart, stress_path_chart
from alm_engine.views.statements import breaking_shocks, stressed_coverage

_LIMIT_NAMES = {"target": "Target", "alert": "Alert", "scr": "100%", "equity": "Zero equity"}


def show() -> None:
    # The table below stays on screen when one of its rows is refused.
    with ui.guard():
        _show_results(ui.study())
    ui.heading("Edit the stresses")
    ui.note(
        "Shocks in one row strike together. Market prices move at the end of the plan year. "
        "The dividend is cut before coverage falls below the target."
    )
    ui.grid("plan.stresses")


def _show_results(study: Study) -> None:
    result = run_stresses(study)
    if late := len(study.plan.stresses) - len(result.names):
        ui.warn(f"Left out, as their year is after the plan: {late} of the stresses.")
    if not result.names:
        ui.answer("There is no stress to run. Add one below.")
        return
    worst = int(result.lowest_coverage.argmin())
    ui.answer(
        f"The worst stress is **{ui.text(result.names[worst].strip() or 'unnamed')}**, which takes "
        f"coverage to **{percent(result.lowest_coverage[worst], 0)}** in "
        f"{result.years[result.worst_year[worst]]}."
    )
    ui.headlines(_headlines)
    ui.chart(stress_chart(result, study.policy), key="stresses")
    row = ui.choice("Stress to follow", dict(enumerate(result.names)), "stress", default=worst)
    ui.chart(stress_path_chart(result, row, study.policy), key="stress-path")
    show_statement(stressed_coverage(result), "stresses")


def _headlines(study: Study) -> list[ui.Headline]:
    lowest, policy = run_stresses(study).lowest_coverage, study.policy
    if not lowest.size:
        return []
    levels = {"target": policy.target_coverage, "alert": policy.alert_coverage, "100%": 1.0}
    return [
        ui.Headline("Lowest coverage", lowest.min(), "%", better="higher", decimals=0),
        *(
            ui.Headline(f"Stresses below {name}", f"{below(lowest, level).sum()} of {lowest.size}")
            for name, level in levels.items()
        ),
    ]


def reverse_choices() -> tuple[str, str]:
    shocks = {key: shock.title for key, shock in REVERSE_SHOCKS.items()}
    return ui.choice("Shock", shocks, "shock"), ui.choice("Limit", _LIMIT_NAMES, "limit", "alert")


def show_reverse(shock: str, limit: str) -> None:
    result = reverse_stress(ui.study(), shock)
    ui.answer(_breaking_point(result, limit))
    ui.headlines(lambda study: _reverse_headlines(reverse_stress(study, shock)))
    if np.nan_to_num(result.to(limit)).any():
        ui.chart(lambda study: reverse_chart(reverse_stress(study, shock), limit), key="reverse")
    show_statement(breaking_shocks(result, limit), "reverse")
    ui.note(
        "The shock strikes in one year, and the limit is tested at the end of that year with its "
        f"dividend given up. “Never” means that {_sized(result, result.shock.largest)} is not "
        "enough, and zero that the central plan is already there."
    )


def _in_points(result: ReverseStress) -> bool:
    return result.shock.field in ("loss_ratio", "retention", "inflation")


def _sized(result: ReverseStress, size: float) -> str:
    if result.shock.unit == "bp":
        return basis_points(abs(size))
    text = percent(abs(size), 0 if abs(size) >= 1 else 1)
    return text.replace("%", " points") if _in_points(result) else text


def _breaking_point(result: ReverseStress, limit: str) -> str:
    sizes, what = np.abs(result.to(limit)[0]), result.shock.title.lower()
    where = " on all lines" if len(result.scopes) > 1 else ""
    if np.isnan(sizes).all():
        largest = _sized(result, result.shock.largest)
        return f"**No {what}** of up to {largest}{where} leads to {LIMITS[limit]} in any year."
    date = int(np.nanargmin(sizes))
    if not sizes[date]:
        return f"The central plan is **already past {LIMITS[limit]}** in {result.years[date]}."
    return (
        f"A {what} of **{_sized(result, sizes[date])}**{where} in {result.years[date]} is the "
        f"smallest that leads to {LIMITS[limit]}."
    )


def _reverse_headlines(result: ReverseStress) -> list[ui.Headline]:
    figures = []
    for limit, words in LIMITS.items():
        size = abs(result.to(limit)[0, 0])
        value = "Never" if np.isnan(size) else size or "Already"
        meaning = f"The shock in {result.years[0]}, to the whole company, that leads to {words}."
        label = f"To {_LIMIT_NAMES[limit].lower()} in {result.years[0]}"
        note = "in points" if _in_points(result) and not isinstance(value, str) else ""
        figures.append(
            ui.Headline(label, value, result.shock.unit, better="higher", help=meaning, note=note)
        )
    return figures
