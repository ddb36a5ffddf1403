"""The labels of a triangle's origins and development periods, as positions and months."""

import re
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Ints
from alm_engine.claims.reserving.section import MAX_PERIODS, PERIOD_NAMES
from alm_engine.errors import InputError
from alm_engine.readers.table import dates
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.record import says

_COUNTED = re.compile(
    r"(?P<before>[^\W\d]*(?:[ _.]+[^\W\d]+){0,3})[ _.]*(?P<sign>[-+−]?) ?"
    r"(?P<number>\d{1,4})(?:[.,]0+)? ?(?P<after>[^\W\d]*)\.?"
)
# A last column that takes all later periods, or the call of a footnote.
_TRAILER = re.compile(r"(?i)(?<=\w)\s*(?:\*+|\+|(?:et|ou|and|or|&) (?:\+|plus|over|more|later))$")
_PLAIN_NUMBER = re.compile(r"[-+]?(?:[\d\s]*|\d{1,3}(?:[.,]\d{3})+)(?:[.,]\d*)?")
_UNIT_WORDS = {
    1: "mo?|mths?|months?|mois",
    3: "q|quarters?|trimestres?|trim",
    12: "yr?|years?|ans?|annees?",
}
_UNEVEN = "is among periods that are not a year, a half-year, a quarter or a month apart"


class Origins(NamedTuple):
    positions: Ints  # of each entry, from 0
    labels: list[str]
    months: int | None  # length of a period, where the labels tell
    first_month: int | None  # 12 × year + month − 1 at which the oldest starts


class Lags(NamedTuple):
    positions: Ints  # of each entry; negative for a date before its origin
    months: int | None  # between two columns, where the labels tell
    first_age: int | None


def counted(label: str) -> int | None:
    """The number in a label such as 3, Dev 3, N + 3, 36 months, AY 2020 or N."""
    label = _TRAILER.sub("", label[:60])
    if label.casefold() == "n":
        return 0
    if re.fullmatch(r"1[\s,.]9\d\d|2[\s,.]0\d\d", label):  # a year formatted as an amount
        return int(label[0] + label[2:])
    if match := _COUNTED.fullmatch(label):
        backwards = match["sign"] in ("-", "−") and match["before"].casefold() in ("", "n")
        return -int(match["number"]) if backwards else int(match["number"])
    if re.fullmatch(r"\d(\.\d+)?[eE]\+?0?[0-3]", label) and float(label).is_integer():
        return int(float(label))
    return None


def is_period(label: str) -> bool:
    """A year, or a date or period that is more than a plain number."""
    number = counted(label)
    if number is not None and 1900 <= number <= 2200:
        return True
    if _PLAIN_NUMBER.fullmatch(label[:60]) and not re.fullmatch(r"(19|20)\d{4}", label):
        return False
    day = re.sub(dates.TIME, "", label[:60])
    return bool(dates.period(day) or dates.period(day, False))


def read_origins(axis: Cells | Ints) -> Origins:
    if not isinstance(axis, Cells):
        positions = np.unique(axis, return_inverse=True)[1]
        return Origins(positions, [str(n + 1) for n in range(positions.max() + 1)], None, None)
    labels, codes = _distinct(axis, "origins")
    numbers = _numbers(labels)
    if numbers is not None and not _are_years(numbers):
        positions = _consecutive(labels, numbers, 1)
        ordered = dict(sorted(zip(positions.tolist(), labels.text(), strict=True)))
        return Origins(positions[codes], list(ordered.values()), None, None)
    marks, months, at_end = _calendar(labels, numbers)
    positions = _consecutive(labels, marks, months)
    first = int(marks.min()) - (months - 1 if at_end else 0)
    names = [period_name(first + n * months, months) for n in range(positions.max() + 1)]
    return Origins(positions[codes], names, months, first)


def read_lags(axis: Cells | Ints, origins: Origins) -> Lags:
    if not isinstance(axis, Cells):
        return Lags(axis - axis.min(), None, None)
    labels, codes = _distinct(axis, "development periods", 2 * MAX_PERIODS)
    numbers = _numbers(labels)
    if numbers is None or _are_years(numbers):
        return _calendar_lags(labels, codes, numbers, origins)
    labels.refuse(numbers < 0, "is a negative development period")
    step = int(np.gcd.reduce(numbers - numbers.min())) or 1
    first = int(numbers.min())
    # A header such as "development year" names the column, not the unit of 12, 24, 36.
    spoken = f"{labels.text()[-1]} {axis.label}"
    unit = next((months for months, names in _UNIT_WORDS.items() if says(spoken, names)), None)
    labels.refuse(np.full(len(numbers), step not in PERIOD_NAMES), _UNEVEN)
    if step > 1:
        return Lags((numbers[codes] - first) // step, step, first or step)
    # Columns that start at 2 or later leave the first periods unknown.
    return Lags(numbers[codes] - min(first, 1), unit, unit)


def period_name(first_month: int, months: int) -> str:
    year, month = divmod(first_month, 12)
    if months == 1 or month % months:
        return f"{year}-{month + 1:02}"
    letter = "Q" if months == 3 else "H"
    return str(year) if months == 12 else f"{year}-{letter}{month // months + 1}"


def _distinct(axis: Cells, what: str, limit: int = MAX_PERIODS) -> tuple[Cells, Ints]:
    axis.refuse(axis.is_blank, "has no value")
    labels, codes = axis.distinct()
    if len(labels) > limit:
        raise InputError(
            f"{axis.grid.name} has {len(labels):,} different {what}; the limit is {MAX_PERIODS}."
        )
    return labels, codes


def _numbers(labels: Cells) -> Ints | None:
    """The labels as counts or years; None if they are dates or other periods."""
    texts = labels.text().tolist()
    numbers = [counted(text) for text in texts]
    dated = np.array([is_period(text) for text in texts])
    finer = [(dates.period(text) or (None, "year"))[1] != "year" for text in texts]
    if (dated & finer).any() or (None in numbers and dated[[n is None for n in numbers]].any()):
        return None
    labels.refuse(np.array([number is None for number in numbers]), "is not a period")
    return np.array(numbers)


def _are_years(numbers: Ints) -> bool:
    return bool(np.median(numbers) >= 1900)


def _calendar(labels: Cells, years: Ints | None) -> tuple[Ints, int, bool]:
    """Each label's month, the months between them, and whether labels mark the periods' ends."""
    if years is not None:
        return years * 12, 12, False
    periods = labels.periods()
    if periods.frequency not in ("day", "month"):
        return periods.months, dates.MONTHS_IN[periods.frequency], False
    marks = periods.months
    months = int(np.gcd.reduce(marks - marks.min())) or 12
    labels.refuse(np.full(len(marks), months not in PERIOD_NAMES), _UNEVEN)
    late_in_month = (periods.start - periods.start.astype("datetime64[M]")).astype(int) > 26
    return marks, months, bool(late_in_month.all() or (marks[0] + 1) % months == 0)


def _consecutive(labels: Cells, marks: Ints, step: int) -> Ints:
    positions = (marks - marks.min()) // step
    labels.refuse(
        (positions > 0) & ~np.isin(positions - 1, positions),
        "follows a gap: every origin needs a row, with zeros if nothing was paid",
    )
    return positions


def _calendar_lags(labels: Cells, codes: Ints, years: Ints | None, origins: Origins) -> Lags:
    if origins.first_month is None or origins.months is None:
        raise InputError(
            f"{labels.grid.name}: development is by calendar period, so the origins must be years "
            "or dates too."
        )
    marks, months, at_end = _calendar(labels, years)
    spans = years is not None or labels.periods().frequency not in ("day", "month")
    # A period's name, or its first month, stands for its end.
    ends = marks + (months if spans or (not at_end and marks[0] % months == 0) else 1)
    refuse_coarser_development(labels.grid.name, origins.months, months)
    ages = ends[codes] - (origins.first_month + origins.positions * origins.months)
    first_age = int(ages[0] - 1) % months + 1
    return Lags((ages - first_age) // months, months, first_age)


def refuse_coarser_development(name: str, origin_months: int, development_months: int) -> None:
    if origin_months < development_months:
        raise InputError(
            f"{name} has origins by {PERIOD_NAMES[origin_months]} but development by "
            f"{PERIOD_NAMES[development_months]}. Add up the origins to the longer period."
        )
