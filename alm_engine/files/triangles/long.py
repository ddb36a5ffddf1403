"""Triangles written as a list: an origin, a development and an amount on each row."""

import numpy as np

from alm_engine.files.table.grid import TEXT, VALUE, Grid
from alm_engine.files.table.layout import HEADER_ROWS
from alm_engine.files.table.record import words
from alm_engine.files.table.table import Column, Table
from alm_engine.files.triangles.entries import (
    DEVELOPMENT,
    LINE,
    ORIGIN,
    PREMIUM,
    Entries,
    premium_position,
)

AMOUNT = Column(
    "amount",
    "Amount",
    (
        *("CumPaidLoss", "cumulative paid", "paid", "paid claims", "paid loss", "paid losses"),
        *("claims paid", "incremental paid", "payments", "payment", "règlements cumulés"),
        *("règlements", "règlement", "paiements", "paiement", "payé", "values", "value", "amount"),
        *("montant", "valeur", "cumulative", "incremental", "cumul", "loss", "losses", "claims"),
    ),
)


def has_long_header(grid: Grid) -> bool:
    """Whether a row names an origin and a development column, and holds no number."""
    for row in np.flatnonzero(grid.kinds.any(axis=1))[:HEADER_ROWS]:
        if (grid.kinds[row] == TEXT).sum() >= 3:
            labels = grid.row(row)
            origin = ORIGIN.positions(labels)
            if origin and DEVELOPMENT.positions(labels) and not (grid.kinds[row] == VALUE).any():
                return True
    return False


def long_entries(grid: Grid) -> Entries:
    table = Table(grid, (ORIGIN, DEVELOPMENT, AMOUNT))
    origin = table.position(ORIGIN, required=True)
    development = table.position(DEVELOPMENT, required=True)
    premium = table.position(PREMIUM, premium_position(table.headers))
    kinds = grid.kinds[table.rows[:1000]][:, table.columns]
    numeric = (kinds == VALUE).sum(axis=0) > (kinds == TEXT).sum(axis=0)
    others = [
        position
        for position, header in enumerate(table.headers)
        if position not in (origin, development, premium) and not DEVELOPMENT.positions([header])
    ]
    figures = [position for position in others if numeric[position] and table.headers[position]]
    paid = [position for position in figures if "paid" in words(table.headers[position])]
    only = paid if len(paid) == 1 else figures
    amount = table.position(AMOUNT, only[0] if len(only) == 1 else None, required=True)
    assert origin is not None and development is not None and amount is not None

    lines = LINE.positions(table.headers)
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
