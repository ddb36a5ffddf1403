"""Death rates and the expected payments and provisions of annuities. Arrays are (year, life)."""

from collections.abc import Sequence

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.errors import InputError
from alm_engine.life.projection.records import Records, table_of
from alm_engine.life.section import Life
from alm_engine.life.tables import MAX_AGE, MortalityTable

YEARS = MAX_AGE + 2


def column(points: Sequence[object], name: str) -> Floats:
    return np.array([getattr(point, name) for point in points], float)


def table_rates(table: MortalityTable, ages: Ints, year: int) -> Floats:
    """(YEARS, life) death rates from `ages` on, for those of that age at the end of `year`."""
    alive = np.zeros((len(table.survivors), 2 * YEARS))
    for row, survivors in zip(alive, table.survivors, strict=True):
        row[table.first_age : table.first_age + len(survivors)] = survivors
    born = np.array(table.generations or (0,))
    rows = np.abs(year - ages[:, None] - born).argmin(axis=1)
    first = (alive > 0).argmax(axis=1)[rows]
    if (early := ages < first).any():
        raise InputError(
            f"The mortality table '{table.name}' starts at age {first[early][0]} for a life "
            f"aged {ages[early][0]}. Load a table that covers that age."
        )
    survivors = alive[rows, ages + np.arange(YEARS + 1)[:, None]]
    return 1 - survivors[1:] / np.where(survivors[:-1] > 0, survivors[:-1], 1.0)


def death_rates(
    tables: tuple[MortalityTable, MortalityTable], ages: Floats, sexes: Sequence[str], year: int
) -> Floats:
    """`tables` are those of men and of women."""
    rates = np.ones((YEARS, len(ages)))
    for table, sex in zip(tables, ("male", "female"), strict=True):
        if (chosen := np.array([s == sex for s in sexes], bool)).any():
            rates[:, chosen] = table_rates(table, ages[chosen].astype(np.int64), year)
    return rates


def scaled(rates: Floats, factor: Floats | float, addition: Floats | float = 0.0) -> Floats:
    """The end of the table stays the end of life, whatever the factor."""
    return np.where(rates < 1, np.minimum(rates * factor + addition, 1.0), 1.0)


class Annuitants:
    """Each life's death rates, and the statutory provisions per euro of annuity at each date."""

    def __init__(self, life: Life, year: int) -> None:
        points, horizon = life.annuities, life.horizon
        self.annuity, self.loading = column(points, "annuity"), column(points, "loading")
        self.policies, self.reversion = column(points, "policies"), column(points, "reversion")
        self.technical_rate = rate = column(points, "technical_rate")
        tables = life.mortality.annuitant_men, life.mortality.annuitant_women
        ages, sexes = column(points, "age"), [p.sex for p in points]
        # Without a reversion the spouse plays no part, and need not be in the table.
        spouse_ages = np.where(self.reversion > 0, column(points, "spouse_age"), ages)
        spouse_sexes = [p.spouse_sex if p.reversion else p.sex for p in points]
        own = death_rates(tables, ages, sexes, year)
        deaths = np.stack([own, death_rates(tables, spouse_ages, spouse_sexes, year)])
        paying = (np.arange(YEARS)[:, None] >= column(points, "deferral")).astype(float)
        survival = np.stack([*(1 - deaths), (1 - deaths).prod(axis=0)], axis=1)
        paid = paying[:, None] * (1 + survival) / (2 * np.sqrt(1 + rate))
        factors = np.zeros((YEARS + 1, 3, len(points)))
        for t in range(YEARS - 1, -1, -1):
            factors[t] = paid[t] + survival[t] * factors[t + 1] / (1 + rate)
        factors = factors[: horizon + 1].swapaxes(0, 1)
        # (2, year, point): the annuitant, then the spouse
        self.deaths = scaled(deaths[:, :horizon], life.mortality.factor)
        self.single = factors[:2]  # (2, date, point) for each of them alone
        self.joint = factors[2]  # (date, point) while both live
        self.paying = paying[:horizon]  # (year, point) 0 during the deferral

    def years(self, deaths: Floats) -> Records:
        """(year, technical rate) at these death rates and a level of 1. Payments are mid-year."""
        alive = np.cumprod(1 - np.pad(deaths, ((0, 0), (1, 0), (0, 0))), axis=1)
        both = alive[0] * alive[1]
        in_force = alive[0] + self.reversion * (alive[1] - both)
        in_force = (in_force[:-1] + in_force[1:]) / 2
        spouse = alive[1] * self.single[1] - both * self.joint
        factor = alive[0] * self.single[0] + self.reversion * spouse
        provision = self.annuity * (1 + self.loading) * factor
        paid = self.annuity * self.paying * in_force
        half_year = (np.sqrt(1 + self.technical_rate) - 1) * paid * (1 + self.loading)
        rates, group = np.unique(self.technical_rate, return_inverse=True)

        def by_rate(amounts: Floats) -> Floats:
            return np.array([np.bincount(group, year, len(rates)) for year in amounts])

        return table_of(
            technical_rate=rates,
            paid=by_rate(paid),
            policies=by_rate(self.policies * in_force),
            interest=by_rate(self.technical_rate * provision[:-1] - half_year),
            opening_provision=by_rate(provision[:-1]),
            closing_provision=by_rate(provision[1:]),
        )
