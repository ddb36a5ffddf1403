"""The lines of business, in the central case and simulated."""

from collections.abc import Sequence

from alm_engine.api.inputs import at_most, require_non_life
from alm_engine.claims.line import Line
from alm_engine.claims.outlook import (
    MOST_SCENARIOS,
    Central,
    LiabilityOutlook,
    central_case_of,
    outlook_of,
)
from alm_engine.errors import InputError
from alm_engine.study.document import Study


def central_case(study: Study) -> Central:
    require_non_life(study)
    return central_case_of(study.liabilities, study.market)


def liability_outlook(study: Study) -> LiabilityOutlook:
    """On the fund's own paths, or the first `MOST_SCENARIOS` of them."""
    require_non_life(study)
    simulation = at_most(study, MOST_SCENARIOS).simulation
    return outlook_of(study.liabilities, study.market, simulation, study.fund.horizon)


def line_at(study: Study, position: int) -> Line:
    require_non_life(study)
    lines = study.liabilities.lines
    if not 0 <= position < len(lines):
        raise InputError(f"There is no line {position}: the study has {len(lines)}, from 0.")
    return lines[position]


def with_line_added(study: Study, copied: int | None = None) -> Study:
    """A copy of a line, or else a line with no business yet."""
    line = Line(policies=0) if copied is None else line_at(study, copied)
    sources = [*range(len(study.liabilities.lines)), copied]
    return _with_lines(study, study.liabilities.lines_with(line), sources)


def without_line(study: Study, position: int) -> Study:
    line, count = line_at(study, position), len(study.liabilities.lines)
    if count == 1:
        raise InputError(f"{line.name} is the only line, and the company needs one.")
    sources = [n for n in range(count) if n != position]
    return _with_lines(study, study.liabilities.lines_without(position), sources)


def _with_lines(study: Study, lines: Sequence[Line], sources: Sequence[int | None]) -> Study:
    """What was never given of a line moves with it, from its former position in `sources`."""
    keys, lines_key = study.origin.left_out, "liabilities.lines."
    left_out = [key for key in keys if not key.startswith(lines_key)]
    for position, source in enumerate(sources):
        old = f"{lines_key}{source}."
        names = [key.removeprefix(old) for key in keys if key.startswith(old)]
        not_given = Line.model_fields if source is None else names
        left_out += [f"{lines_key}{position}.{name}" for name in not_given]
    return study.with_values({"liabilities.lines": lines, "origin.left_out": left_out})
