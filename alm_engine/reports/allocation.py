"""The asset-only allocation: today's portfolio and the three picked on the frontier."""

import numpy as np

from alm_engine.allocation.picks import NAMED, solve
from alm_engine.api.portfolio import asset_scr, problem_of
from alm_engine.market.calibration.periods import ADJECTIVES
from alm_engine.reports.legacy import KeyFigure, Topic
from alm_engine.reports.model import Chapter
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views.charts.allocation import NAMES, picks_chart, weights_chart
from alm_engine.views.view import Listing, Number, Row, Table


def allocation_chapter(study: Study) -> Chapter:
    problem = problem_of(study)
    found, classes, risk = solve(problem), problem.universe, problem.risk
    named, same = found.named, NAMED.index("same_risk")
    mean = f"Mean {ADJECTIVES[classes.period]} return"

    def rates(values: np.ndarray, errors: np.ndarray | None = None) -> list[Number]:
        simulated = errors is not None and classes.simulated
        return [
            Number(value, "%", errors[n] if simulated else None, 2)  # type: ignore[index]
            for n, value in enumerate(values)
        ]

    means = rates(named.mean, found.errors[0])
    figures = [
        KeyFigure(f"{name}: mean return", number, f"{risk.phrase}: {percent(spread, 2)}")
        for name, number, spread in zip(NAMES, means, named.risk, strict=True)
    ]
    if not found.efficient.matches_today:
        message = f"No allowed portfolio has as little {risk.phrase} as today's"
    elif not found.turnover[same]:
        message = f"No portfolio within reach earns more than today's for its {risk.phrase}"
    else:
        message = (
            f"At no more than today's risk, the {mean.lower()} can rise from "
            f"{percent(named.mean[0], 2)} to {percent(named.mean[same], 2)}"
        )
    notes = " ".join(["Assets alone: the liabilities play no part.", *found.notes])
    rows = [
        Row([name, *(Number(weight, "%") for weight in weights)])
        for name, weights in zip(classes.names, named.weights.T, strict=True)
    ]
    rows += [
        Row([mean, *means], "total"),
        Row([risk.label, *rates(named.risk, found.errors[1])], "total"),
        Row(["Turnover", *(Number(share, "%") for share in found.turnover)]),
        Row(["Market SCR of the assets", *rates(asset_scr(study, classes)(named.weights))]),
    ]
    holdings = Topic(
        f"Each of the three picks needs a turnover of at most {percent(found.turnover.max(), 0)}",
        weights_chart(classes, named.weights),
        note="Turnover is purchases plus sales, as a share of the assets. Prudent is the least "
        "risk within reach, and aggressive the best mean.",
        tables=[Table("Today's portfolio and the three picks", ["", *NAMES], rows)],
    )
    efficient = found.efficient
    columns: list[tuple[str, Unit, np.ndarray]] = [
        (name, "%", weights)
        for name, weights in zip(classes.names, efficient.weights.T, strict=True)
    ]
    columns += [(mean, "%", efficient.mean), (risk.label, "%", efficient.risk)]
    return Chapter(
        "Asset allocation",
        [
            Topic(
                message,
                picks_chart(problem, found),
                figures,
                notes,
                listings=[Listing("Efficient portfolios", columns)],
            ),
            holdings,
        ],
    )
