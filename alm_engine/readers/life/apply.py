"""What a life file changes in a study."""

from typing import Any, NamedTuple

import numpy as np

from alm_engine.assets.bond import Bond
from alm_engine.assets.ladder import MATURITIES, ladder_of
from alm_engine.assets.opening import lines_of
from alm_engine.errors import InputError
from alm_engine.life.book import bonds_on_curve
from alm_engine.life.decrements import column
from alm_engine.life.section import Life
from alm_engine.market.section import Market
from alm_engine.readers.life.holdings import BondFile
from alm_engine.readers.life.reader import LifeFile
from alm_engine.study.document import Study
from alm_engine.units import listed, money

_DAYS_A_YEAR = 365.25
# Spreads outside these suggest a slip in the nominal, the coupon or the price.
_USUAL_SPREADS = (-0.03, 0.25)


class Import(NamedTuple):
    changes: dict[str, Any]
    summary: str
    warnings: list[str]


def settled_bonds(file: BondFile, market: Market) -> tuple[tuple[Bond, ...], list[str]]:
    """The bonds at the study's date, their values and spreads agreeing; and warnings."""
    maturities, warnings = column(file.bonds, "maturity"), []
    alive = np.ones(len(maturities), bool)
    if file.due is not None:
        date = market.valuation_date
        maturities = (file.due - np.datetime64(date)).astype(float) / _DAYS_A_YEAR
        # Leap days must not turn an anniversary into a nearly full accrued coupon.
        whole = np.round(maturities)
        maturities = np.where(np.abs(maturities - whole) < 1 / _DAYS_A_YEAR, whole, maturities)
        alive = maturities > 0
        if not alive.any():
            raise InputError(f"Every bond matures by the valuation date, {date}.")
        if not alive.all():
            warnings.append(f"{np.sum(~alive):,} bond(s) that mature by {date} are left out.")
    if (maturities > 100).any():
        warnings.append(f"{np.sum(maturities > 100):,} bond(s) are cut to a maturity of 100 years.")
    dated = [
        bond.model_copy(update={"maturity": min(float(years), 100.0)})
        for bond, years, kept in zip(file.bonds, maturities, alive, strict=True)
        if kept
    ]
    lines = bonds_on_curve(dated, market, market.curve.basic().unshifted())
    stated = column(dated, "market_value") + file.clean * lines.accrued
    priced = file.has_market_value[alive]
    values = np.where(priced, stated, lines.prices(column(dated, "spread"))).clip(min=0)
    booked = file.has_book_value[alive]
    books = np.where(booked, column(dated, "book_value"), values - lines.accrued)
    spreads = np.where(priced, lines.spreads(values), column(dated, "spread"))
    if odd := np.sum((spreads < _USUAL_SPREADS[0]) | (spreads > _USUAL_SPREADS[1])):
        warnings.append(
            f"{odd:,} bond(s) have a price far from the value of their coupons and principal. "
            "The price is kept and the flows are resized to it: check their nominal and coupon."
        )
    rows = zip(dated, values.tolist(), books.clip(min=0).tolist(), spreads.tolist(), strict=True)
    bonds = tuple(
        bond.model_copy(update={"market_value": value, "book_value": book, "spread": spread})
        for bond, value, book, spread in rows
    )
    if max(values.max(), books.max()) > 1e12:
        raise InputError("A bond is worth more than €1,000bn: check the unit of the amounts.")
    return bonds, warnings


def life_import(study: Study, file: LifeFile, *, non_life: bool = False) -> Import:
    """The file replaces the list of its kind. Bonds go to the non-life company if `non_life`."""
    if file.bonds is not None:
        bonds, warnings = settled_bonds(file.bonds, study.market)
        total = column(bonds, "market_value").sum()
        summary = _described(len(bonds), "bond", total, "market value")
        if non_life:
            return _non_life(study, Import({"company.bonds": bonds}, summary, warnings))
        prices = "market_values" if file.bonds.has_market_value.any() else "curve"
        changes = {"bonds": bonds, "bond_prices": prices, "strategy": "keep"}
        return Import({f"life.assets.{k}": v for k, v in changes.items()}, summary, warnings)
    if file.mortality is not None:
        slots = file.mortality.items()
        names = [f"{table.name} for {slot.replace('_', ' ')}" for slot, table in slots]
        tables = {f"life.mortality.{slot}": table for slot, table in slots}
        return Import(tables, ", ".join(names) or "No table", [])
    if file.holdings:
        total = column(file.holdings, "market_value").sum()
        summary = _described(len(file.holdings), "holding", total, "market value")
        changes = {"life.assets.holdings": file.holdings, "life.assets.strategy": "keep"}
        return Import(changes, summary, [])
    if file.savings:
        total = sum(point.euro + point.unit_linked for point in file.savings)
        summary = _described(len(file.savings), "savings model point", total, "accounts")
        return Import({"life.savings": file.savings}, summary, _kept(study.life, "savings"))
    total = column(file.annuities, "annuity").sum()
    summary = _described(len(file.annuities), "annuity model point", total, "yearly annuities")
    return Import({"life.annuities": file.annuities}, summary, _kept(study.life, "annuities"))


def _kept(life: Life, replaced: str) -> list[str]:
    """Reserves sized for another book would set the coverage ratio and the FDB unnoticed."""
    others = "annuities" if replaced == "savings" else "savings"
    accounts, count = life.accounts, len(getattr(life, others))
    amounts = {
        "profit-sharing reserve": accounts.profit_reserve,
        "capitalisation reserve": accounts.capitalisation_reserve,
        "equity": accounts.equity * life.assets.scale_to_liabilities,
    }
    kept = [f"{money(amount)} of {name}" for name, amount in amounts.items() if amount]
    if count:
        kept.append(f"{count:,} model point(s) of {others}")
    check = "check that they belong with these policies"
    warning = f"Only the {replaced} are replaced. The study keeps {listed(kept)}: {check}."
    return [warning] if kept else []


def _non_life(study: Study, found: Import) -> Import:
    """The target duration follows the lines, or the fund would trade them on the first day."""
    lines = lines_of(study.with_values(found.changes).company, "bonds")
    if not lines:
        return found
    ladder = ladder_of(lines, study.market.curve.discount(MATURITIES))
    duration = min(float(ladder.market_value @ MATURITIES), 30.0)
    summary = f"{found.summary}; the bond duration becomes {duration:.1f} years"
    return Import(found.changes | {"company.bond_duration": duration}, summary, found.warnings)


def _described(count: int, noun: str, total: float, of: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}, {money(total)} of {of}"
