"""The calendar periods over which returns are measured."""

from typing import Literal

Period = Literal["day", "week", "month", "quarter", "half_year", "year"]
# Days are trading days.
PER_YEAR: dict[Period, int] = {
    "day": 252,
    "week": 52,
    "month": 12,
    "quarter": 4,
    "half_year": 2,
    "year": 1,
}
ADJECTIVES: dict[Period, str] = {
    "day": "daily",
    "week": "weekly",
    "month": "monthly",
    "quarter": "quarterly",
    "half_year": "half-yearly",
    "year": "yearly",
}
