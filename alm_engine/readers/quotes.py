"""Tables of swaption, cap, equity option and credit quotes."""

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.errors import InputError
from alm_engine.market.calibration.history import maturity_of
from alm_engine.market.calibration.quotes import FIELDS, MAX_QUOTES, Instrument, QuoteField, Quotes
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.table import Column, FileTable

_SYNONYMS = {
    "expiry": "option expiry, option maturity, maturity, échéance, maturité",
    "tenor": "swap tenor, swap length, ténor, durée",
    "maturity": "expiry, term, tenor, maturité, échéance",
    "volatility": "vol, implied volatility, implied vol, normal vol, black vol, volatilité, "
    "volatilité implicite",
    "strike": "taux d'exercice",
    "moneyness": "strike",
    "cds": "cds spread, prime cds",
    "bond": "spread, spread obligataire",
}
# The range of the largest value. Narrow ones make the reader ask where basis points are possible.
_PLAUSIBLE = {
    "strike": (0.002, 0.15),
    "moneyness": (0.2, 3),
    "cds": (5e-4, 0.05),
    "bond": (5e-4, 0.05),
}
_NORMAL, _LOGNORMAL = (5e-4, 0.04), (0.04, 3.0)


def read_quotes(file: UserFile, instrument: Instrument, normal: bool = False) -> Quotes:
    """A row a quote; swaptions may also be a matrix of expiries by tenors.

    `normal` says that volatilities are of the rate itself, and so about a hundred times smaller.
    """
    fields = FIELDS[instrument]
    columns = {f.key: Column(f.key, f.label, f"{f.key}, {_SYNONYMS[f.key]}") for f in fields}
    table = file.table(*columns.values())
    if len(table) > MAX_QUOTES:
        raise InputError(f"{file.name} has {len(table):,} quotes; the limit is {MAX_QUOTES}.")
    volatilities = _NORMAL if normal else _LOGNORMAL
    tenors = [maturity_of(header) for header in table.headers[1:]]
    if instrument == "swaptions" and tenors and all(tenors):
        return _matrix(table, np.array(tenors), volatilities)
    quotes = {}
    for field in fields:
        cells = table.find(columns[field.key], required=not field.optional)
        if cells is None:
            quotes[field.key] = np.full(len(table), np.nan)
        else:
            quotes[field.key] = _values(cells, field, _PLAUSIBLE.get(field.key, volatilities))
    return quotes


def _values(cells: Cells, field: QuoteField, plausible: tuple[float, float]) -> Floats:
    if field.unit != "years":
        key, label = f"{field.key}_unit", f"{field.label} in"
        values = cells.rates(key, label, plausible=plausible, blanks=field.optional)
    elif cells.is_number.all():
        values = cells.numbers()
    else:
        values = np.array([maturity_of(text) or np.nan for text in cells.text()])
        cells.refuse(np.isnan(values), "is not a term such as 6M, 10Y or 2.5")
    cells.refuse((values < field.low) | (values > field.high), "is out of range")
    return values


def _matrix(table: FileTable, tenors: Floats, plausible: tuple[float, float]) -> Quotes:
    expiry, _, volatility, _ = FIELDS["swaptions"]
    expiries = _values(table.column(0), expiry, plausible)
    block = table.block(range(1, len(tenors) + 1))
    values = _values(block, volatility._replace(optional=True), plausible)
    rows, columns = np.nonzero(np.isfinite(values))
    return {
        "expiry": expiries[rows],
        "tenor": tenors[columns],
        "volatility": values[rows, columns],
        "strike": np.full(len(rows), np.nan),
    }
