"""Who consumes the capital."""

import numpy as np

from alm_engine.api.capital import consumption
from alm_engine.api.plan import run_plan
from alm_engine.capital.consumption import Consumption
from alm_engine.capital.section import METHODS
from alm_engine.reports.legacy import Topic
from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.units import money, percent
from alm_engine.views import statements
from alm_engine.views.charts.capital import allocation_chart
from alm_engine.views.charts.plan import scr_waterfall
from alm_engine.views.view import Number, Row, Table, View


def capital_chapter(study: Study) -> Chapter:
    plan = run_plan(study)
    required = plan.capital.requirement
    topics = [
        Topic(
            f"The opening SCR is {money(plan.scr[0, 0])}, after "
            f"{money(-required.diversification[0, 0])} of diversification between modules",
            scr_waterfall(plan),
            note="Standard formula, with the current allocation.",
            details=[statements.capital_requirement(plan)],
        ),
        _split(consumption(study, "module"), "Module"),
    ]
    if study.capital.source == "plan":
        topics.append(_split(consumption(study, "line_and_class"), "Line or asset class"))
    return Chapter("Capital", topics)


def _split(shared: Consumption, who: str) -> View:
    split = shared.allocation
    if split.total <= 0:
        return Topic(f"There is no {shared.measure} to share out {shared.date}")
    errors = [None] * len(split.players) if split.exact else split.error.tolist()
    rows = [
        Row(
            [
                name,
                Number(split.alone[n], "€m"),
                *(
                    Number(split.amounts[key][n], "€m", errors[n] if key == "shapley" else None)
                    for key in METHODS
                ),
                Number(split.shares[n], "%"),
            ]
        )
        for n, name in enumerate(split.players)
        if split.alone[n] or split.amounts["shapley"][n]
    ]
    sums = [split.alone.sum(), *(split.amounts[key].sum() for key in METHODS)]
    rows.append(
        Row(["Total", *(Number(x, "€m") for x in sums), Number(split.shares.sum(), "%")], "total")
    )
    header = [who, "Alone", *(key.capitalize() for key in METHODS), "Shapley share"]
    top = int(np.argmax(split.shares))
    return Topic(
        f"{split.players[top]} takes {percent(split.shares[top], 0)} of the {money(split.total)} "
        f"basic SCR {shared.date}",
        allocation_chart(shared),
        note="A Shapley share is what each adds to the basic SCR (BSCR) on joining the others, "
        "averaged over every order of arrival. The shares add up to the total.",
        details=[Table(f"Basic SCR by {who.lower()}, {shared.date}", header, rows)],
    )
