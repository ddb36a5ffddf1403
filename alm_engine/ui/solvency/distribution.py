"""The simulated coverage ratio, and the chance of a breach."""

from functools import partial

import numpy as np

from alm_engine.api.plan import simulate_plan
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.solvency.shared import chosen_date, show_statement
from alm_engine.units import percent
from alm_engine.views.charts.plan import coverage_fan, coverage_histogram
from alm_engine.views.statements import breach_probabilities


def show() -> None:
    paths = simulate_plan(ui.study())
    count = len(paths.groups)
    target, alert = (paths.probability(key, so_far=True).value[-1] for key in ("target", "alert"))
    alerted = f"in **{percent(alert)}**" if alert else "in **none**"
    ui.answer(
        f"From {paths.years[1]} to {paths.years[-1]}, coverage is below the "
        f"{percent(paths.target, 0)} target at least once in **{percent(target)}** of scenarios, "
        "and below the "
        f"{percent(paths.alert, 0)} alert level {alerted}."
    )
    ui.headlines(_headlines)
    ui.chart(lambda study: coverage_fan(simulate_plan(study)), key="coverage-fan")
    show_statement(breach_probabilities(paths), "breaches")
    ui.note(
        f"± is one standard error. A breach that none of the {count:,} scenarios shows may still "
        f"have a chance of up to {percent(min(3 / count, 1), 2)}. Entered catastrophe charges and "
        "own risks are not simulated, and no capital is raised. "
        + ui.balance_note(paths.max_balance_error)
    )
    date = chosen_date(first=1)
    ui.chart(
        lambda study: coverage_histogram(simulate_plan(study), min(date, study.plan.years)),
        key="coverage-histogram",
    )


def _headlines(study: Study) -> list[ui.Headline]:
    paths = simulate_plan(study)
    figures = []
    for limit, label in (
        ("target", "Below target"),
        ("alert", "Below alert"),
        ("scr", "Below 100%"),
    ):
        value, error = paths.probability(limit, so_far=True)
        figures.append(
            ui.Headline(
                label,
                value[-1],
                "%",
                error=error[-1],
                samples=paths.breached(limit, so_far=True)[-1],
                groups=paths.groups,
                better="lower",
                help="Chance of this at one or more year ends of the plan.",
            )
        )
    value, error = paths.quantile(0.05)
    figures.append(
        ui.Headline(
            f"Coverage {paths.years[1]}, 1 in 20",
            value[1],
            "%",
            error=error[1],
            samples=paths.paths.coverage[:, 1],
            groups=paths.groups,
            statistic=partial(np.quantile, q=0.05, method="inverted_cdf"),
            better="higher",
            help="The coverage that 95% of scenarios beat.",
        )
    )
    return figures
