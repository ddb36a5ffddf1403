"""The simulated coverage ratio, and the chance of a breach."""

from functools import partial

import numpy as np

from alm_engine.api.plan import simulate_plan
from alm_engine.compute import estimates
from alm_engine.nonlife.plan.distribution import Distribution
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views.cautions import assumed_risk
from alm_engine.views.charts.plan import coverage_fan, coverage_histogram
from alm_engine.views.plan import dividend_note, plan_cautions
from alm_engine.views.statements import by_year, row
from alm_engine.views.view import Chart, Headline, Table, View

_BREACHES = {
    "target": "Below the target",
    "alert": "Below the alert level",
    "scr": "SCR not covered",
    "mcr": "MCR not covered",
    "equity": "Negative equity",
}


def distribution_view(study: Study, date: int = 1) -> View:
    """The histogram is of the year end at `date`, from 0 for the opening."""
    paths = simulate_plan(study)
    count = len(paths.groups)
    target, alert = (paths.probability(key, so_far=True).value[-1] for key in ("target", "alert"))
    alerted = percent(alert) if alert else "none"
    return View(
        f"From {paths.years[1]} to {paths.years[-1]}, coverage is below the "
        f"{percent(paths.target, 0)} target at least once in {percent(target)} of scenarios, and "
        f"below the {percent(paths.alert, 0)} alert level in {alerted}.",
        [*(_chance(paths, limit) for limit in ("target", "alert", "scr")), _one_in_twenty(paths)],
        [
            Chart("coverage-fan", partial(coverage_fan, paths)),
            Chart(
                "coverage-histogram",
                partial(coverage_histogram, paths, min(date, study.plan.years)),
            ),
        ],
        [_breaches(paths)],
        [
            f"A breach that none of the {count:,} scenarios shows may still have a chance of up to "
            f"{percent(min(3 / count, 1), 2)}. Entered catastrophe charges and own risks are not "
            "simulated.",
            dividend_note(study.policy),
        ],
        [*plan_cautions(study), *assumed_risk(study)],
    )


def _chance(paths: Distribution, limit: str) -> Headline:
    value, error = paths.probability(limit, so_far=True)
    return Headline(
        _BREACHES[limit],
        value[-1],
        "%",
        error[-1],
        paths.breached(limit, so_far=True)[-1],
        paths.groups,
        better="lower",
        help="Chance of this at one or more year ends of the plan.",
        key=f"breach_{limit}",
    )


def _one_in_twenty(paths: Distribution) -> Headline:
    value, error = paths.quantile(0.05)
    return Headline(
        f"Coverage {paths.years[1]}, 1 in 20",
        value[1],
        "%",
        error[1],
        paths.paths.coverage[:, 1],
        paths.groups,
        partial(np.quantile, q=0.05, method="inverted_cdf"),
        better="higher",
        help="The coverage that 95% of scenarios beat.",
        key=f"low_coverage_{paths.years[1]}",
    )


def _breaches(paths: Distribution) -> Table:
    rows = []
    for level in (0.5, 0.05, 0.005):
        value, error = paths.quantile(level)
        label = "Median coverage" if level == 0.5 else f"Coverage, 1 year in {1 / level:.0f}"
        rows.append(row(label, value[1:], "%", "total" if level == 0.5 else "", errors=error[1:]))
    for limit, label in _BREACHES.items():
        value, error = paths.probability(limit)
        rows.append(row(label, value, "%", errors=error))
        value, error = paths.probability(limit, so_far=True)
        rows.append(row("At least once by then", value, "%", "detail", errors=error))
    if paths.paths.injection.any():
        value, error = estimates.mean(np.sign(paths.paths.injection.T[1:]), paths.groups)
        rows.append(row("Capital injected", value, "%", errors=error))
    title = f"Coverage and chance of a breach, over {len(paths.groups):,} scenarios"
    return by_year("breaches", title, paths.years[1:], rows)
