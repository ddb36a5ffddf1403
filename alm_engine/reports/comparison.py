"""What differs from a baseline: the assumptions, and the figures that follow from them."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from alm_engine.reports.model import Chapter
from alm_engine.study.document import Study
from alm_engine.views.charts.baseline import with_baseline
from alm_engine.views.shocks import differences
from alm_engine.views.view import Chart, Headline, Number, Row, Table, View
from alm_engine.views.wording import within_noise


def changes_chapter(
    baseline: Study, study: Study, before: Sequence[Chapter], after: Sequence[Chapter], gap: str
) -> Chapter:
    """`gap` says why some of the baseline's chapters are missing, if any are."""
    changed = _changed(baseline, study)
    if not changed:
        return Chapter("Changes", [View("No assumption differs from the baseline.")])
    earlier = {(c.name, each.key): each for c in before for each in (*c.compared, *c.headlines)}
    compared = [
        _compared(chapter.name, earlier[chapter.name, figure.key], figure)
        for chapter in after
        for figure in (*chapter.compared, *chapter.headlines)
        if (chapter.name, figure.key) in earlier
    ]
    tables = [
        Table("Assumptions that changed", ["Assumption", "Baseline", "Now"], changed, key="changes")
    ]
    if compared:
        header = ["Figure", "Baseline", "Now", "Change", "On paired draws"]
        tables.append(Table("What the changes do", header, compared, key="effects"))
    count = "One assumption differs" if len(changed) == 1 else f"{len(changed)} assumptions differ"
    note = "Each study has its own recommendation. Any charts show the baseline faintly."
    view = View(
        f"{count} from the baseline.", tables=tables, notes=[note], cautions=[gap] if gap else []
    )
    return Chapter("Changes", [view])


def _changed(baseline: Study, study: Study) -> list[Row]:
    moves, edits = differences(baseline, study)
    rows = [
        Row([f"{move.field.title}. {move.field.description}", "none", move.words]) for move in moves
    ]
    return rows + [Row([each.subject, each.before, each.after]) for each in edits]


def with_baselines(before: Sequence[Chapter], after: Sequence[Chapter]) -> list[Chapter]:
    """The chapters, each chart over the baseline's chart of the same key."""
    earlier = {chapter.name: chapter.views for chapter in before}
    chapters = []
    for chapter in after:
        views = list(chapter.views)
        for position, old in enumerate(earlier.get(chapter.name, ())[: len(views)]):
            charts = [_over(chart, old) for chart in views[position].charts]
            views[position] = replace(views[position], charts=charts)
        chapters.append(replace(chapter, views=views))
    return chapters


def _over(chart: Chart, old: View) -> Chart:
    if all(each.key != chart.key for each in old.charts):
        return chart
    # Drawing changes the figure, and a report may be written in several formats.
    return chart._replace(
        draw=cache(lambda: with_baseline(chart.draw(), old.chart(chart.key).draw()))
    )


def _compared(chapter: str, old: Headline, new: Headline) -> Row:
    label = new.label if chapter == "Life" else f"{chapter} › {new.label}"
    then, now = old.cell, new.cell
    if isinstance(then, str) or isinstance(now, str) or not math.isfinite(now.value - then.value):
        return Row([label, then, now, "", ""])
    change = Number(now.value - then.value, now.unit, decimals=now.decimals, change=True)
    verdicts = {True: "within Monte Carlo noise", False: "beyond noise", None: ""}
    return Row([label, then, now, change, verdicts[within_noise(new, old)] if change.value else ""])
