"""The calendar periods over which returns are measured."""

from typing import Literal

Period = Literal["day", "week", "month", "quarter", "half_year", "year"]
# How many make a year (days are trading days), the adjective, and the longest median gap between
# dates, in days, that still counts as that period.
_PERIODS: dict[Period, tuple[int, str, int]] = {
    "day": (252, "daily", 3),
    "week": (52, "weekly", 10),
    "month": (12, "monthly", 45),
    "quarter": (4, "quarterly", 120),
    "half_year": (2, "half-yearly", 240),
    "year": (1, "yearly", 450),
}
PER_YEAR = {period: count for period, (count, _, _) in _PERIODS.items()}
ADJECTIVES = {period: adjective for period, (_, adjective, _) in _PERIODS.items()}
LONGEST_GAP = {period: days for period, (_, _, days) in _PERIODS.items()}
