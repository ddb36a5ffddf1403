"""Writes a random triangle in a random layout, as an actuary might have."""

import csv
import io
from typing import NamedTuple

import numpy as np

from tests.readers.workbooks import xlsx


class Written(NamedTuple):
    content: bytes
    options: dict
    cumulative: np.ndarray  # NaN where unknown
    months: tuple  # of an origin period and of a development period
    premiums: tuple


def random_triangle(seed, workbook=False):
    rng = np.random.default_rng(seed)

    def pick(*options):
        return options[rng.integers(len(options))]

    origin_months, months = pick((12, 12), (12, 12), (12, 12), (3, 3), (12, 3))
    stride, count = origin_months // months, int(rng.integers(5, 13))
    width = (count - pick(0, 0, 1)) * stride
    means = rng.uniform(0.55, 0.75) ** (np.arange(width) / stride) * 10 ** rng.uniform(4, 7)
    payments = rng.gamma(12, means / 12, (count, width))
    late = np.arange(width) >= 2 * stride
    payments *= np.where(late, rng.choice([1, 0, -0.1], payments.shape, p=[0.9, 0.05, 0.05]), 1)
    payments = payments.round(2)
    diagonal = np.arange(count)[:, None] * stride + np.arange(width)
    past = diagonal < count * stride
    cumulative = np.where(past, payments.cumsum(axis=1).round(2), np.nan)
    incremental = pick(False, True)
    if not incremental and pick(False, False, True):
        cumulative[diagonal < 2] = np.nan
    values = np.where(past, payments, np.nan) if incremental else cumulative

    first = int(rng.integers(1980, 2015)) * 12

    def period(start, length, style):
        year, month = divmod(start, 12)
        if length == 12:
            return (year, f"31/12/{year}", f"{year}-12-31")[style]
        quarter = month // 3 + 1
        return (f"{year}Q{quarter}", f"T{quarter} {year}", f"{year}-{month + 3:02}")[style]

    style = pick(0, 0, 1, 2)
    origins = [period(first + n * origin_months, origin_months, style) for n in range(count)]
    lag = pick(
        lambda j: j,
        lambda j: j + 1,
        lambda j: (j + 1) * months,
        lambda j: f"{(j + 1) * months} mois",
        lambda j: f"Dev {j + 1}",
    )
    calendar = [period(first + t * months, months, style) for t in range(count * stride)]
    by_calendar = pick(False, False, True)
    premiums = rng.integers(10**5, 10**7, count).tolist() if pick(False, True) else []
    options = {}

    if pick("wide", "wide", "long") == "long":
        header = pick(
            ["origin", "development", "paid", "premium"],
            ["Année de survenance", "Développement", "Montant", "Primes"],
        )[: 4 if premiums else 3]
        rows = [
            [
                origins[i],
                calendar[diagonal[i, j]] if by_calendar else lag(j),
                values[i, j],
                *premiums[i : i + 1],
            ]
            for i, j in np.argwhere(~np.isnan(values)).tolist()
        ]
        if pick(False, True):
            header, options = [*header, "LOB"], {"line": "Motor"}
            rows = [[*row, "Motor"] for row in rows] + [
                [*row[:2], row[2] * 3, *row[3:], "Home"] for row in rows
            ]
        order = rng.permutation(len(header))
        rows = [
            [row[n] for n in order]
            for row in [header, *(rows[n] for n in rng.permutation(len(rows)))]
        ]
    else:
        body = np.where(past, values, pick(np.nan, 0.0))
        header = [lag(j) for j in range(width)]
        if by_calendar:
            header, body = calendar, np.full((count, len(calendar)), np.nan)
            body[np.nonzero(past)[0], diagonal[past]] = values[past]
        has_origins = by_calendar or pick(True, True, False)
        has_header = by_calendar or bool(premiums) or pick(True, True, False)
        order = range(count)[:: pick(1, 1, -1)]
        side = [[origins[i]] * has_origins + premiums[i : i + 1] for i in range(count)]
        rows = [[*side[i], *body[i]] for i in order]
        if has_origins and pick(False, True):
            rows.append(["Total", *[sum(premiums)] * bool(premiums), *np.nansum(body, axis=0)])
        if pick(False, False, True):
            rows.insert(2, [])
        if has_header:
            corner = [pick("Origin", "", "Survenance")] * has_origins
            rows.insert(0, corner + ["Earned premium"] * bool(premiums) + header)
        if not has_origins and origin_months != 12:
            options["origin_period"] = "quarter"
            if has_header and lag(1) not in (1, 2, "Dev 2"):
                del options["origin_period"]
        if pick(False, False, True):
            rows = [["", *row] for row in rows]
    rows = pick([], [["Motor claims"], []], [["Claims"], ["Exported", "2025-12-31"], []]) + rows
    rows = [["" if cell != cell else cell for cell in row] for row in rows]
    content = xlsx(Data=rows) if workbook else _as_text(rows, pick)
    return Written(content, options, cumulative, (origin_months, months), tuple(premiums))


def _as_text(rows, pick):
    separator, marks = pick(
        (",", "."), (",", ",."), (";", ","), (";", " ,"), ("\t", ".,"), ("\t", ".")
    )
    spelling = {ord(","): marks[:-1], ord("."): marks[-1]}
    case = pick(str, str.upper, str.lower)
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [
            f"{cell:,.2f}".translate(spelling) if isinstance(cell, float) else case(str(cell))
            for cell in row
        ]
        for row in rows
    )
    return text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
