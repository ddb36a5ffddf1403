"""The closed-form frontier, and what the constraints leave of it."""

import numpy as np

from alm_engine.allocation.picks import markowitz
from alm_engine.allocation.statistics import closest_dependence
from alm_engine.api.portfolio import problem_of
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views.charts.allocation import markowitz_chart
from alm_engine.views.picks import source_cautions, weights_table
from alm_engine.views.view import Chart, Headline, View

# An eigenvalue of the correlations under which some classes all but repeat others.
_REPEATED = 1e-3


def markowitz_view(study: Study) -> View:
    problem, risk_free = problem_of(study), study.portfolio.risk_free
    classes, found = problem.universe, markowitz(problem, risk_free)
    reachable, safest = list(found.frontiers.values())[-1], found.named["Minimum variance"]
    notes = ["A negative weight is a short position. These frontiers have continuous weights."]
    if "Best ratio" not in found.named:
        notes.append(
            "No portfolio has the best return-to-volatility ratio: the minimum-variance one is "
            "riskless, or earns no more than the risk-free return."
        )
    if found.best_ratio_is_safest:
        notes.append(
            "The best ratio is almost the minimum variance, which earns "
            f"{percent(safest.mean[0], 2)} against a risk-free return set at "
            f"{percent(risk_free, 2)}. They part as that return nears {percent(safest.mean[0], 2)}."
        )
    cautions = source_cautions(study)
    traded = np.flatnonzero(classes.traded)
    least, alike = closest_dependence(
        np.cov(classes.returns.T[traded]), [classes.names[n] for n in traded]
    )
    if least < _REPEATED:
        cautions.append(
            f"The returns of {alike} almost follow from one another, so their unconstrained "
            "weights rest on very small differences."
        )
    weights = {name: points.weights[0] for name, points in found.named.items()}
    weights["Least variance within the constraints"] = reachable.weights[0]
    return View(
        f"Free of constraints, volatility could fall to {percent(safest.risk[0], 2)}; within them, "
        f"to {percent(reachable.risk[0], 2)}, against {percent(reachable.today_risk, 2)} today.",
        [
            Headline(
                f"{name}: volatility",
                x.risk[0],
                "%",
                note=f"Mean return: {percent(x.mean[0], 2)}",
                decimals=2,
                key=key,
            )
            for key, (name, x) in zip(
                ("today", "safest", "best_ratio"), found.named.items(), strict=False
            )
        ],
        [Chart("markowitz", lambda: markowitz_chart(classes, found))],
        [weights_table("Weights", classes, weights)],
        notes,
        cautions,
    )
