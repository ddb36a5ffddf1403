"""Dated series: their spacing, a window of them, and their returns over a longer period."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.errors import InputError, suggestion
from alm_engine.market.calibration.periods import ADJECTIVES, LONGEST_GAP, PER_YEAR, Period

Dates = NDArray[np.datetime64]
# Index levels without and with income, simple total returns, and rates or spreads.
Kind = Literal["price", "total_return", "returns", "rate"]

# Markets close for long weekends and holidays; a longer silence is missing data.
_LONGEST_CLOSURE_DAYS = 7
_MATURITY = re.compile(
    r"(?i)(?P<prefix>[a-z_ ]*)(?P<number>\d{1,3}(?:[.,]\d+)?) ?"
    r"(?:(?P<months>m|mo|months?|mois)|(?P<years>y|yr|years?|a|ans?))?(?: ?\(?%\)?)?"
)


@dataclass(frozen=True)
class History:
    """`values` is `(date, series)`, with NaN for a blank. Dates rise; rates are fractions."""

    names: tuple[str, ...]
    dates: Dates
    values: Floats
    kind: Kind
    period: Period

    def select(self, names: Sequence[str]) -> Self:
        """These series, on the dates where all of them have a value."""
        for name in names:
            if name not in self.names:
                raise InputError(f"There is no series '{name}'. {suggestion(name, self.names)}")
        values = self.values[:, [self.names.index(name) for name in names]]
        whole = np.isfinite(values).all(axis=1)
        return replace(self, names=tuple(names), dates=self.dates[whole], values=values[whole])

    def window(self, start: str | None, end: str | None) -> Self:
        """From `start` to `end` inclusive, each written YYYY, YYYY-MM or YYYY-MM-DD."""
        inside = np.ones(len(self.dates), dtype=bool)
        if start:
            inside &= self.dates >= _moment(start)
        if end:
            inside &= self.dates < _moment(end) + 1
        if len(self.dates) and not inside.any():
            raise InputError(
                f"The window holds no date: the history runs from {self.dates[0]} to "
                f"{self.dates[-1]}."
            )
        return replace(self, dates=self.dates[inside], values=self.values[inside])

    def sampled(self, period: Period) -> Self:
        """Levels or rates at the last date of each period."""
        self._require_finer(period)
        last = np.flatnonzero(np.diff(period_numbers(self.dates, period), append=np.inf))
        return replace(self, dates=self.dates[last], values=self.values[last], period=period)

    def consecutive(self) -> Bools:
        """For each date after the first, whether the period before it has a value."""
        gaps = np.diff(period_numbers(self.dates, self.period))
        return gaps <= (_LONGEST_CLOSURE_DAYS if self.period == "day" else 1)

    def returns(self, period: Period, income_yield: float = 0.0) -> Self:
        """Simple total returns of whole calendar periods, without overlap.

        `income_yield`, continuous and yearly, is added to a price index. A period with missing
        data is left out. So is a change across a gap, which is not the return of one period.
        """
        self._require_finer(period)
        if self.kind == "rate":
            raise InputError("Rates have no returns. Give prices, an index or returns.")
        dates, growth = self.dates, 1 + self.values
        if self.kind != "returns":
            if (self.values <= 0).any():
                row, column = np.argwhere(self.values <= 0)[0]
                raise InputError(
                    f"'{self.names[column]}' is {self.values[row, column]:g} on {dates[row]}, and "
                    "a price must be positive. Are these returns or rates?"
                )
            kept = self.consecutive()
            years = np.full(len(kept), 1 / PER_YEAR[self.period])
            if PER_YEAR[self.period] <= 12 and len(kept):
                # A launch date or a figure for the year to date gives no whole period.
                spans = np.diff(dates).astype(int)[[0, -1]] / 365.25 * PER_YEAR[self.period]
                kept[[0, -1]] &= abs(spans - 1) < 0.25
            if self.period == "day":
                # Some daily files list weekends too, so income accrues by the calendar.
                years = np.diff(dates).astype(int) / 365.25
            income = income_yield * (self.kind == "price") * years[kept, None]
            dates, growth = dates[1:][kept], (self.values[1:] / self.values[:-1])[kept]
            growth = growth * np.exp(income)
        elif (growth < 0).any():
            row, column = np.argwhere(growth < 0)[0]
            raise InputError(
                f"'{self.names[column]}' loses more than 100% on {dates[row]}. "
                "Are the returns in percent?"
            )
        if period != self.period and len(dates):
            _, starts, counts = np.unique(
                period_numbers(dates, period), return_index=True, return_counts=True
            )
            whole = self._whole(dates, period, starts, counts)
            dates = dates[starts + counts - 1][whole]
            growth = np.multiply.reduceat(growth, starts)[whole]
        return replace(self, dates=dates, values=growth - 1, kind="returns", period=period)

    def _whole(self, dates: Dates, period: Period, starts: Ints, counts: Ints) -> Bools:
        if self.period not in ("day", "week"):
            return counts == PER_YEAR[self.period] // PER_YEAR[period]
        # Periods hold unequal numbers of days, so look for silences, at their two ends as well.
        silence = 4 if self.period == "day" else 7
        numbers, ends = period_numbers(dates[starts], period), starts + counts - 1
        opens = period_numbers(dates[starts] - silence - 1, period) < numbers
        closes = period_numbers(dates[ends] + silence, period) > numbers
        gaps = np.diff(dates, prepend=dates[0]).astype(int)
        gaps[starts] = 0
        whole = opens & closes & (np.maximum.reduceat(gaps, starts) <= 2 * silence - 1)
        # A holiday excuses a short period inside the history, but not at its start or end.
        for edge in (0, -1):
            whole[edge] &= counts[edge] >= 0.9 * np.median(counts)
        return whole

    def _require_finer(self, period: Period) -> None:
        if PER_YEAR[period] > PER_YEAR[self.period]:
            raise InputError(
                f"The history is {ADJECTIVES[self.period]}, so it has no {ADJECTIVES[period]} "
                "values. Choose a longer period."
            )


def period_numbers(dates: Dates, period: Period) -> Ints:
    """Calendar periods, numbered consecutively. Weeks start on Monday."""
    if period in ("day", "week"):
        days = dates.astype("datetime64[D]").astype(np.int64)
        return days if period == "day" else (days + 3) // 7
    return dates.astype("datetime64[M]").astype(np.int64) // (12 // PER_YEAR[period])


def spacing(dates: Dates) -> Period:
    """The period between rising dates."""
    gap = np.median(np.diff(dates).astype(int))
    for period, longest in LONGEST_GAP.items():
        if gap <= longest:
            return period
    raise InputError(f"The dates are {gap:.0f} days apart. At least one value a year is needed.")


def maturity_of(name: str) -> float | None:
    """The years that a label such as 3M, X10Y, "10 ans" or a bare 10 stands for."""
    found = _MATURITY.fullmatch(name.strip()[:60])
    # Letters before a number without a unit, as in HAM1 or CAC40, make a name.
    if not found or (found["prefix"] and not (found["months"] or found["years"])):
        return None
    years = float(found["number"].replace(",", ".")) / (12 if found["months"] else 1)
    return years if 0 < years <= 150 else None


def _moment(text: str) -> np.datetime64:
    if re.match(r"\d{4}(-|$)", text):
        with suppress(ValueError):
            return np.datetime64(text)
    raise InputError(f"Write the ends of the window as YYYY-MM-DD, not '{text}'.")
