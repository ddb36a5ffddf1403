"""Death rates and the expected payments and provisions of annuities. Arrays are (year, life)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.errors import InputError
from alm_engine.life.projection.layout import ANNUITY_YEAR
from alm_engine.life.projection.records import Records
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


class Annuitants(NamedTuple):
    """Each life's death rates, and the statutory provisions per euro of annuity at each date."""

    deaths: Floats  # (2, year, point): the annuitant, then the spouse
    single: Floats  # (2, date, point) for each of them alone
    joint: Floats  # (date, point) while both live
    paying: Floats  # (year, point) 0 during the deferral
    annuity: Floats  # (point,) as are the rest
    reversion: Floats
    loading: Floats
    policies: Floats
    technical_rate: Floats

    @classmethod
    def of(cls, life: Life, year: int) -> "Annuitants":
        points, horizon = life.annuities, life.horizon
        tables = life.mortality.annuitant_men, life.mortality.annuitant_women
        ages, sexes = column(points, "age"), [p.sex for p in points]
        reversion, rate = column(points, "reversion"), column(points, "technical_rate")
        # Without a reversion the spouse plays no part, and need not be in the table.
        spouse_ages = np.where(reversion > 0, column(points, "spouse_age"), ages)
        spouse_sexes = [p.spouse_sex if p.reversion else p.sex for p in points]
        deaths = np.stack(
            [
                death_rates(tables, ages, sexes, year),
                death_rates(tables, spouse_ages, spouse_sexes, year),
            ]
        )
        paying = (np.arange(YEARS)[:, None] >= column(points, "deferral")).astype(float)
        survival = np.stack([*(1 - deaths), (1 - deaths).prod(axis=0)], axis=1)
        paid = paying[:, None] * (1 + survival) / (2 * np.sqrt(1 + rate))
        factors = np.zeros((YEARS + 1, 3, len(points)))
        for t in range(YEARS - 1, -1, -1):
            factors[t] = paid[t] + survival[t] * factors[t + 1] / (1 + rate)
        factors = factors[: horizon + 1].swapaxes(0, 1)
        return cls(
            scaled(deaths[:, :horizon], life.mortality.factor),
            factors[:2],
            factors[2],
            paying[:horizon],
            column(points, "annuity"),
            reversion,
            column(points, "loading"),
            column(points, "policies"),
            rate,
        )

    def years(self, deaths: Floats) -> Records:
        """ANNUITY_YEAR (year, technical rate) at these death rates. Payments are mid-year."""
        alive = np.cumprod(1 - np.pad(deaths, ((0, 0), (1, 0), (0, 0))), axis=1)
        both = alive[0] * alive[1]
        in_force = alive[0] + self.reversion * (alive[1] - both)
        in_force = (in_force[:-1] + in_force[1:]) / 2
        spouse = alive[1] * self.single[1] - both * self.joint
        factor = alive[0] * self.single[0] + self.reversion * spouse
        provision = self.annuity * (1 + self.loading) * factor
        paid = self.annuity * self.paying * in_force
        half_year = (np.sqrt(1 + self.technical_rate) - 1) * paid * (1 + self.loading)
        by_point = {
            "paid": paid,
            "policies": self.policies * in_force,
            "interest": self.technical_rate * provision[:-1] - half_year,
            "opening_provision": provision[:-1],
            "closing_provision": provision[1:],
        }
        rates, group = np.unique(self.technical_rate, return_inverse=True)
        table = np.zeros((len(paid), len(rates)), ANNUITY_YEAR)
        table["technical_rate"] = rates
        for name, amounts in by_point.items():
            np.add.at(table[name].T, group, amounts.T)
        return table
