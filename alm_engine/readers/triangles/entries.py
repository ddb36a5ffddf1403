"""What every layout of a triangle comes down to: one entry for each cell."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Bools, Ints
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.record import only, says, simplified
from alm_engine.readers.table.table import Column

ORIGIN = Column(
    "origin",
    "Origin",
    "accident year, origin year, origin period, origin, orig, AY, accident quarter, "
    "accident half year, accident month, accident period, année de survenance, "
    "années de survenance, exercice de survenance, survenance, année survenance, "
    "trimestre de survenance, année d'origine, origine, surv, underwriting year, UY, "
    "année de souscription, loss year, occurrence year, exercice, année, year",
)
DEVELOPMENT = Column(
    "development",
    "Development",
    "development lag, dev lag, lag, development, dev, development period, development year, "
    "development quarter, development month, development months, dev year, DY, age, months, "
    "delay, développement, année de développement, délai, déroulé, recul, mois, calendar year, "
    "calendar half year, calendar quarter, calendar period, valuation, valuation date, "
    "payment year, année comptable, exercice comptable, année de règlement, année de paiement, "
    "inventaire, date d'inventaire, année calendaire, vision",
)
PREMIUM = Column(
    "premium",
    "Premium",
    "EarnedPremNet, earned premium, earned premiums, net earned premium, premium, premiums, "
    "primes acquises, prime acquise, primes, prime, cotisations, EarnedPremDIR",
)


@dataclass(frozen=True)
class Entries:
    """Each field has an item for each entry. An axis without labels holds positions from 0."""

    title: str
    origin: Cells | Ints
    development: Cells | Ints
    amount: Cells
    premium: Cells | None = None
    groups: tuple[Cells, ...] = ()  # columns that may tell several triangles apart, best first
    listed: bool = False  # a list, in which a period without payments may have no entry

    def kept(self, keep: Bools) -> "Entries":
        return replace(
            self,
            origin=self.origin[keep],
            development=self.development[keep],
            amount=self.amount[keep],
            premium=None if self.premium is None else self.premium[keep],
            groups=tuple(group[keep] for group in self.groups),
        )

    @property
    def cell_numbers(self) -> Ints:
        """The same number for entries of the same origin and development."""
        origin, development = (
            axis.distinct()[1] if isinstance(axis, Cells) else axis
            for axis in (self.origin, self.development)
        )
        return np.unique(origin * (development.max() + 1) + development, return_inverse=True)[1]


class Candidate(NamedTuple):
    """A triangle that a file seems to hold."""

    layout: str
    sheet: str
    description: str
    entries: Callable[[], Entries]


def premium_position(headers: list[str]) -> int | None:
    """The best-named premium column, else the only one that speaks of premium."""
    named = PREMIUM.positions(headers)
    mentions = [n for n, header in enumerate(headers) if says(header, r"(prem|prime)\w*")]
    mentions = [n for n in mentions if "premier" not in simplified(headers[n])]
    return named[0] if named else only(mentions)
