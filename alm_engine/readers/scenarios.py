"""Scenario files, CSV or Parquet: one row for each scenario and date."""

import io
import re
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import BinaryIO, cast

import numpy as np
import pyarrow as pa
from pyarrow import csv, parquet

from alm_engine.arrays import Floats, Ints
from alm_engine.compute.streams import BLOCK_SIZE, MAX_SCENARIOS
from alm_engine.errors import InputError
from alm_engine.market import columns
from alm_engine.market.imported import encoded
from alm_engine.market.imported_section import MAX_IMPORTED_VALUES, ImportedScenarios
from alm_engine.market.scenarios import Measure, ScenarioSet
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.record import simplified
from alm_engine.readers.table.table import Column, FileTable

TEMPLATE = """scenario,time,cpi,equity,property,rate_1,rate_10,rate_30
1,0,1,1,1,0.021,0.029,0.033
1,1,1.02,1.11,1.05,0.024,0.031,0.034
2,0,1,1,1,0.021,0.029,0.033
2,1,1.01,0.92,1.01,0.017,0.026,0.031
"""
SCENARIO = Column("scenario", "Scenario", "simulation, trial, path, trajectoire, sim")
TIME = Column("time", "Time", "year, years, t, temps, année, horizon")
GROUP = Column("group", "Group", "groupe")
MEASURE = Column("measure_column", "Measure", "measure, mesure")
_REQUIRED = (
    Column("cpi", "CPI", "ipc, price index"),
    Column("equity", "Equity", "actions, action"),
    Column("property", "Property", "immobilier, real estate"),
)
_CASH = Column("cash", "Cash", "cash account, monétaire")
_DEFLATOR = Column("deflator", "Deflator", "déflateur")
_MEASURES = {"real_world": "real world", "risk_neutral": "risk neutral"}
_PARQUET_WRITER = partial(parquet.ParquetWriter, use_dictionary=["measure"])
_CASH_GAP = 0.05
_HIGHEST_OPENING_YIELD = 0.3
_CURVE_HEADER = re.compile(
    r"(?i)(real[ _]?)?(?:(rate|taux)|zc|price)[ _]?(r[ée]el[ _]?)?"
    r"(\d+(?:[.,]\d+)?)[ya]?\s*(\(?%\)?)?"
)


def write_scenarios(
    sets: Iterable[ScenarioSet], maturity_steps: Sequence[int], sink: BinaryIO, as_parquet: bool
) -> int:
    """Stream the blocks to `sink`, and return the number of scenarios."""
    writer, written = None, 0
    with ExitStack() as closing:
        for paths in sets:
            count, dates = paths.cash.shape
            rows = {
                "scenario": np.repeat(written + 1 + np.arange(count), dates),
                "time": np.tile(np.arange(dates) / paths.grid.steps_per_year, count),
                "group": np.repeat(paths.groups + 1, dates),
                "measure": pa.repeat(paths.measure, count * dates),
            }
            series = columns.series(paths, maturity_steps)
            table = pa.table(rows | {name: values.ravel() for name, values in series.items()})
            if writer is None:
                kind = _PARQUET_WRITER if as_parquet else csv.CSVWriter
                writer = closing.enter_context(kind(sink, table.schema))
            writer.write_table(table)
            written += count
    return written


def read_scenarios(file: UserFile) -> ImportedScenarios:
    """Options: `measure`, `rates` (fraction or percent), and the key of each column."""
    table = _as_text(file).table(SCENARIO, TIME, *_REQUIRED)
    _refuse_oversize(file.name, len(table) * max(len(table.headers) - 4, 1))
    rows, steps_per_year = _order(table)
    series = {column.key: _positive(table.require(column)) for column in _REQUIRED}
    if (cash := table.find(_CASH)) is not None:
        series["cash"] = _positive(cash)
    elif (deflator := table.find(_DEFLATOR)) is not None:
        series["cash"] = 1 / _positive(deflator)
    series = dict(sorted((series | _curves(table) | _credit(table)).items()))
    _refuse_oversize(file.name, rows.size * len(series))
    for name in (name for name in series if name.startswith(columns.NOMINAL)):
        if np.ptp(series[name][rows[:, 0]]) > 1e-6:
            raise InputError(f"{file.name}: '{name}' differs between scenarios at time 0.")
    if "cash" in series:
        _require_cash_account(file.name, series, rows, steps_per_year)
    _note_gaps(table, series)
    return ImportedScenarios(
        name=file.name,
        measure=_measure(table),
        scenarios=len(rows),
        years=(rows.shape[1] - 1) // steps_per_year,
        steps_per_year=steps_per_year,
        group_size=_group_size(table, rows[:, 0]),
        columns=tuple(series),
        values=encoded(np.stack([values[rows] for values in series.values()], axis=-1)),
    )


def _as_text(file: UserFile) -> UserFile:
    """Parquet goes through the table reader too, so that both formats obey the same rules."""
    if not file.content.startswith(b"PAR1"):
        return file
    text = io.BytesIO()
    try:
        source = parquet.ParquetFile(io.BytesIO(file.content))
        metadata = source.metadata
        _refuse_oversize(file.name, metadata.num_rows * max(metadata.num_columns - 4, 1))
        csv.write_csv(source.read(), text)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{file.name} is not a readable Parquet table: {error}") from None
    converted = UserFile(text.getvalue(), file.name)
    converted.record = file.record
    return converted


def _refuse_oversize(name: str, values: int) -> None:
    if values > MAX_IMPORTED_VALUES:
        raise InputError(
            f"{name} has {values:,} values, and a study holds at most {MAX_IMPORTED_VALUES:,}. "
            "Keep fewer scenarios, dates or maturities."
        )


def _order(table: FileTable) -> tuple[Ints, int]:
    """The (scenario, date) positions in the table, and the dates in a year."""
    name, when, which = table.grid.name, table.require(TIME), table.require(SCENARIO)
    which.refuse(which.is_blank, "has no value")
    labels = which.numbers() if which.is_number.all() else which.text().astype(str)
    _, first_rows, scenario = np.unique(labels, return_index=True, return_inverse=True)
    if len(first_rows) > MAX_SCENARIOS:
        raise InputError(f"{name} has more than {MAX_SCENARIOS:,} scenarios.")
    times = when.numbers()
    if times.min() >= 1900:
        table.record.note(f"Times are calendar years; the opening is {times.min():g}.")
        times = times - times.min()
    distinct = np.unique(times)
    if distinct[0] != 0 or distinct[-1] < 1:
        raise InputError(f"{name}: times are in years, from the opening at 0 to at least 1.")
    when.refuse(times > 150, "is beyond 150 years")
    year = round(1 / max(distinct[1], 0.01))
    if year not in (1, 2, 3, 4, 6, 12):
        raise InputError(f"{name}: dates must come 1, 2, 3, 4, 6 or 12 times a year.")
    step = np.round(times * year).astype(np.int64)
    when.refuse(np.abs(times * year - step) > 0.07, f"is not on a grid of {year} dates a year")
    _refuse_oversize(name, len(first_rows) * int(step.max()))
    rows = np.full((len(first_rows), step.max() + 1), -1)
    rows[scenario, step] = np.arange(len(step))
    when.refuse(rows[scenario, step] != np.arange(len(step)), "is repeated in its scenario")
    if (rows < 0).any():
        path, date = np.argwhere(rows < 0)[0]
        label = which.text()[first_rows[path]]
        raise InputError(f"{name}: scenario '{label:.40}' has no row for time {date / year:g}.")
    whole = step.max() // year * year
    table.record.leave_out(table.rows[step > whole], "after the last whole year")
    return rows[:, : whole + 1], year


def _positive(cells: Cells) -> Floats:
    values = cells.numbers()
    cells.refuse(values <= 1e-30, "is not an index level or a price, which are above zero")
    return values


def _require_cash_account(name: str, series: dict[str, Floats], rows: Ints, year: int) -> None:
    """A short rate, or a real-world deflator, is positive too and would pass for an index."""
    shortest = next(iter(columns.curve_points(series, columns.NOMINAL).values()))
    earned = np.diff(np.log(series["cash"][rows])) * year
    gap = np.median(np.abs(earned - np.log1p(series[shortest][rows[:, :-1]])))
    if gap > _CASH_GAP:
        raise InputError(
            f"{name}: cash typically earns {gap:.0%} a year more or less than '{shortest}'. "
            "'cash' is the value of a cash account, not a rate, and 'deflator' is its inverse, "
            "not a real-world deflator. Leave the column out to roll the shortest bond."
        )


def _curves(table: FileTable) -> dict[str, Floats]:
    series, rated = {}, {}
    for position, header in enumerate(table.headers):
        found = _CURVE_HEADER.fullmatch(header)
        if not found or not (maturity := float(found[4].replace(",", "."))):
            continue
        curve = columns.REAL if found[1] or found[3] else columns.NOMINAL
        name = columns.curve_column(curve, maturity)
        if name in series or name in rated:
            raise InputError(f"{table.grid.name}: '{header}' repeats a maturity.")
        if found[2]:
            rated[name] = position
        else:
            cells = table.column(position)
            series[name] = np.expm1(np.clip(-np.log(_positive(cells)) / maturity, -5, 5))
            # Rates under a header such as "ZC 10" would pass for the prices of very cheap bonds.
            times = table.require(TIME).numbers()
            highest = np.where(times == times.min(), _HIGHEST_OPENING_YIELD, 9.5)
            cells.refuse(
                (series[name] < -0.5) | (series[name] > highest),
                f"is not the price of a bond that pays 1; rates go under rate_{maturity:g}",
            )
    series |= _rates(table, rated, "rates", "Rates in")
    if not columns.curve_points(series, columns.NOMINAL):
        raise InputError(
            f"{table.grid.name} has no zero-coupon rates. Name their columns after the maturity "
            "in years, such as rate_1 and rate_10, or zc_10 for prices."
        )
    return series


def _rates(table: FileTable, positions: dict[str, int], key: str, label: str) -> dict[str, Floats]:
    """One unit for all: the first header's, or judged on the opening, which holds no extreme."""
    if not positions:
        return {}
    places = list(positions.values())
    block = replace(table.block(places), label=table.headers[places[0]])
    times = table.require(TIME).numbers()
    block[times == times.min()].rates(key, label, plausible=(0.002, 0.2))
    unit = question.answer if (question := table.record.questions.get(key)) else "fraction"
    # Bounds that only this unit can meet carry the answer over to the other dates.
    largest = np.abs(block.numbers()).max() / (100 if unit == "percent" else 1)
    rates = block.rates(key, label, plausible=(largest / 10, largest * 10))
    block.refuse((rates <= -0.9) | (rates > 20), "is not a rate")
    return dict(zip(positions, rates.T, strict=True))


def _credit(table: FileTable) -> dict[str, Floats]:
    series, spreads = {}, {}
    for name in (*columns.SPREADS, *columns.CREDIT_INDICES):
        if positions := Column(name, name).positions(table.headers):
            if name in columns.SPREADS:
                spreads[name] = positions[0]
            else:
                series[name] = _positive(table.column(positions[0]))
    return series | _rates(table, spreads, "spreads", "Spreads in")


def _note_gaps(table: FileTable, series: dict[str, Floats]) -> None:
    record = table.record
    if "cash" not in series:
        record.warn("There is no cash account or deflator: cash rolls the shortest bond.")
    if not columns.curve_points(series, columns.REAL):
        record.warn("There are no real rates: break-even inflation stays at the study's.")
    if not set(columns.SPREADS) <= set(series):
        record.warn("A rating without a spread column keeps the study's opening spread.")
    if (longest := max(columns.curve_points(series, columns.NOMINAL))) < 30:
        record.warn(f"Beyond {longest:g} years the last forward rate is held.")
    used = {question.choices.get(question.answer or "") for question in record.questions.values()}
    used |= {header for header in table.headers if _CURVE_HEADER.fullmatch(header)}
    for column in (MEASURE, *(Column(name, name) for name in series)):
        used |= {table.headers[n] for n in column.positions(table.headers)}
    if ignored := [h for h in table.headers if h not in used and not GROUP.positions([h])]:
        record.warn(f"Columns not read: {', '.join(ignored):.300}.")


def _measure(table: FileTable) -> Measure:
    cells = table.peek(MEASURE)
    said = set() if cells is None else {simplified(text) for text in set(cells.text())}
    stated = next((name for name in _MEASURES if said == {simplified(name)}), None)
    reason = f"{table.grid.name} does not say which measure its scenarios follow."
    chosen = table.record.choose("measure", "Measure", _MEASURES, stated, reason)
    if stated and chosen != stated:
        raise InputError(
            f"{table.grid.name} says that its scenarios are {_MEASURES[stated]}, so they cannot "
            f"be read as {_MEASURES[chosen]}."
        )
    return cast(Measure, chosen)


def _group_size(table: FileTable, first_rows: Ints) -> int:
    if (cells := table.find(GROUP)) is None:
        return 1
    labels = cells.text()[first_rows]
    starts = np.flatnonzero(np.append(True, labels[1:] != labels[:-1]))
    size = int(starts[1]) if len(starts) > 1 else 1 << (len(labels) - 1).bit_length()
    regular = np.array_equal(starts, np.arange(0, len(labels), size))
    if not regular or BLOCK_SIZE % size or len(set(labels)) != len(starts):
        raise InputError(
            f"{table.grid.name}: groups must be runs of consecutive scenarios, of one size that "
            f"divides {BLOCK_SIZE}. Leave the column out if the scenarios are independent."
        )
    return size
