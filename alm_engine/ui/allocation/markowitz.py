"""The closed-form frontier, and what the constraints leave of it."""

from alm_engine.allocation.picks import Markowitz, markowitz
from alm_engine.api.portfolio import problem_of
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.units import percent
from alm_engine.views.charts.allocation import markowitz_chart


def show() -> None:
    with ui.inputs():
        risk_free = ui.field("portfolio.risk_free")
    classes, found = problem_of(ui.study()).universe, _markowitz(ui.study())
    reachable = list(found.frontiers.values())[-1]
    ui.answer(
        f"Free of constraints, volatility could fall to "
        f"**{percent(found.named['Minimum variance'].risk[0], 2)}**; within them, to "
        f"**{percent(reachable.risk[0], 2)}**, against {percent(reachable.today_risk, 2)} today."
    )
    ui.headlines(_headlines)
    ui.chart(lambda s: markowitz_chart(problem_of(s).universe, _markowitz(s)), key="markowitz")
    if "Best ratio" not in found.named:
        ui.note(
            "No portfolio has the best return-to-volatility ratio: the minimum-variance one is "
            "riskless, or earns no more than the risk-free return."
        )
    if found.best_ratio_is_safest:
        safest = found.named["Minimum variance"]
        ui.note(
            "**The best ratio is almost the minimum variance**, which earns "
            f"{percent(safest.mean[0], 2)} against a risk-free return set at "
            f"{percent(risk_free, 2)}. They part as that return nears {percent(safest.mean[0], 2)}."
        )
    weights = {name: points.weights[0] for name, points in found.named.items()}
    weights["Least variance within the constraints"] = reachable.weights[0]
    ui.table({"Class": classes.names, **weights}, dict.fromkeys(weights, "%"))
    ui.note("A negative weight is a short position. These frontiers have continuous weights.")


def _markowitz(study: Study) -> Markowitz:
    return markowitz(problem_of(study), study.portfolio.risk_free)


def _headlines(study: Study) -> list[ui.Headline]:
    return [
        ui.Headline(
            f"{name}: volatility",
            float(points.risk[0]),
            "%",
            note=f"Mean return: {percent(points.mean[0], 2)}",
            decimals=2,
        )
        for name, points in _markowitz(study).named.items()
    ]
