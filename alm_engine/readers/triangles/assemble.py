"""Puts entries in their cells, and decides which cells are past, future or missing."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.claims.reserving.section import MAX_AMOUNT, MAX_PERIODS, PERIOD_NAMES, Triangle
from alm_engine.errors import InputError
from alm_engine.readers.table import numbers
from alm_engine.readers.table.cells import SCALES
from alm_engine.readers.table.record import Record
from alm_engine.readers.table.sheet import TEXT, Sheet
from alm_engine.readers.triangles import axes
from alm_engine.readers.triangles.entries import Entries, premium_position
from alm_engine.readers.triangles.meaning import content_said, is_incremental

_MAX_REMARKS = 200
_CONTENTS = {"paid": "payments", "incurred": "incurred claims", "other": "counts or other figures"}
_PERIODS = {name: months for months, name in PERIOD_NAMES.items()}


class Timing(NamedTuple):
    origin_months: int
    development_months: int
    first_age: int

    @property
    def stride(self) -> int:
        """By how many columns each origin is shorter than the one before."""
        return self.origin_months // self.development_months


def assemble(entries: Entries, name: str, file_name: str, alone: bool) -> Triangle:
    """`alone` says that the sheet holds no other triangle, so its remarks are about this one."""
    grid = entries.amount.grid
    record = grid.record
    origins = axes.read_origins(entries.origin)
    lags = axes.read_lags(entries.development, origins)
    # Formulas often leave errors such as #DIV/0! in the future, where they do no harm.
    broken = numbers.matches(entries.amount.flat, "^#[A-Z]") & ~entries.amount.is_blank
    amounts = np.full(len(broken), np.nan)
    stated = _unit_statement(entries, alone)
    amounts[~broken] = entries.amount[~broken].amounts(blanks=True, stated=stated)
    paid = np.nan_to_num(amounts) != 0
    entries.amount.refuse(paid & (lags.positions < 0), "comes before its origin period")
    filled = ~np.isnan(amounts) & (lags.positions >= 0)
    shape = (len(origins.labels), int(lags.positions[filled].max(initial=0)) + 1)
    if max(shape) > MAX_PERIODS:
        raise InputError(
            f"{grid.name} has {shape[0]:,} origins and {shape[1]:,} development periods; the "
            f"limit is {MAX_PERIODS} of each."
        )
    if not paid.any():
        raise InputError(f"{grid.name}: the triangle has no amount other than zero.")
    cells = origins.positions * shape[1] + lags.positions
    values = _summed(cells[filled], amounts[filled], shape)

    timing = _timing(values, origins, lags, grid)
    diagonal = np.arange(shape[0])[:, None] * timing.stride + np.arange(shape[1])
    valuation = _valuation(values, diagonal, origins, timing, record)
    due = (lags.positions >= 0) & (origins.positions * timing.stride + lags.positions <= valuation)
    entries.amount.refuse(broken & due, "is not a number")
    past = diagonal <= valuation
    values[~past] = np.nan
    said = content_said(entries.title) or content_said(grid.sheet) or "paid"
    content = record.choose("content", "Content", _CONTENTS, said)
    incremental = is_incremental(values, f"{entries.title} {file_name}", content, grid.name, record)

    source = np.full(shape, -1)
    inside = np.flatnonzero((lags.positions >= 0) & (lags.positions < shape[1]))
    source.flat[cells[inside]] = inside
    holes = past & np.isnan(values)
    if not incremental:  # The first cells of a cumulative row may be unknown.
        started = np.maximum.accumulate(~np.isnan(values), axis=1)
        holes &= started | ~started[:, -1:]
    if holes.any():
        _confirm_nil(holes, incremental, entries, source, origins.labels)
    values = np.where(past, _cumulative(values, holes, incremental), np.nan)
    if np.nanmax(abs(values)) > MAX_AMOUNT:
        raise InputError(f"{grid.name} has amounts above the limit of {MAX_AMOUNT:,.0f} euros.")
    known = ~np.isnan(values)
    count = int(known.any(axis=1).sum())
    if min(count, known.any(axis=0).sum()) < 2:
        raise InputError(f"{grid.name}: a triangle needs two origins and two development periods.")
    if count < shape[0]:
        record.note(
            f"Origins after {origins.labels[count - 1]} lie in the future and are left out."
        )
    used = due & (lags.positions < shape[1])
    rows = np.unique(entries.amount.rows[used])
    record.rows_used = len(rows)
    record.leave_out(np.setdiff1d(entries.amount.rows, rows), "after the valuation date")
    starts = known[:count].argmax(axis=1)
    if starts.any():
        record.warn(f"Missing early cells ({starts.sum()}) are left out of the factors.")
    record.note(
        f"{count} origins from {origins.labels[0]} to {origins.labels[count - 1]}, with "
        f"{known.any(axis=0).sum()} development {PERIOD_NAMES[timing.development_months]}s."
    )
    fields = {
        "name": name,
        "content": content,
        "origins": origins.labels[:count],
        "cumulative": [row[~np.isnan(row)].tolist() for row in values[:count]],
        "missing": starts.tolist() if starts.any() else (),
        "premiums": _premiums(entries, cells, used, shape)[:count],
    }
    return Triangle.model_validate(fields | timing._asdict())


def _unit_statement(entries: Entries, alone: bool) -> str:
    """The title if it gives the unit; else the sheet's name, a higher title or a footnote."""
    grid = entries.amount.grid
    if numbers.stated_scale(f"{entries.amount.label} {entries.title}") != 1:
        return entries.title
    short = (np.count_nonzero(grid.kinds, axis=1) <= 2) & (grid.kinds == TEXT).any(axis=1)
    rows = np.flatnonzero(short)[:_MAX_REMARKS].tolist()
    remarks = {
        numbers.stated_scale(text): text
        for text in (grid.sheet, *map(grid.row_text, rows))
        if premium_position([text]) is None
    }
    remarks.pop(1.0, None)
    if not remarks:
        return ""
    remark = next(iter(remarks.values()))
    if not alone or len(remarks) > 1:
        reason = f"{grid.name} says '{remark:.60}', which may or may not be about this triangle."
        grid.record.choose("unit", "Amounts in", list(SCALES), None, reason)
    return remark


def _summed(cells: Ints, amounts: Floats, shape: tuple[int, int]) -> Floats:
    size = shape[0] * shape[1]
    sums = np.bincount(cells, amounts, size).astype(float)
    return np.where(np.bincount(cells, minlength=size) > 0, sums, np.nan).reshape(shape)


def _timing(values: Floats, origins: axes.Origins, lags: axes.Lags, grid: Sheet) -> Timing:
    """What the labels leave unsaid, the slope of the staircase tells: four columns a year, say."""
    record = grid.record
    strides = (1, 2, 3, 4, 6, 12)
    paid = np.nan_to_num(values) != 0
    rows, columns = np.arange(len(values))[:, None], np.arange(values.shape[1])
    unlabelled = origins.months is None or lags.months is None

    def misfits(stride: int) -> int:
        """Empty cells that the stride would put in the past."""
        diagonal = rows * stride + columns
        started = np.maximum.accumulate(~np.isnan(values), axis=1)
        return int((~paid & started & (diagonal <= diagonal[paid].max())).sum())

    stride = min(strides, key=misfits) if unlabelled and not paid[-1, -1] else 1
    # A few late periods without payments must not pass for a steeper staircase.
    if misfits(stride) > misfits(1) / 4 or paid[-1, stride:].any():
        stride = 1
    origin_months, development_months = origins.months, lags.months
    if origin_months is None:
        detected = PERIOD_NAMES.get(development_months * stride if development_months else 12)
        reason = f"{grid.name} does not say how long an origin period is."
        origin_months = record.pick("origin_period", "Origin period", _PERIODS, detected, reason)
        if development_months is None and "origin_period" not in record.options:
            record.note("The file has no dates, so origins are taken to be years.")
    if development_months is None:
        detected = None if origin_months % stride else PERIOD_NAMES.get(origin_months // stride)
        reason = f"{grid.name} does not say how long a development period is."
        question = "development_period", "Development period"
        development_months = record.pick(*question, _PERIODS, detected, reason)
    axes.refuse_coarser_development(grid.name, origin_months, development_months)
    return Timing(origin_months, development_months, lags.first_age or development_months)


def _valuation(
    values: Floats, diagonal: Ints, origins: axes.Origins, timing: Timing, record: Record
) -> int:
    """The latest diagonal that is history."""
    filled = ~np.isnan(values)
    latest = int(diagonal[np.nan_to_num(values) != 0].max())
    beyond = diagonal > latest
    if filled[beyond].any():
        last_zero = int(diagonal[filled].max())
        if last_zero < diagonal.max() and filled[beyond & (diagonal <= last_zero)].all():
            latest = last_zero  # The future is blank, so these zeros are values.
        else:
            record.note("Zeros after the latest diagonal are taken as the future.")
    youngest = int(diagonal[-1, 0]) + timing.stride - 1
    if latest <= youngest:
        return latest
    # The youngest origin has more than its first period: a run-off, or a completed square.
    names = {}
    for cut in range(youngest, latest + 1):
        if origins.first_month is None:
            names[f"period {cut + 1}"] = cut
        else:
            start = origins.first_month + timing.first_age + (cut - 1) * timing.development_months
            names[axes.period_name(start, timing.development_months)] = cut
    square = bool(filled[-1].all())
    detected = list(names)[0 if square else -1]
    answer = record.choose("valuation", "Last period of history", list(names), detected)
    if names[answer] < latest:
        record.warn(f"Amounts after {answer} are later run-off or projections, and are left out.")
    elif origins.first_month is None:
        record.warn("The youngest origin has several periods: check that each column is one.")
    return names[answer]


def _cumulative(values: Floats, holes: Bools, incremental: bool) -> Floats:
    """With nothing paid in the `holes`."""
    if incremental:
        return np.nancumsum(values, axis=1)
    for origin, column in zip(*np.nonzero(holes), strict=True):
        values[origin, column] = values[origin, column - 1] if column else 0.0
    return values


def _confirm_nil(
    holes: Bools, incremental: bool, entries: Entries, source: Ints, labels: list[str]
) -> None:
    """A blank is not a zero, unless the user says so or the file has its own way to."""
    grid = entries.amount.grid
    written = entries.amount[source[holes & (source >= 0)]]
    unlisted = entries.listed and not len(written) and not holes[:2, 0].all()
    dashes = len(written) == holes.sum() and set(written.text()) <= set(numbers.DASHES)
    origin, column = (int(axis[0]) for axis in np.nonzero(holes))
    entry = source[origin, column]
    place = grid.name
    if entry >= 0:
        place = grid.where(int(entries.amount.rows[entry]), int(entries.amount.columns[entry]))
    reason = (
        f"{place}: origin {labels[origin]} has no amount in development period {column + 1}, which "
        "is not in the future. Fill it in, or say that nothing was paid in such periods."
    )
    detected = "nil" if incremental and (unlisted or dashes) else None
    grid.record.choose("blanks", "Past cells left empty", {"nil": "nothing paid"}, detected, reason)
    grid.record.warn(f"Past cells without an amount ({holes.sum()}) are read as nothing paid.")


def _premiums(entries: Entries, cells: Ints, used: Bools, shape: tuple[int, int]) -> list[float]:
    """Each origin's latest premium, in the triangle's unit unless its header gives another."""
    if entries.premium is None:
        return []
    record = entries.premium.grid.record
    scale = numbers.stated_scale(entries.premium.label)
    if scale == 1:
        scale = SCALES[str(record.questions["unit"].answer)]
    amounts = entries.premium.numbers(blanks=True) * scale
    given = used & ~np.isnan(amounts)
    by_cell = _summed(cells[given], amounts[given], shape)
    latest = [row[~np.isnan(row)][-1:].sum() for row in by_cell]
    if not 0 <= min(latest) <= max(latest) <= MAX_AMOUNT:
        record.warn("Some premiums are negative or too large, so the premiums are left out.")
        return []
    return latest if any(latest) else []
