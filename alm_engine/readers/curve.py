"""Curves from EIOPA's workbooks, users' extracts of them, and any table of maturities and rates."""

import re
from datetime import date
from typing import Any

import numpy as np
from pydantic import ValidationError

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.market.curve import HIGHEST_RATE, LONGEST_MATURITY, LOWEST_RATE, MAX_POINTS, Curve
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.record import only, says, simplified, words
from alm_engine.readers.table.table import Column, FileTable
from alm_engine.study.market_edits import DatedCurve

TEMPLATE = "maturity,rate\n1,2.08%\n2,2.16%\n5,2.48%\n10,2.86%\n20,3.21%\n30,3.29%\n"

MATURITY = Column(
    "maturity",
    "Maturity",
    "maturité, maturities, échéance, tenor, term, terme, durée, years, year, années, année, "
    "months, mois, horizon, t",
)
RATE = Column(
    "rate",
    "Rate",
    "spot rate, spot, zero rate, zero coupon rate, taux zéro coupon, taux zc, taux spot, rate, "
    "rates, taux, yield, rendement",
)
_EURO = Column("euro", "Euro", "EUR")
_COUNTRY = Column("country", "Country", "pays")
_KINDS = {
    "spot": "annual zero-coupon rates",
    "continuous": "continuous zero-coupon rates",
    "par": "par or swap rates",
    "discount": "discount factors",
}
_BASIC_SHEET, _VA_SHEET = "RFR_spot_no_VA", "RFR_spot_with_VA"
_VA_CHOICES = {"no": "without", "yes": "with"}
_TENOR = re.compile(
    r"(?i)^x?\s*(\d+(?:[.,]\d+)?)\s*"
    r"(?:(y|yrs?|years?|a|ans?)|(m|mo|months?|mois)|(w|weeks?|semaines?)|(d|days?|j|jours?))$"
)
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_TENORS_A_YEAR = (1, 12, 365 / 7, 365)
_OVERNIGHT = ("on", "overnight")
_UNIT_WORDS = {
    "days": "days?|jours?",
    "months": "months?|mois|mo?|mths?",
    "years": "years?|yrs?|y|ans?|annees?",
}
# A largest value of 0.15 to 0.25 fits both units, and is asked about: euro curves have been there.
_PLAUSIBLE = (0.0015, 0.25)
_FORWARD_JUMP = 0.03
_PAR = "swaps?|pair|par(?! (?:an|annee|maturite|echeance))"  # French "par an" is no par rate.


def read_curve(file: UserFile) -> DatedCurve:
    """Options: `country`, `va` (yes or no), `values` (the kind of rate) and `date`."""
    if any(name.startswith("SW_Qb") for name in file.sheet_names):
        raise InputError(
            f"{file.name} holds EIOPA's Smith-Wilson vectors, not a curve. "
            "Take the Term_Structures workbook of the same month."
        )
    if {_BASIC_SHEET, _VA_SHEET} <= set(file.sheet_names) and "sheet" not in file.record.options:
        with_va = file.record.choose("va", "Volatility adjustment", _VA_CHOICES, "no") == "yes"
        basic = _eiopa_sheet(file.sheet(_BASIC_SHEET))
        if not with_va:
            return basic
        adjusted = _eiopa_sheet(file.sheet(_VA_SHEET))
        kept = {"basic_rates": basic.curve.rates, "alpha": basic.curve.alpha}
        return adjusted._replace(curve=_checked(file.name, dict(adjusted.curve) | kept))
    grid = file.grid(_BASIC_SHEET)
    if "shock" in words(grid.sheet or ""):
        raise InputError(
            f"{grid.name} is one of EIOPA's shock sheets, whose stored values can be stale. "
            f"Read {_BASIC_SHEET} or {_VA_SHEET}: shocks are computed from them."
        )
    read = _eiopa_sheet(grid) if grid.find("LLP") and grid.find("UFR") else _table(file)
    if "va" in file.record.options:
        wanted = file.record.choose("va", "Volatility adjustment", _VA_CHOICES, None) == "yes"
        if wanted != bool(read.curve.volatility_adjustment):
            raise InputError(
                f"{grid.name} does not hold a curve with and one without the volatility "
                "adjustment. Leave that option out, or take EIOPA's whole workbook."
            )
    return read


def _eiopa_sheet(grid: CellGrid) -> DatedCurve:
    """Countries in columns: a name, a code with the date, the parameters, then the rates."""
    if not (found := grid.find("LLP")):
        raise InputError(f"{grid.name} has no row 'LLP', so it is not laid out as EIOPA's sheets.")
    first_row, side = found[0]
    countries = max((_names(grid, row, side) for row in range(first_row)), key=len, default={})
    if not countries:
        raise InputError(f"{grid.name} has no row of countries above its parameters.")
    default = "Euro" if "Euro" in countries else only(countries)
    country = grid.record.choose("country", "Country", list(countries), default)
    column = countries[country]
    labels = grid.cells(np.arange(grid.height), side)
    rows = np.flatnonzero(labels.is_number)
    if not len(rows) or grid.cells(rows, column).is_blank.all():
        raise InputError(f"{grid.name} has no rates for {country}.")
    grid.record.rows_used = len(rows)
    places = {simplified(text): row for row, text in enumerate(labels.text()[: rows[0]])}

    def parameter(name: str) -> float:
        if name not in places:
            return 0.0
        return float(np.nan_to_num(grid.cells([places[name]], column).numbers(blanks=True)[0]))

    day = _date_in(" ".join(grid.text(row, column) for row in range(first_row)))
    adjustment = parameter("va") / 1e4
    name = f"EIOPA {country} {day or ''}".strip() + (", with VA" if adjustment else ", no VA")
    cells = grid.cells(rows, column)
    rates = cells.numbers() if np.abs(cells.numbers()).max() < 0.5 else cells.rates()
    values = {
        "name": name,
        "maturities": labels[rows].numbers().tolist(),
        "rates": np.round(rates, 12).tolist(),
        "volatility_adjustment": adjustment,
        "ultimate_forward_rate": round(parameter("ufr") / 100, 12),
        "last_liquid_point": parameter("llp"),
        "convergence": parameter("convergence"),
        # The alpha of a curve with the adjustment is not the basic curve's.
        "alpha": 0.0 if adjustment else round(parameter("alpha"), 12),
    }
    return DatedCurve(_checked(grid.name, values), day)


def _names(grid: CellGrid, row: int, side: int) -> dict[str, int]:
    texts = enumerate(grid.row(row))
    return {text: n for n, text in texts if n > side and text and not re.search(r"\d", text)}


def _date_in(code: str) -> date | None:
    found = re.search(r"_(\d\d?)_(\d\d?)_(\d{4})_", code)
    try:
        return date(*map(int, found.groups()[::-1])) if found else None
    except ValueError:
        return None


def _table(file: UserFile) -> DatedCurve:
    table = file.table(MATURITY, RATE, _EURO, _COUNTRY)
    if len(table.headers) < 2:
        raise InputError(f"{table.grid.name} needs a column of maturities and a column of rates.")
    across = [n for n, text in enumerate(table.headers) if _tenor(text) or _NUMBER.fullmatch(text)]
    day, plausible = None, _PLAUSIBLE
    if len(across) >= 3 and len(across) >= len(table.headers) - 1:
        labels, (cells, day) = table.header_cells()[np.array(across)], _chosen_row(table, across)
    else:
        labels, cells = _chosen_columns(table)
        if euro := table.peek(_EURO):
            # The euro settles the unit, since 0.3 is a fraction in Turkey.
            in_percent = (np.abs(euro.numbers(blanks=True)) > _PLAUSIBLE[1]).any()
            largest = np.abs(cells.numbers()).max() / (100 if in_percent else 1)
            plausible = (largest / 10, largest * 10)
    if len(labels) > MAX_POINTS:
        raise InputError(
            f"{file.name} has {len(labels):,} maturities; the limit is {MAX_POINTS:,}."
        )
    maturities = _maturities(labels)
    order = np.argsort(maturities, kind="stable")
    labels[order].refuse(np.diff(maturities[order], prepend=-1) == 0, "repeats a maturity")
    if (maturities == 0).any():
        file.record.note("The point at maturity 0 is left out.")
    order = order[maturities[order] > 0]
    if not len(order):
        raise InputError(f"{file.name} has no maturity above 0.")
    maturities, rates = _spot_rates(maturities[order], cells[order], plausible)
    values = {"name": file.name, "maturities": maturities.tolist(), "rates": rates.tolist()}
    if maturities[-1] < 30:
        file.record.warn(f"Beyond {maturities[-1]:g} years the last forward rate is held.")
    curve = _checked(file.name, values)
    jumps = np.abs(np.diff(curve.forward(np.append(0.0, maturities[:-1]), maturities)))
    if len(jumps) and jumps.max() > _FORWARD_JUMP:
        file.record.warn(
            f"The forward rate jumps by {jumps.max():.1%} at {maturities[jumps.argmax()]:g} "
            "years. Check the rates there, and their units."
        )
    return DatedCurve(curve, day)


def _chosen_columns(table: FileTable) -> tuple[Cells, Cells]:
    # Beside a named rate and a third column, the first one may only number the rows.
    doubtful = len(table.headers) > 2 and RATE.positions(table.headers)
    side = table.position(MATURITY, None if doubtful else 0)
    others = [n for n in range(len(table.headers)) if n != side]
    names = {table.headers[n]: n for n in others if table.headers[n]}
    euro = _EURO.positions(table.headers)
    if euro or side in _COUNTRY.positions(table.headers) or "country" in table.record.options:
        default = only([table.headers[n] for n in euro])
        cells = table.column(table.record.pick("country", "Country", names, default))
    else:
        cells = table.require(RATE, only(others))
    return table.column(side), cells


def _chosen_row(table: FileTable, across: list[int]) -> tuple[Cells, date | None]:
    """Maturities run along the header, with one curve a row."""
    row, day = 0, None
    named, side = 0 not in across, table.column(0)
    if named and side.is_date.all():
        days = side.dates()
        newest = np.argsort(days)[::-1]
        names = [str(when) for when in days[newest]]
        row = newest[names.index(table.record.choose("date", "Date", names, names[0]))]
        side.refuse((days == days[row]) & (np.arange(len(days)) != row), "is repeated")
        day = days[row].item()
    elif len(table) > 1:
        names = side.text().tolist() if named else [f"row {n + 1}" for n in table.rows]
        reason = f"{table.grid.name} holds {len(table)} curves."
        row = names.index(table.record.choose("country", "Curve", names, None, reason))
    table.record.rows_used = 1
    label = side.text()[row] if named and not day else ""
    return table.grid.cells(int(table.rows[row]), [table.columns[n] for n in across], label), day


def _tenor(text: str) -> float | None:
    """Years in a label such as 6M, 10Y or 2 ans."""
    if simplified(text) in _OVERNIGHT:
        return 1 / 365
    if not (found := _TENOR.match(text.strip())):
        return None
    unit = next(n for n, name in enumerate(found.groups()[1:]) if name)
    return float(found[1].replace(",", ".")) / _TENORS_A_YEAR[unit]


def _maturities(cells: Cells) -> Floats:
    record = cells.grid.record
    years = np.array([_tenor(text) for text in cells.text()], float)
    if (plain := np.isnan(years)).any():
        numbers = cells[plain].numbers()
        monthly = np.isin(numbers, (24, 36)).any() and not (numbers[numbers > 12] % 6).any()
        stated = (name for name, spellings in _UNIT_WORDS.items() if says(cells.label, spellings))
        unit = next(stated, None if monthly else "years")
        reason = f"{cells.grid.name}: the maturities may be years or months."
        a_year = {"years": 1, "months": 12, "days": 365}
        years[plain] = numbers / record.pick("maturities", "Maturities in", a_year, unit, reason)
    outside = (years < 0) | (years > LONGEST_MATURITY)
    cells.refuse(outside, f"is not a maturity of 0 to {LONGEST_MATURITY} years")
    return years


def _spot_rates(
    maturities: Floats, cells: Cells, plausible: tuple[float, float]
) -> tuple[Floats, Floats]:
    kind = _kind(maturities, cells)
    if kind == "discount":
        prices = cells.numbers()
        cells.refuse(prices <= 0, "is not a discount factor")
        if 50 < prices[0] < 110:
            cells.grid.record.note("Prices are per 100.")
            prices = prices / 100
        rates = np.expm1(np.minimum(-np.log(prices) / maturities, 10))
    else:
        rates = cells.rates(plausible=plausible)
    wrong = (rates < LOWEST_RATE) | (rates > HIGHEST_RATE)
    cells.refuse(wrong, f"gives a rate outside {LOWEST_RATE:.0%} to {HIGHEST_RATE:.0%}")
    if kind == "par":
        return _bootstrapped(maturities, rates, cells.grid.name)
    return maturities, (np.expm1(rates) if kind == "continuous" else rates).round(14)


def _kind(maturities: Floats, cells: Cells) -> str:
    header, values = cells.label, cells.numbers()
    a_rate = says(header, "rates?|taux|yields?|rendements?")
    detected: str | None = "spot"
    reason = f"{cells.grid.name}: the values may be discount factors, or rates in percent."
    if says(header, "forwards?|fwd|a terme"):
        detected, reason = None, f"{cells.grid.name}: forward rates cannot be read as a curve."
    elif says(header, "discount|df|actualisation|prices?|prix|deflat(?:or|eur)s?"):
        detected = "discount" if not a_rate else None if values[0] > 0.9 else "spot"
    # A swap curve's zero rates are already bootstrapped.
    elif says(header, _PAR) and not says(header, "zero|zc|spot"):
        detected = "par"
    elif len(values) > 2 and values.min() > 0:
        implied = -np.log(values) / maturities
        falls_from_one = 0.9 < values[0] < 1.02 and values[-1] < values[0]
        like_prices = values[0] > 0.3 and implied.min() > -0.02 and implied.max() < 0.15
        detected = None if falls_from_one or (like_prices and not a_rate) else detected
    if detected == "spot" and says(header, r"continu\w*"):
        detected = "continuous"
    return cells.grid.record.choose("values", "Values", _KINDS, detected, reason)


def _bootstrapped(maturities: Floats, par_rates: Floats, name: str) -> tuple[Floats, Floats]:
    """Yearly coupons, with par rates linear between the given maturities."""
    years = np.arange(1.0, np.floor(maturities[-1]) + 1)
    prices: list[float] = []
    for year, coupon in zip(years, np.interp(years, maturities, par_rates), strict=True):
        prices.append((1 - coupon * sum(prices)) / (1 + coupon))
        if prices[-1] <= 0:
            raise InputError(f"{name}: the par rates give no positive price at {year:g} years.")
    short = maturities < 1
    spots = np.power(prices, -1 / years) - 1
    return np.append(maturities[short], years), np.append(par_rates[short], spots)


def _checked(source: str, values: dict[str, Any]) -> Curve:
    try:
        return Curve(**values)
    except ValidationError as error:
        first = error.errors()[0]
        reason = first["msg"].removeprefix("Value error, ")
        raise InputError(f"{source}: {' '.join([*map(str, first['loc']), reason])}.") from None
