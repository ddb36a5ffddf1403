"""Bonds and other holdings, line by line."""

import re
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from alm_engine.arrays import Bools, Floats
from alm_engine.assets.bond import Bond
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.holding import MAX_HOLDINGS, Holding
from alm_engine.assets.section import MAX_BONDS
from alm_engine.errors import InputError
from alm_engine.readers.life.columns import Rows, keyword
from alm_engine.readers.table.record import simplified
from alm_engine.readers.table.table import Column, FileTable

_IDS = "isin, bond_id, asset_id, id, num_mp"
ISSUER = Column("issuer", "Issuer", f"émetteur, name, nom, libellé, {_IDS}")
NAME = Column("name", "Name", f"nom, libellé, {_IDS}")
NOMINAL = Column("nominal", "Nominal", "face_value, notional_amount, notional, par value")
UNITS = Column("units", "Number of units", "nb_unit, quantity, quantité")
COUPON = Column("coupon", "Coupon", "coupon_rate, tx_coupon, taux de coupon, taux facial")
MATURITY = Column(
    "maturity",
    "Maturity",
    "mat_res, maturity_date, maturité résiduelle, date d'échéance, échéance, maturité",
)
MARKET = Column(
    "market_value", "Market value", "val_marche, valeur de marché, valeur boursière, vm, vb, mv"
)
BOOK = Column("book_value", "Book value", "val_nc, valeur nette comptable, valeur comptable, vnc")
PRICE = Column("price", "Price per 100", "market_price, clean price, cours, prix")
SPREAD = Column("spread", "Spread", "z_spread")
RATING = Column("rating", "Rating", "notation, note, cqs")
SECTOR = Column(
    "government",
    "Type of issuer",
    "issuer type, type d'émetteur, sector, secteur, asset_type, type",
)
COUPON_KIND = Column("kind", "Type of coupon", "coupon type, type de coupon, type de taux")
CURRENCY = Column("currency", "Currency", "devise, ccy")
EXCHANGE = Column("exchange_rate", "Exchange rate", "fx_rate, taux de change")
CLASS = Column("kind", "Class", "asset class, classe, classe d'actifs, asset_type, type")
IMPAIRMENT = Column("impairment", "Impairment", "pdd, dépréciation")
INCOME = Column(
    "income_yield", "Income", "div, dividend, dividend yield, dividende, loyer, yield, rendement"
)
COLUMNS = (NOMINAL, COUPON, MATURITY, MARKET, BOOK, PRICE, RATING, ISSUER, NAME, CLASS)

_SYMBOLS = str.maketrans({"$": "USD", "£": "GBP"})
_RATINGS = get_args(Bond.model_fields["rating"].annotation)
_MOODYS = {"BAA": "BBB", "BA": "BB", "CAA": "CCC", "CA": "CCC", "CC": "CCC", "C": "CCC", "D": "CCC"}
_SECTORS = {
    "government": "gov govt government souv souverain sovereign etat oat oati true",
    "corporate": "corp corporate entreprise prive financ credit covered false",
}
_COUPONS = {
    "floating": "float variable frn tv",
    "indexed": "index inflation linker oati",
    "fixed": "fixed fixe tf zero",
}
_CLASSES = {
    "private_equity": "privateequity capitalinvestissement noncote pe",
    "private_debt": "privatedebt dette loan loans prets",
    "property": "property immo immobilier realestate scpi",
    "diversified": "diversifie balanced mixte",
    "equity": "equit action share stock",
}


class BondFile(NamedTuple):
    """What only a study can settle stays open: maturities given as dates, and missing values.

    Where a value is missing the bond holds its nominal. Arrays are (bond,).
    """

    bonds: tuple[Bond, ...]
    due: NDArray[np.datetime64] | None
    has_market_value: Bools
    has_book_value: Bools
    clean: bool  # the market values lack the accrued coupon


def read_bonds(table: FileTable) -> BondFile:
    rows, record = Rows(table, Bond, MAX_BONDS), table.record
    rate, units = _exchange_rates(rows), table.find(UNITS)
    count = 1.0 if units is None else units.numbers()
    if units is not None:
        per_unit = record.choose("nominal_of", "Nominal of", ("one unit", "the line"), "one unit")
        count = count if per_unit == "one unit" else 1.0
    rows.amount(NOMINAL, required=True, times=count * rate)
    rows.rate(COUPON, (0.001, 0.2), required=True)
    rows.amount(MARKET, times=rate)
    rows.amount(BOOK, times=rate)
    rows.rate(SPREAD, (0.0005, 0.5))
    nominal, clean = rows.fields["nominal"], False
    if "market_value" not in rows.fields and (price := table.find(PRICE)) is not None:
        per_euro = price.rates("price_unit", "Prices in", plausible=(0.3, 3), blanks=True)
        rows.keep("market_value", price, per_euro * nominal)
        clean = record.choose("prices", "Prices are", ("clean", "dirty"), "clean") == "clean"
    unpriced = "Bonds with no market value are priced from the study's curve and their spread."
    unbooked = "Bonds with no book value are carried at market value, with no unrealised gain."
    priced = rows.fill("market_value", nominal, unpriced)
    booked = rows.fill("book_value", nominal, unbooked)
    _describe_bonds(rows)
    due = _maturities(rows)
    return BondFile(rows.built(), due, priced, booked, clean)


def _describe_bonds(rows: Rows[Bond]) -> None:
    table, record = rows.table, rows.record
    rows.text(ISSUER)
    issuers = zip(rows.fields.get("issuer", [None] * len(table)), table.rows, strict=True)
    rows.fields["issuer"] = [name or f"Row {row + 1}" for name, row in issuers]
    sectors = {"government": True, "corporate": False}
    rows.labels(SECTOR, sectors, lambda text: keyword(text, _SECTORS), "corporate")
    rows.labels(COUPON_KIND, {kind: kind for kind in _COUPONS}, lambda t: keyword(t, _COUPONS))
    ratings, first = {rating: rating for rating in _RATINGS}, 0
    if (cells := table.find(RATING)) is not None and cells.is_number.any():
        scales = {"0": "credit quality steps, 0 being AAA", "1": "ranks, 1 being AAA"}
        first = int(record.choose("rating_scale", "Numeric ratings", scales, "0"))
    rows.labels(RATING, ratings, lambda text: _rating(text, first), "unrated")
    # A blank must not pass for the section's defaults, which are an AA government bond.
    rows.fields["rating"] = [rating or "unrated" for rating in rows.fields["rating"]]
    rows.fields["government"] = [bool(flag) for flag in rows.fields["government"]]


def _rating(text: str, first_number: int) -> str | None:
    if number := re.fullmatch(r"(\d)(?:[.,]0*)?", text):
        step = int(number[1]) - first_number
        return _RATINGS[step] if 0 <= step < len(_RATINGS) else None
    letters = re.sub(r"[\s+−–-]|\d$", "", text).upper()
    if letters in ("NR", "UNRATED", "NOTRATED", "NONNOTÉ", "NONNOTE"):
        return "unrated"
    return letters if letters in _RATINGS else _MOODYS.get(letters)


def _maturities(rows: Rows[Bond]) -> NDArray[np.datetime64] | None:
    cells = rows.table.require(MATURITY)
    if cells.is_number.all() and (years := cells.numbers()).max() < 1000:
        rows.keep("maturity", cells, years)
        return None
    rows.fields["maturity"] = np.zeros(len(cells))
    return cells.dates()


def _exchange_rates(rows: Rows) -> Floats | float:
    """What turns the amounts into euros."""
    codes = ["EUR"] * len(rows.table)
    if (names := rows.table.find(CURRENCY)) is not None:
        written = np.where(names.is_blank, "", names.text())
        codes = [simplified(name.translate(_SYMBOLS)).upper() for name in written]
        codes = ["EUR" if code in ("", "EURO", "EUROS") else code for code in codes]
        unknown = [not re.fullmatch("[A-Z]{3}", code) for code in codes]
        names.refuse(np.array(unknown), "is not a three-letter currency code such as EUR")
    rows.fields["currency"] = codes
    foreign = np.array(codes) != "EUR"
    if not foreign.any():
        return 1.0
    ways = {"euros": "already in euros", "multiply": "times the rate", "divide": "over the rate"}
    way = rows.record.choose("foreign_amounts", "Amounts of foreign lines", ways, "euros")
    if way == "euros":
        rows.record.warn(
            f"{foreign.sum():,} line(s) in another currency are read as already in euros."
        )
        return 1.0
    if not rows.table.has(EXCHANGE):
        raise InputError(f"{rows.table.grid.name} has no column of exchange rates to convert with.")
    cells = rows.table.require(EXCHANGE)
    rates = np.where(foreign, cells.numbers(blanks=True), 1.0)
    cells.refuse(~(rates > 0), "is not a positive exchange rate")
    return rates if way == "multiply" else 1 / rates


def read_holdings(table: FileTable, classes: AssetClasses) -> tuple[Holding, ...]:
    rows = Rows(table, Holding, MAX_HOLDINGS)
    rate = _exchange_rates(rows)
    rows.text(NAME)
    rows.amount(MARKET, required=True, times=rate)
    rows.amount(BOOK, times=rate)
    unbooked = "Lines with no book value are carried at market value."
    rows.fill("book_value", rows.fields["market_value"], unbooked)
    rows.amount(IMPAIRMENT, times=rate)
    rows.rate(INCOME, (0.002, 0.15))
    keys = {key: key for key, row in classes if row.is_credit or not row.is_bond}
    # A class's own key or name, matched whole, comes before any keyword within it.
    names = {simplified(name): key for key in keys for name in (classes[key].label, key)}
    rows.labels(CLASS, keys, lambda x: names.get(simplified(x)) or keyword(x, _CLASSES), "equity")
    return rows.built()
