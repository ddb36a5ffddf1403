"""Triangles written as a list: an origin, a development and an amount on each row."""

from alm_engine.readers.table.grid import CellGrid
from alm_engine.readers.table.layout import HEADER_ROWS
from alm_engine.readers.table.record import only, says
from alm_engine.readers.table.sheet import TEXT, VALUE
from alm_engine.readers.table.table import Column, FileTable
from alm_engine.readers.triangles.entries import (
    DEVELOPMENT,
    ORIGIN,
    PREMIUM,
    Entries,
    premium_position,
)

AMOUNT = Column(
    "amount",
    "Amount",
    "CumPaidLoss, cumulative paid, paid, paid claims, paid loss, paid losses, claims paid, "
    "incremental paid, payments, payment, règlements cumulés, règlements, règlement, paiements, "
    "paiement, payé, values, value, amount, montant, valeur, cumulative, incremental, cumul, "
    "loss, losses, claims",
)
_LINE = Column(
    "line", "Line", "line, LOB, line of business, branche, segment, garantie, produit, product"
)
_YEAR = Column("year", "Year", "exercice, année")
# Words that give away a header which is not among the synonyms, such as annee_surv.
_ORIGIN_WORDS = "surv|survenance|accident|acc|origine?|occurrence"
_DEVELOPMENT_WORDS = (
    "devt?|development|developpement|lag|delai|deroulement"
    "|evaluation|eval|valuation|calendar|calendaire|comptable|inventaire"
)


def has_long_header(grid: CellGrid) -> bool:
    """Whether a row names an origin and a development column, and holds no number."""
    for row in grid.filled_rows[:HEADER_ROWS]:
        if (grid.kinds[row] == TEXT).sum() >= 3 and not (grid.kinds[row] == VALUE).any():
            labels = grid.row(row)
            if ORIGIN.positions(labels) and DEVELOPMENT.positions(labels):
                return True
    return False


def _axes(table: FileTable) -> tuple[int, int]:
    """The positions of the origin and development columns."""

    def speaking_of(wanted: str) -> int | None:
        return only([n for n, header in enumerate(table.headers) if says(header, wanted)])

    bare = table.header_row is None and len(table.headers) == 3 and table.column(0).is_date.all()
    origin = table.position(ORIGIN, 0 if bare else speaking_of(_ORIGIN_WORDS))
    guess = 1 if bare else speaking_of(_DEVELOPMENT_WORDS)
    if guess is None:
        # Beside "Survenance", a plain "Exercice" is the year of the accounts.
        years = [n for n, header in enumerate(table.headers) if _YEAR.positions([header])]
        guess = only([n for n in years if n != origin])
    return origin, table.position(DEVELOPMENT, guess)


def long_entries(grid: CellGrid) -> Entries:
    table = FileTable(grid, (ORIGIN, DEVELOPMENT, AMOUNT))
    origin, development = _axes(table)
    premium = table.position_if_any(PREMIUM, premium_position(table.headers))
    kinds = grid.kinds[table.rows[:1000]][:, table.columns]
    numeric = (kinds == VALUE).sum(axis=0) > (kinds == TEXT).sum(axis=0)
    ages = [n for n, header in enumerate(table.headers) if DEVELOPMENT.positions([header])]
    others = sorted(set(range(len(table.headers))) - {origin, development, premium, *ages})
    figures = [n for n in others if numeric[n] and (table.headers[n] or table.header_row is None)]
    paid = [position for position in figures if says(table.headers[position], "paid")]
    amount = table.position(AMOUNT, only(paid if len(paid) == 1 else figures))

    lines = _LINE.positions(table.headers)
    groups = sorted(set(others) - {amount}, key=lambda n: (n not in lines, numeric[n], n))
    amounts = table.column(amount)
    return Entries(
        title=" ".join([amounts.label, *table.titles]).strip(),
        origin=table.column(origin),
        development=table.column(development),
        amount=amounts,
        premium=None if premium is None else table.column(premium),
        groups=tuple(table.column(position) for position in groups[:12]),
        listed=True,
    )
