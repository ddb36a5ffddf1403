"""The asset-only allocation: its classes, its picks under each measure, and the closed form."""

from collections.abc import Mapping
from dataclasses import astuple

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.allocation.cornish_fisher import is_valid
from alm_engine.allocation.picks import (
    NAMED,
    Allocation,
    Problem,
    markowitz,
    picks_by_measure,
    solve,
)
from alm_engine.allocation.section import MEASURE_LABELS
from alm_engine.allocation.statistics import class_statistics, closest_dependence
from alm_engine.allocation.universe import Universe
from alm_engine.api.portfolio import asset_scr, invests_life_fund, problem_of, universe
from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.market.calibration.periods import ADJECTIVES
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views.cautions import origin_cautions
from alm_engine.views.charts import allocation as charts
from alm_engine.views.charts.allocation import NAMES, mean_title
from alm_engine.views.view import (
    Chart,
    Listing,
    Number,
    Row,
    Table,
    View,
    gain,
    headline,
    number_rows,
    numbers,
)
from alm_engine.views.wording import worded

_MEANINGS = (
    "The allocation held.",
    "The least risk within reach.",
    "The best mean at no more than today's risk.",
    "The best mean within reach.",
)
_SIGNIFICANCE = 0.05
# An eigenvalue of the correlations under which some classes all but repeat others.
_REPEATED = 1e-3


def rates(values: ArrayLike, errors: Floats | None = None) -> list[Number]:
    """Returns and risks, which differ in the second decimal."""
    return numbers(values, "%", errors, 2)


def weights_table(title: str, classes: Universe, weights: Mapping[str, Floats]) -> Table:
    return Table.of_columns(title, {"Class": classes.names, **weights}, "%", key="weights")


def source_cautions(study: Study, *read: str) -> list[str]:
    """For any result of the asset-only allocation, which may `read` further keys."""
    section = study.portfolio
    if section.source == "scenarios":
        life = invests_life_fund(study)
        if not (life and study.life.assets.bonds):
            read += ("company.bond_duration",)
        return origin_cautions(study, "life.assets" if life else "company.weights", *read)
    key = f"portfolio.{section.source}"
    classes, cautions = study.value(f"{key}.classes"), origin_cautions(study, key, *read)
    if len({item.weight for item in classes}) == 1:
        cautions.append(f"Today's weights are taken as equal. Give yours in {key}.classes.")
    if {item.alm_class for item in classes} == {"equity"}:
        cautions.append(
            "Every class counts as equity in the market SCR and the projections. Give each its "
            f"alm_class in {key}.classes."
        )
    return cautions


def picks_view(study: Study) -> View:
    problem = problem_of(study)
    found, classes, risk = solve(problem), problem.universe, problem.risk
    named, efficient = found.named, found.efficient
    means, risks = rates(named.mean, found.errors[0]), rates(named.risk, found.errors[1])
    headlines = []
    for key, name, meaning, mean, spread in zip(NAMED, NAMES, _MEANINGS, means, risks, strict=True):
        label, value = f"{name}: mean return", (mean.value, mean.error or None)
        note = f"Risk: {worded(spread)}"
        headlines.append(gain(key, label, value, "%", meaning, note=note, decimals=2))
    figures = {
        mean_title(classes): means,
        "Volatility": rates(found.moments.volatility),
        risk.label: risks,
        "Turnover": numbers(found.turnover, "%"),
        "Market SCR of the assets": rates(asset_scr(study, classes)(named.weights)),
    }
    rows = [Row([label, *cells]) for label, cells in figures.items()]
    weights = dict(zip(NAMES, named.weights, strict=True))
    titles = (*classes.names, mean_title(classes), risk.label)
    columns = zip(titles, (*efficient.weights.T, efficient.mean, efficient.risk), strict=True)
    return View(
        _sentence(problem, found),
        headlines,
        [
            Chart("allocation-frontier", lambda: charts.picks_chart(problem, found)),
            Chart("allocation-weights", lambda: charts.weights_chart(classes, named.weights)),
        ],
        [
            Table("Today's allocation and the three picks", ["", *NAMES], rows, key="figures"),
            weights_table("Their weights", classes, weights),
        ],
        [
            "Assets alone: the liabilities play no part.",
            f"The grid holds {found.count:,} allocations.",
            "Prudent is the least risk within reach, and aggressive the best mean.",
            "Turnover is purchases plus sales, as a share of the assets.",
        ],
        [*found.notes, *source_cautions(study)],
        [Listing("Efficient portfolios", [(title, "%", values) for title, values in columns])],
    )


def _sentence(problem: Problem, found: Allocation) -> str:
    mean, risk = ([percent(x, 2) for x in row] for row in (found.named.mean, found.named.risk))
    label, period = problem.risk.phrase, ADJECTIVES[problem.universe.period]
    if not found.efficient.matches_today:
        return f"The constraints raise the {label} from {risk[0]} today to at least {risk[1]}."
    if not found.turnover[2]:
        return f"Today's allocation is efficient: none within reach earns more at its {label}."
    return (
        f"At no more than today's risk, the mean {period} return can go from {mean[0]} to "
        f"{mean[2]}; or the {label} can go from {risk[0]} to {risk[1]}."
    )


def measures_view(study: Study) -> View:
    problem = problem_of(study)
    classes, results = problem.universe, picks_by_measure(problem)
    found = {name: result for name, result in results.items() if isinstance(result, Allocation)}
    if "cornish_fisher_var" not in found:  # Only the constraints can defeat a measure of moments.
        raise InputError(results["cornish_fisher_var"])
    normal, bent = found["gaussian_var"], found["cornish_fisher_var"]
    chosen = found.get(problem.risk.measure, bent)
    place = "inside" if is_valid(bent.moments.skewness[0], bent.moments.kurtosis[0]) else "outside"
    quantiles = Chart("allocation-quantiles", lambda: charts.quantile_chart(problem, chosen))
    domain = Chart("allocation-domain", lambda: charts.domain_chart(classes, chosen.moments))
    short = MEASURE_LABELS | {"cornish_fisher_var": "Cornish-Fisher"}
    rows = [
        Row([short[name], pick, *rates([mean, risk]), *numbers(weights, "%")])
        for name, x in found.items()
        for pick, weights, mean, risk in [*zip(NAMES, *astuple(x.named), strict=True)][1:]
    ]
    header = ["Measure", "Pick", "Mean", "Risk", *classes.names]
    return View(
        f"Today's {problem.risk.confidence * 100:g}% VaR is {percent(normal.named.risk[0], 2)} "
        f"under a normal law and {percent(bent.named.risk[0], 2)} with its skewness and "
        f"kurtosis, which lie {place} the Cornish-Fisher domain.",
        [
            headline(key, MEASURE_LABELS[key], x.named.risk[0], "%", decimals=2, note="today")
            for key, x in found.items()
        ],
        [quantiles, domain] if problem.risk.measure in found else [domain],
        [Table("The picks under each measure", header, rows, key="picks")],
        cautions=[*(x for x in results.values() if isinstance(x, str)), *source_cautions(study)],
    )


def classes_view(study: Study) -> View:
    classes = universe(study)
    found, names = class_statistics(classes.returns), classes.names
    columns = {
        "Class": names,
        "Today": numbers(classes.today, "%"),
        "Mean": rates(found.moments.mean),
        "Volatility": rates(found.moments.volatility),
        "Skewness": found.moments.skewness,
        "Excess kurtosis": found.moments.kurtosis,
        "Shapiro-Wilk W": numbers(found.shapiro_statistic, "", decimals=3),
        "p-value": numbers(found.shapiro_p_value, "", decimals=3),
    }
    tables, notes = [Table.of_columns("", columns, key="statistics")], []
    if study.portfolio.source == "typed":
        notes.append("These returns are drawn to have the moments and correlations typed.")
    else:
        rows = number_rows(names, found.correlations, "")
        tables.append(Table("Correlations", ["", *names], rows, key="correlations", folded=True))
    sentence = (
        f"On {len(classes.returns):,} {ADJECTIVES[classes.period]} returns, the Shapiro-Wilk test "
        f"rejects the normal law for {np.sum(found.shapiro_p_value < _SIGNIFICANCE)} of the "
        f"{len(names)} classes, at the 5% level."
    )
    return View(sentence, tables=tables, notes=notes, cautions=source_cautions(study))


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
    covariance = np.cov(classes.returns.T[traded])
    least, alike = closest_dependence(covariance, [classes.names[n] for n in traded])
    if least < _REPEATED:
        cautions.append(
            f"The returns of {alike} almost follow from one another, so their unconstrained "
            "weights rest on very small differences."
        )
    weights = {name: points.weights[0] for name, points in found.named.items()}
    weights["Least variance within the constraints"] = reachable.weights[0]
    headlines = []
    for key, (name, x) in zip(("today", "safest", "best_ratio"), found.named.items(), strict=False):
        label, note = f"{name}: volatility", f"Mean return: {percent(x.mean[0], 2)}"
        headlines.append(headline(key, label, x.risk[0], "%", note=note, decimals=2))
    return View(
        f"Free of constraints, volatility could fall to {percent(safest.risk[0], 2)}; within them, "
        f"to {percent(reachable.risk[0], 2)}, against {percent(reachable.today_risk, 2)} today.",
        headlines,
        [Chart("markowitz", lambda: charts.markowitz_chart(classes, found))],
        [weights_table("Weights", classes, weights)],
        notes,
        cautions,
    )
