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
from alm_engine.views.view import Chart, Headline, Row, Style, Table, View, cost, gain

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
    count, date = len(paths.groups), min(date, study.plan.years)
    target, alert = (paths.probability(key, so_far=True).value[-1] for key in ("target", "alert"))
    alerted = percent(alert) if alert else "none"
    return View(
        f"From {paths.years[1]} to {paths.years[-1]}, coverage is below the "
        f"{percent(paths.target, 0)} target at least once in {percent(target)} of scenarios, and "
        f"below the {percent(paths.alert, 0)} alert level in {alerted}.",
        [*(_chance(paths, limit) for limit in ("target", "alert", "scr")), _one_in_twenty(paths)],
        [
            Chart("coverage-fan", partial(coverage_fan, paths)),
            Chart("coverage-histogram", partial(coverage_histogram, paths, date)),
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
    meaning = "Chance of this at one or more year ends of the plan."
    chance = paths.probability(limit, so_far=True).at(-1)
    figure = cost(f"breach_{limit}", _BREACHES[limit], chance, "%", meaning)
    return figure.sampled(paths.breached(limit, so_far=True)[-1], paths.groups)


def _one_in_twenty(paths: Distribution) -> Headline:
    year, low = paths.years[1], paths.quantile(0.05).at(1)
    meaning = "The coverage that 95% of scenarios beat."
    figure = gain(f"low_coverage_{year}", f"Coverage {year}, 1 in 20", low, "%", meaning)
    return figure.sampled(paths.paths.coverage[:, 1], paths.groups, quantile=0.05)


def _breaches(paths: Distribution) -> Table:
    def share(label: str, found: estimates.Estimate, style: Style = "") -> Row:
        return row(label, found.value, "%", style, errors=found.error)

    planned = slice(1, None)
    rows = [share("Median coverage", paths.quantile(0.5).at(planned), "total")]
    for odds in (20, 200):
        rows.append(share(f"Coverage, 1 year in {odds}", paths.quantile(1 / odds).at(planned)))
    for limit, label in _BREACHES.items():
        rows.append(share(label, paths.probability(limit)))
        rows.append(share("At least once by then", paths.probability(limit, so_far=True), "detail"))
    if paths.paths.injection.any():
        injected = np.sign(paths.paths.injection.T[planned])
        rows.append(share("Capital injected", estimates.mean(injected, paths.groups)))
    title = f"Coverage and chance of a breach, over {len(paths.groups):,} scenarios"
    return by_year("breaches", title, paths.years[1:], rows)
