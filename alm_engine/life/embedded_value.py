"""Market-consistent embedded value, and the margin on new business. All amounts are after tax."""

from dataclasses import dataclass

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute import estimates
from alm_engine.compute.cache import cached
from alm_engine.life.basis import Basis
from alm_engine.life.book import Book, open_book
from alm_engine.life.capital import capital_of, value_cases
from alm_engine.life.run_off import HOLDERS
from alm_engine.life.valuation import EURO_PROFIT, TAX, UNIT_PROFIT, Case, controlled


@dataclass(frozen=True)
class EmbeddedValue:
    """Of one fund on its own, or of the company."""

    net_assets: float
    pvfp_without_guarantees: float  # on the certainty-equivalent path, as is the next
    deterministic_pvfp: float
    pvfp: float  # mean over the scenarios
    pvfp_error: float
    frictional_cost: float
    non_hedgeable_cost: float
    pvscr: float

    @property
    def intrinsic_value(self) -> float:
        return self.pvfp_without_guarantees - self.deterministic_pvfp

    @property
    def time_value(self) -> float:
        return self.deterministic_pvfp - self.pvfp

    @property
    def vif(self) -> float:
        return self.pvfp - self.frictional_cost - self.non_hedgeable_cost

    @property
    def mcev(self) -> float:
        return self.net_assets + self.vif

    @property
    def rorc(self) -> float:
        """Non-hedgeable risk is in the SCR, so its cost is not also taken from the return."""
        return (self.vif + self.non_hedgeable_cost) / self.pvscr if self.pvscr > 1e-3 else 0.0


@dataclass(frozen=True)
class NewBusiness:
    value: float
    error: float
    premiums: float  # present value

    @property
    def margin(self) -> float:
        return self.value / self.premiums if self.premiums > 0 else 0.0


def _profits(values: Floats, tax_rate: float) -> Floats:
    """(holder, ...) The units bear tax at the full rate, and the euro fund the rest of it."""
    total = values[EURO_PROFIT] + values[UNIT_PROFIT] - values[TAX]
    units = values[UNIT_PROFIT] * (1 - tax_rate)
    return np.stack([total - units, units, total])


def _deterministic_profits(book: Book, *, guarantees: bool) -> Floats:
    terms = book.terms
    if not guarantees:
        # Savers can then lose their loading, and the units have no floor.
        table = terms.point_years.copy()
        lowest = -terms.points["euro_loading"]
        table["guaranteed_rate"] = np.minimum(table["guaranteed_rate"], lowest)
        table["covered"] = 0.0
        terms = terms._replace(point_years=table)
    values = Case.of(book.opening, terms).values(book.forward_path)[:, 0, 0, 0]
    return _profits(values, book.basis.tax_rate)


@cached
def embedded_value_of(basis: Basis) -> dict[str, EmbeddedValue]:
    capital, book, tax_rate = capital_of(basis), open_book(basis), basis.tax_rate
    today, future, settings = capital.revaluation, capital.run_off, basis.life.valuation
    pvfp = estimates.mean(_profits(today.values, tax_rate), today.groups)
    free, guaranteed = (_deterministic_profits(book, guarantees=g) for g in (False, True))
    net_assets = today.surplus - tax_rate * max(today.surplus - book.equity, 0.0)

    forwards = np.append(1.0, future.discount[:-1]) / future.discount - 1
    friction = tax_rate * forwards + (1 - tax_rate) * basis.life.product.provision_expense
    held, charge = settings.capital_held * (1 - capital.tax_relief), settings.non_hedgeable_cost
    return {
        holder: EmbeddedValue(
            net_assets * (holder != "unit_linked"),
            float(free[row]),
            float(guaranteed[row]),
            float(pvfp.value[row]),
            float(pvfp.error[row]),
            float(held * future.scr(holder) @ (friction * future.discount)),
            float(charge * future.scr(holder, hedgeable=False) @ future.discount),
            capital.pvscr(holder),
        )
        for row, holder in enumerate(HOLDERS)
    }


def _provisions_held(book: Book) -> float:
    """Present value of each year's provisions, on the certainty-equivalent path."""
    years = book.forward_accounts(book.opening)
    provisions = years["savings"] + years["annuities"] + years["units"]
    return float((provisions * years["deflator"])[:, 0].sum())


@cached
def new_business_of(basis: Basis) -> NewBusiness:
    """What the new policies add to the PVFP, less costs of capital in proportion to provisions."""
    sold = basis.life.valuation.new_business.model_copy(update={"euro": 0.0, "unit_linked": 0.0})
    if not (sold.premium and sold.premium_years):
        return NewBusiness(0.0, 0.0, 0.0)
    today, in_force = capital_of(basis).revaluation, embedded_value_of(basis)["total"]
    book = open_book(basis.with_life(savings=(*basis.life.savings, sold)))
    case = Case.of(book.opening, book.terms)
    values = value_cases(book, [case], "Valuing new business")[0][0]
    added = controlled(values, case.assets[:, 0, 0], today.shares) - today.values
    gain = estimates.mean(_profits(added, basis.tax_rate)[-1], today.groups)

    before = _provisions_held(open_book(basis))
    growth = _provisions_held(book) / before - 1 if before > 1 else 0.0
    costs = growth * (in_force.frictional_cost + in_force.non_hedgeable_cost)
    yearly = book.terms.point_years[:, -1]
    staying = (1 - yearly["unit_death"]) * (1 - yearly["lapse"]) * (1 - yearly["matures"])
    paying = np.cumprod(np.append(1.0, staying[:-1])) * yearly["pays_premium"]
    premiums = sold.premium * paying @ book.discount[: len(paying)]
    return NewBusiness(float(gain.value - costs), float(gain.error), float(premiums))
