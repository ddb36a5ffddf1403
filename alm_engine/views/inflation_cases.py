"""How claims inflation, its basis risk and the cost of capital move the frontier."""

from collections.abc import Mapping
from functools import partial

import plotly.graph_objects as go

from alm_engine.allocation.frontier import Frontier
from alm_engine.api.inflation_cases import BETA, CORRELATION, COST_OF_CAPITAL, inflation_cases
from alm_engine.study.document import Study
from alm_engine.views.cautions import non_life_cautions
from alm_engine.views.charts.frontier import allocations_chart, frontiers_chart
from alm_engine.views.charts.fund import ALLOCATION_LABELS, RISK_AXES, VALUE_AXIS
from alm_engine.views.view import Chart, View


def inflation_cases_view(study: Study, cases: Mapping[str, Frontier]) -> View:
    classes = study.asset_classes
    linked = classes.positions(lambda row: row.model == "linkers")
    risky = classes.positions(lambda row: row.traded and row.model in ("equity", "property"))
    plain, inflated, *_ = (case.weights[case.min_risk, linked].sum() for case in cases.values())
    *_, before, after = (case.weights[case.optimal, risky].sum() for case in cases.values())

    def mixes(name: str) -> go.Figure:
        held = {label: case.allocation(getattr(case, name)) for label, case in cases.items()}
        return allocations_chart(held, classes, ALLOCATION_LABELS[name])

    lines = partial(frontiers_chart, cases, RISK_AXES[study.frontier.risk_measure], VALUE_AXIS)
    bars = [Chart(f"cases-{name}", partial(mixes, name), 220) for name in ("min_risk", "optimal")]
    return View(
        f"The safest allocation holds {plain:.0%} in linkers if no line follows CPI, and "
        f"{inflated:.0%} if all follow {BETA:.0%} of it. The recommended one holds {before:.0%} in "
        f"equity and property before the cost of capital and {after:.0%} after.",
        charts=[Chart("frontier-cases", lines, 470), *bars],
        notes=[
            "Each case adds one thing to the one before, on every line: claims inflation of "
            f"{BETA:.0%} of CPI, a correlation with CPI of only {CORRELATION:.0%}, then a yearly "
            f"cost of {COST_OF_CAPITAL:.0%} of the SCR."
        ],
        # The cases replace the study's own claims inflation, and any caution about it.
        cautions=non_life_cautions([*inflation_cases(study).values()][-1], simulated=True),
    )
