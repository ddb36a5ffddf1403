"""What differs from a baseline: the assumptions, and the figures that follow from them."""

import math
from collections.abc import Sequence

import numpy as np

from alm_engine.compute.noise import paired_margin
from alm_engine.reports.model import Chapter, KeyFigure, Number, Row, Table, Topic
from alm_engine.study.changes import changes
from alm_engine.study.document import Study
from alm_engine.study.fields import in_words
from alm_engine.study.stories import LEVERS, at_rest, positions
from alm_engine.views.charts.baseline import with_baseline


def changes_chapter(
    baseline: Study, study: Study, before: Sequence[Chapter], after: Sequence[Chapter], gap: str
) -> Chapter:
    """`gap` says why some of the baseline's chapters are missing, if any are."""
    changed = _changed(baseline, study)
    if not changed:
        return Chapter("Changes", [Topic("No assumption differs from the baseline")])
    earlier = {(c.name, each.label): each for c in before for each in (*c.compared, *c.figures)}
    compared = [
        _compared(chapter.name, earlier[chapter.name, figure.label], figure)
        for chapter in after
        for figure in (*chapter.compared, *chapter.figures)
        if (chapter.name, figure.label) in earlier
    ]
    tables = [Table("Assumptions that changed", ["Assumption", "Baseline", "Now"], changed)]
    if compared:
        header = ["Figure", "Baseline", "Now", "Change", "On paired draws"]
        tables.append(Table("What the changes do", header, compared))
    count = "One assumption differs" if len(changed) == 1 else f"{len(changed)} assumptions differ"
    note = "Each study has its own recommendation. Any charts show the baseline faintly. "
    return Chapter(
        "Changes", [Topic(f"{count} from the baseline", note=(note + gap).strip(), tables=tables)]
    )


def _changed(baseline: Study, study: Study) -> list[Row]:
    """A story is one row, however many assumptions it moves."""
    rest = at_rest(baseline, study)
    rows = []
    for name, position in ({} if rest is None else positions(baseline, study)).items():
        if position:
            lever = LEVERS[name]
            size = "+" * (position > 0) + in_words(position, lever.unit)
            states = ("none", size) if lever.unit else ("off", "on")
            rows.append(Row([f"{lever.title}. {lever.description}", *states]))
    edits = changes(baseline, rest or study)
    return rows + [Row([each.subject, each.before, each.after]) for each in edits]


def draw_baseline(before: Sequence[Chapter], after: Sequence[Chapter]) -> None:
    earlier = {chapter.name: chapter.topics for chapter in before}
    for chapter in after:
        for old, new in zip(earlier.get(chapter.name, ()), chapter.topics, strict=False):
            if old.chart is not None and new.chart is not None:
                with_baseline(new.chart, old.chart)


def _compared(chapter: str, old: KeyFigure, new: KeyFigure) -> Row:
    difference, verdict = new.number.value - old.number.value, ""
    paired = np.array_equal(old.groups, new.groups)  # type: ignore[arg-type]
    if difference and paired and old.samples is not None and new.samples is not None:
        noise = abs(difference) <= paired_margin(new.samples, old.samples, new.groups)
        verdict = "within Monte Carlo noise" if noise else "beyond noise"
    change = Number(difference, new.number.unit, decimals=new.number.decimals, change=True)
    label = new.label if chapter == "Life" else f"{chapter} › {new.label}"
    return Row(
        [label, old.number, new.number, change if math.isfinite(difference) else "", verdict]
    )
