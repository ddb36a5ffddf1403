"""Dates and periods as people spell them: 31/12/2025, 2025-11, 1992-T1, déc. 2025, 2025."""

import datetime
import re
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from alm_engine.arrays import Ints
from alm_engine.readers.table.record import words

Frequency = Literal["day", "month", "quarter", "half-year", "year"]
MONTHS_IN: dict[Frequency, int] = {"day": 1, "month": 1, "quarter": 3, "half-year": 6, "year": 12}

_MONTHS = [
    "jan(?:v|vier|uary)?",
    "f[eé](?:b|bruary|v|vr|vrier)",
    "mar(?:s|ch)?",
    "a(?:pr|pril|vr|vril)",
    "ma[iy]",
    "ju(?:n|ne|in)",
    "ju(?:l|ly|il|ill|illet)",
    "a(?:ug|ugust|o[uû]t?)",
    "sep(?:t|tember|tembre)?",
    "oct(?:ober|obre)?",
    "nov(?:ember|embre)?",
    "d[eé]c(?:ember|embre)?",
]
TIME = r"[ T]\d{1,2}[:h]\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[AaPp][Mm])? ?(?:Z|UTC|[-+]\d\d:?\d\d)?$"
LOOKS_LIKE = (
    rf"(?:\d+(?:er|st|nd|rd|th)?[-/ ]*)?(?:{'|'.join(_MONTHS)})[-/., ]*\d[\d, ]*"
    rf"|[qtsh][1-4][-/ ]*(?:19|20)\d\d|[-/.\d]+{TIME}"
)
SHORT_YEAR = re.compile(r"(\d\d?[-/.]\d\d?|(\d\d?[- ]?)?[^\W\d]{3,}\.?)[-/. ]\d\d")
_NUMERIC_DATE = r"^(\d{1,2})[-/.](\d{1,2})[-/.](\d{4}|\d\d)$"
_YEAR = r"(?P<year>[12]\d{3})"
_KINDS: dict[str, Frequency] = {"m": "month", "q": "quarter", "t": "quarter"}
_SPELLINGS = [
    rf"{_YEAR} ?(?P<kind>[qtshm]) ?(?P<part>\d\d?)",
    rf"(?P<kind>[qtsh])(?P<part>\d) ?{_YEAR}",
    rf"{_YEAR} (?P<month>\d\d?)(?: (?P<day>\d\d?))?",
    r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)?",
    rf"(?P<month>\d\d?) {_YEAR}",
    r"(?:(?P<day>\d\d?)(?:er|st|nd|rd|th)? ?)?(?P<name>[a-z]+) ?(?P<year>\d{4}|\d\d)",
    rf"(?P<name>[a-z]+) (?P<day>\d\d?)(?:st|nd|rd|th)? {_YEAR}",
    rf"{_YEAR} (?P<name>[a-z]+)(?: (?P<day>\d\d?))?",
]
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
# Two-digit years from here on are 19xx; bonds mature far ahead, so the pivot is late.
CENTURY_PIVOT = 70


class Periods(NamedTuple):
    """The first day of each period (NaT for a blank), and how long the periods are."""

    start: NDArray[np.datetime64]
    frequency: Frequency

    @property
    def end(self) -> NDArray[np.datetime64]:
        """The last day of each period."""
        if self.frequency == "day":
            return self.start
        following = self.start.astype("datetime64[M]") + MONTHS_IN[self.frequency]
        return following.astype("datetime64[D]") - 1

    @property
    def months(self) -> Ints:
        """12 × year + month − 1 of each start."""
        return self.start.astype("datetime64[M]").astype(np.int64) + 1970 * 12


def evident_orders(spellings: list[str]) -> set[str]:
    """Which of "day-first" and "month-first" the dates require, and "either" where it matters."""
    orders = set()
    for match in filter(None, (re.match(_NUMERIC_DATE, text) for text in spellings)):
        first, second = int(match[1]), int(match[2])
        if first != second:
            orders.add("day-first" if first > 12 else "month-first" if second > 12 else "either")
    return orders


def monthly_orders(spellings: list[str]) -> set[str]:
    """The order that gives the first days of evenly spaced months, running into a second year.

    Read the other way, 01/11/2024, 01/12/2024, 01/01/2025 would all be days of January.
    """
    orders = set()
    for order in ("day-first", "month-first"):
        found = {period(text, order == "day-first") for text in spellings}
        days = sorted(item[0] for item in found if item)
        steps = set(np.diff([12 * day.year + day.month for day in days]).tolist())
        regular = len(days) > 3 and len(steps) == 1 and days[0].year < days[-1].year
        if regular and all(day.day == 1 for day in days):
            orders.add(order)
    return orders


def period(text: str, day_first: bool = True) -> tuple[datetime.date, Frequency] | None:
    """The first day and the length of the period that a cell names, if it names one."""
    try:
        return _period(text[:40], day_first)
    except ValueError:
        return None


def _period(text: str, day_first: bool) -> tuple[datetime.date, Frequency] | None:
    if match := re.match(_NUMERIC_DATE, text):
        day, month = (match[1], match[2]) if day_first else (match[2], match[1])
        return datetime.date(_full_year(match[3]), int(month), int(day)), "day"
    if match := re.fullmatch(rf"{_YEAR}(?:[.,]0+)?", text):
        return datetime.date(int(match["year"]), 1, 1), "year"
    if match := re.fullmatch(r"([2-7]\d{4})(?:[.,]\d+)?", text):
        return _EXCEL_EPOCH + datetime.timedelta(int(match[1])), "day"
    # A spreadsheet turns 2020.10 into 2020.1, so such a number names no month.
    if re.fullmatch(r"-.*|\d+[.,]\d", text):
        return None
    plain = " ".join(words(text.casefold()))
    for pattern in _SPELLINGS:
        if match := re.fullmatch(pattern, plain):
            parts = match.groupdict()
            if "kind" in parts:
                length = _KINDS.get(parts["kind"], "half-year")
                first_month = (int(parts["part"]) - 1) * MONTHS_IN[length] + 1
                return datetime.date(int(parts["year"]), first_month, 1), length
            named = (n for n, name in enumerate(_MONTHS, 1) if re.fullmatch(name, parts["name"]))
            number = next(named, 0) if "name" in parts else int(parts["month"])
            start = datetime.date(_full_year(parts["year"]), number, int(parts.get("day") or 1))
            return start, "day" if parts.get("day") else "month"
    return None


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= CENTURY_PIVOT else 2000)
