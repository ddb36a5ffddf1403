"""Computes a study's report."""

from collections.abc import Collection

from alm_engine.errors import InputError
from alm_engine.reports import assumptions
from alm_engine.reports.chapters import CHAPTERS
from alm_engine.reports.comparison import changes_chapter, with_baselines
from alm_engine.reports.model import Report
from alm_engine.reports.parts import PARTS, Part, usual_parts
from alm_engine.study.document import Study


def build_report(
    study: Study, parts: Collection[Part] | None = None, baseline: Study | None = None
) -> Report:
    """Of the `usual_parts` unless told. With a baseline, it opens on what has changed."""
    wanted = usual_parts(study, baseline) if parts is None else parts
    chosen = [part for part in PARTS if part in wanted]
    if not chosen or len(chosen) < len(set(wanted)):
        raise InputError(f"A report needs one or more of these parts: {', '.join(PARTS)}.")
    chapters = [chapter for part in chosen for chapter in CHAPTERS[part](study)]
    if baseline is not None:
        before, gaps = [], []
        for part in chosen:
            try:
                before += CHAPTERS[part](baseline)
            except InputError as error:
                gaps.append(f"{PARTS[part]}: the baseline has no figures. {error}")
        chapters = with_baselines(before, chapters)
        chapters.insert(0, changes_chapter(baseline, study, before, chapters, " ".join(gaps)))
    return Report(
        study,
        assumptions.facts(study),
        chapters,
        assumptions.main_assumptions(study, chosen),
        assumptions.limits(study, chosen),
        *assumptions.all_assumptions(study, chosen),
    )
