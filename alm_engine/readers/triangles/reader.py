"""Reads a claims triangle, whatever its layout."""

from functools import partial

import numpy as np

from alm_engine.claims.reserving.section import Triangle
from alm_engine.errors import InputError
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.record import Record, simplified
from alm_engine.readers.triangles.assemble import assemble
from alm_engine.readers.triangles.entries import Candidate, Entries
from alm_engine.readers.triangles.long import has_long_header, long_entries
from alm_engine.readers.triangles.meaning import content_said
from alm_engine.readers.triangles.wide import wide_candidates

TEMPLATE = """origin,premium,12,24,36,48
2022,1500,400,750,900,950
2023,1600,430,820,970,
2024,1700,440,850,,
2025,1800,480,,,
"""
_LAYOUTS = {"wide": "a row for each origin", "long": "a row for each amount"}
_ALL = "all"


def read_triangle(file: UserFile) -> Triangle:
    record, grids = file.record, file.grids()
    found = [item for grid in grids for item in _candidates(grid)]
    if not found:
        if len(grids) > 1:
            raise InputError(f"{file.name}: no sheet holds a triangle. Name the sheet to read.")
        found = [_as_list(grids[0])]
        _ask_layout(grids[0])
    name, number = file.name, 1
    if len(found) > 1:
        titles = [f"{item.sheet}: " * (len(grids) > 1) + item.description for item in found]
        choices = {str(n): f"{n}. {title}" for n, title in enumerate(titles, 1)}
        reason = f"{file.name} holds {len(found)} triangles."
        if paid := [number for number, text in choices.items() if content_said(text) == "paid"]:
            reason += f" Titled as payments: {', '.join(paid)}."
        number = int(record.choose("triangle", "Triangle", choices, None, reason))
        name = f"{file.name}, {titles[number - 1]}"
    candidate = found[number - 1]
    file.sheet(candidate.sheet)
    record.choose("layout", "Layout", _LAYOUTS, candidate.layout)
    entries, picked = _one_triangle(candidate.entries(), record)
    alone = sum(item.sheet == candidate.sheet for item in found) == 1
    return assemble(entries, ", ".join([name, *picked]), file.name, alone)


def _candidates(grid: CellGrid) -> list[Candidate]:
    if not grid.kinds.any():
        return []
    given = simplified(grid.record.options.get("layout", ""))
    if given == "long" or (given != "wide" and has_long_header(grid)):
        return [_as_list(grid)]
    return wide_candidates(grid)


def _as_list(grid: CellGrid) -> Candidate:
    return Candidate("long", grid.sheet, "list of amounts", partial(long_entries, grid))


def _ask_layout(grid: CellGrid) -> None:
    """A sheet in which no triangle shows can only be a list, whose columns are then asked for."""
    if not grid.kinds.any():
        raise InputError(f"{grid.name} is empty.")
    reason = (
        f"{grid.name} holds no recognisable triangle: neither a shorter and shorter row of amounts "
        "for each origin, nor columns for origin, development and amount."
    )
    detected = "long" if grid.width >= 3 and grid.height > 2 * grid.width else None
    if grid.record.choose("layout", "Layout", _LAYOUTS, detected, reason) == "wide":
        raise InputError(reason)


def _one_triangle(entries: Entries, record: Record) -> tuple[Entries, list[str]]:
    """Where cells come several times, the user picks a line, then a company, and so on."""
    picked: list[str] = []
    name = entries.amount.grid.name
    for position in range(len(entries.groups)):
        cells = entries.cell_numbers
        counts = np.bincount(cells)
        if counts.max() == 1:
            return entries, picked
        group = entries.groups[position]
        labels, codes = group.distinct()
        # A column that merely follows the cells, or differs on every row, separates no lines.
        separates = len(np.unique(codes * len(counts) + cells)) > len(counts)
        if not separates or len(labels) > len(cells) / 3:
            continue
        choices = {text or "(blank)": text or "(blank)" for text in labels.text().tolist()}
        has_sum = any(simplified(text) in (_ALL, "total", "ensemble") for text in choices)
        if counts.min() == counts.max() and not has_sum:
            choices[_ALL] = "all, added up"
        key = f"line{len(picked) + 1}" if picked else "line"
        reason = f"{name} holds a triangle for each {group.label or 'line'}."
        answer = record.choose(key, group.label or "Line", choices, None, reason)
        picked.append(choices[answer])
        if choices[answer] != answer:
            return entries, picked
        keep = codes == list(choices).index(answer)
        record.leave_out(np.unique(group.rows[~keep]), "other lines")
        entries = entries.kept(keep)
    cells = entries.cell_numbers
    if len(cells) > cells.max() + 1:
        repeated = np.setdiff1d(np.arange(len(cells)), np.unique(cells, return_index=True)[1])[0]
        place = entries.amount.grid.where(int(entries.amount.rows[repeated]))
        reason = f"{place} has the same origin and development as an earlier row."
        record.choose("repeats", "Repeated cells", {"add": "added up"}, None, reason)
    return entries, picked
