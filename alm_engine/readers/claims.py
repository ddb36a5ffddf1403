"""Claims listings, policy files and yearly numbers of claims."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from alm_engine.arrays import Floats
from alm_engine.claims.fitting.frequency import ClaimCounts
from alm_engine.errors import InputError
from alm_engine.readers.table.cells import Cells
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.table import Column, FileTable

AMOUNT = Column(
    "amount",
    "Claim amount",
    "claim amount, claim cost, claim size, amount, montant sinistre, montant du sinistre, "
    "coût sinistre, coût du sinistre, montant, coût, cost, loss amount, loss, losses, severity, "
    "ultimate, incurred, charge, total cost, coût total, paid, règlement",
)
COUNT = Column(
    "count",
    "Number of claims",
    "nclaims, claim nb, claim count, claims count, num claims, nb claims, nb sinistres, nb sin, "
    "nombre de sinistres, nombre sinistres, nb de sinistres, count, counts, nombre, nb",
)
EXPOSURE = Column(
    "exposure",
    "Exposure",
    "exposure, expo, exposition, policy years, années police, années risque, earned exposure, "
    "policies, number of policies, contrats, nombre de contrats, nb contrats, polices",
)
YEAR = Column(
    "year", "Year", "accident year, année de survenance, survenance, year, année, exercice, ay"
)
DATE = Column(
    "date",
    "Date of the claim",
    "accident date, loss date, date of loss, occurrence date, date de survenance, date survenance, "
    "date sinistre, date du sinistre, claim date, claim times, date, " + YEAR.synonyms,
)
LINE = Column("line_column", "Line of business", "lob, line, branche, garantie, cover, segment")
_CLAIM_ID = Column("id", "Claim id", "claim id, id claim, claim no, id sinistre, numéro sinistre")
# Headers that name amounts in some files and numbers in others.
_EITHER = Column("either", "Claims", "claims, sinistres, claim, sinistre")
DEVELOPMENT = Column("development", "Development", "dev, lag, development lag, développement")

_KINDS = {"claims": "a claim", "policies": "a policy", "years": "a year of the whole book"}
_ALL = "all"
_MOST_LINES = 100
_MOST_YEARS = 200
# Longer exposures are in other units, or belong to groups of policies.
_LONGEST_POLICY = 3.0
_MOST_CLAIMS = 1e9
# Above these, whole numbers under a vague header may well be amounts.
_MOST_ON_A_POLICY = 20
_MOST_VAGUE_COUNT = 100_000


@dataclass(frozen=True)
class ClaimsData:
    """What a file holds of the two: positive costs of single claims, and numbers of claims."""

    name: str
    costs: Floats | None
    counts: ClaimCounts | None


def read_claims(file: UserFile) -> ClaimsData:
    table = file.table(AMOUNT, COUNT, EXPOSURE, YEAR, DATE, _EITHER)
    if table.has(DEVELOPMENT) and "rows" not in file.record.options:
        raise InputError(
            f"{file.name} has a development column, so it looks like a triangle: use it for "
            "reserving. If each row is one claim, set the reading option rows=claims."
        )
    _keep_one_line(table)
    either = next(iter(_EITHER.positions(table.headers)), None)
    vague = 0 if len(table.headers) == 1 else either
    reason = f"{file.name}: it is not clear what a row stands for."
    kind = file.record.choose("rows", "Each row is", _KINDS, _detected_kind(table, vague), reason)
    if kind == "claims":
        return ClaimsData(file.name, *_listing(table, vague))
    if kind == "years":
        return ClaimsData(file.name, None, _years(table, vague))
    return ClaimsData(file.name, *_policies(table, vague, either))


def _keep_one_line(table: FileTable) -> None:
    cells = table.find(LINE) if table.has(LINE) else None
    if cells is None:
        return
    codes, names = pd.factorize(cells.text(), sort=True)
    if not 1 < len(names) <= _MOST_LINES:
        return
    numbered = {str(n): name or "(blank)" for n, name in enumerate(names, 1)}
    choices = {_ALL: "all together"} | numbered
    reason = f"{table.grid.name} holds {len(names)} lines of business."
    chosen = table.record.choose("line", "Line to fit", choices, None, reason)
    if chosen != _ALL:
        table.leave_out(codes != int(chosen) - 1, "other lines")


def _has_a_row_a_year(table: FileTable) -> bool:
    if len(table) > _MOST_YEARS or len(table.headers) < 2:
        return False
    named = table.peek(YEAR)
    labels = (table.column(0) if named is None else named).text()
    years = named is not None or all(re.fullmatch(r"(19|20)\d\d", label) for label in labels)
    return years and len(set(labels)) == len(table)


def _detected_kind(table: FileTable, vague: int | None) -> str | None:
    """None where it is in doubt. `vague` is a column that may hold amounts or numbers."""
    yearly = _has_a_row_a_year(table)
    counts = table.peek(COUNT)
    if not table.has(COUNT):
        counts = None if vague is None else table.column(vague)
        values = counts.numbers(blanks=True) if counts and counts.is_number.any() else None
        if values is None or (np.nan_to_num(values) % 1).any():
            # One amount for each year is a total, and a fit to totals would pass for a severity.
            return None if yearly and len(table) > 2 else "claims"
        largest = np.nanmax(values)
        if yearly and largest > _MOST_VAGUE_COUNT:
            return None
        if not (yearly or table.has(EXPOSURE)):
            listing = table.has(AMOUNT) or table.has(DATE) or len(table) > 50
            return "claims" if listing and largest > _MOST_ON_A_POLICY else None
    if yearly:
        return "years"
    sizes = table.peek(EXPOSURE) or counts
    if sizes is None:
        return None
    typical = np.median(np.nan_to_num(sizes.numbers(blanks=True)))
    return "policies" if typical <= _LONGEST_POLICY else None


def _listing(table: FileTable, default: int | None) -> tuple[Floats, ClaimCounts | None]:
    amounts = table.require(AMOUNT, default).amounts(blanks=True)
    for unwanted, reason in (
        (np.isnan, "no amount"),
        (lambda x: x == 0, "closed at no cost"),
        (np.signbit, "negative amounts"),
    ):
        if (dropped := unwanted(amounts)).any():
            table.leave_out(dropped, reason)
            amounts = amounts[~dropped]
            table.record.warn(
                "Only claims with a positive cost are fitted, so the line's frequency should "
                "count only those."
            )
    identifiers = table.peek(_CLAIM_ID)
    if identifiers is not None and (repeats := len(table) - len(pd.unique(identifiers.text()))):
        table.record.warn(
            f"{repeats:,} rows repeat a claim's number, and each is fitted as a claim of its own. "
            "If they are payments, add them up by claim first."
        )
    dates = table.find(DATE)
    return amounts, None if dates is None else _counted_by_year(dates)


def _counted_by_year(cells: Cells) -> ClaimCounts | None:
    """The claims of each calendar year that the listing covers from end to end."""
    record, periods = cells.grid.record, cells.periods(blanks=True)
    known = ~np.isnat(periods.start)
    if not known.all():
        record.warn(f"{(~known).sum():,} claims have no date, so claims are not counted by year.")
        return None
    years = periods.start.astype("datetime64[Y]")
    first, last = years.min(), years.max()
    if (last - first).astype(int) >= _MOST_YEARS:
        record.warn(f"The dates run from {first} to {last}, so claims are not counted by year.")
        return None
    counts = np.bincount((years - first).astype(int))
    labels = np.arange(len(counts)) + first.astype(int) + 1970
    start, end = periods.start.min(), periods.end.max()
    days = (end - start).astype(int) + 1
    empty_days = np.array([start - first, last + 1 - end], "timedelta64[D]").astype(int)
    # A stretch that should have seen six claims and saw none is outside the listing.
    partial = (empty_days > 15) & (empty_days * len(years) / days > 6)
    whole = slice(int(partial[0]), len(counts) - int(partial[1]))
    if partial.any():
        record.note(f"The listing runs from {start} to {end}; only whole years are counted.")
    if not counts[whole].any():
        return None
    ones = np.ones(len(counts[whole]))
    return ClaimCounts("year", counts[whole] * ones, ones, False, tuple(labels[whole].tolist()))


def _counts(table: FileTable, by: Literal["policy", "year"], default: int | None) -> ClaimCounts:
    count_cells = table.require(COUNT, default)
    counts = count_cells.integers().astype(float)
    count_cells.refuse(counts < 0, "is negative")
    count_cells.refuse(counts > _MOST_CLAIMS, "is too many claims")
    cells = table.find(EXPOSURE)
    if cells is None:
        return ClaimCounts(by, counts, np.ones(len(counts)), has_exposure=False)
    exposures = cells.numbers()
    cells.refuse(exposures < 0, "is negative")
    cells.refuse((exposures < 1e-9) & (counts > 0), "is no exposure, yet the row has a claim")
    exposed = exposures >= 1e-9
    table.leave_out(~exposed, "no exposure")
    return ClaimCounts(by, counts[exposed], exposures[exposed])


def _years(table: FileTable, default: int | None) -> ClaimCounts:
    unnamed_pair = table.headers == ["", ""]
    data = _counts(table, "year", 1 if unnamed_pair else default)
    cells = table.find(YEAR, 0 if unnamed_pair else None)
    if cells is None:
        return data
    years = cells.periods().months // 12
    cells.refuse(pd.Index(years).duplicated(), "is in a year that already has a row")
    order = np.argsort(years)
    counts, exposures = data.counts[order], data.exposures[order]
    return replace(data, counts=counts, exposures=exposures, years=tuple(years[order].tolist()))


def _policies(
    table: FileTable, default: int | None, either: int | None
) -> tuple[Floats | None, ClaimCounts]:
    data = _counts(table, "policy", default)
    if (typical := np.median(data.exposures)) > _LONGEST_POLICY:
        units = {"years": 1.0, "months": 12.0, "days": 365.25}
        reason = f"{table.grid.name}: a typical exposure is {typical:,.4g}."
        a_year = table.record.pick("exposure_unit", "Exposure in", units, None, reason)
        data = replace(data, exposures=data.exposures / a_year)
    cells = table.find(AMOUNT, either if table.has(COUNT) else None)
    if cells is None:
        return None, data
    amounts = cells.amounts(blanks=True)
    single = (data.counts == 1) & (amounts > 0)
    table.record.note(
        f"Costs are those of the {single.sum():,} policies with exactly one claim and a positive "
        "amount, since a policy's total does not show its claims one by one."
    )
    return amounts[single] if single.any() else None, data
