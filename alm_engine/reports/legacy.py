"""TEMPORARY: the former wording of chapters, until each is made of views. Then delete this."""

from dataclasses import replace
from typing import Any

from alm_engine.views.view import Chart, Headline, View


def KeyFigure(
    label: str, number: Any, note: str = "", samples: Any = None, groups: Any = None
) -> Headline:
    return Headline(
        label,
        number.value,
        number.unit,
        number.error,
        samples,
        groups,
        note=note,
        decimals=number.decimals,
    )


def Topic(
    message: str,
    chart: Any = None,
    figures: Any = (),
    note: str = "",
    tables: Any = (),
    details: Any = (),
    listings: Any = (),
) -> View:
    charts = [] if chart is None else [Chart("chart", lambda: chart)]
    return View(
        f"{message}.",
        figures,
        charts,
        [*tables, *(replace(t, folded=True) for t in details)],
        [note] if note else [],
        listings=listings,
    )
