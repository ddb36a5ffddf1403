"""The bonds held at the opening, for one euro of each class."""

from collections import defaultdict
from math import ceil
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.bond import Bond
from alm_engine.assets.bond_lines import continuous_yield
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.ladder import (
    MATURITIES,
    RUNGS,
    RUNGS_PER_YEAR,
    nearest_rung,
    opening_ladder,
    opening_linker_duration,
)
from alm_engine.assets.opening import book_ratio, class_of, lines_of
from alm_engine.assets.section import MAX_MATURITY, Company
from alm_engine.nonlife.plan.bonds import Lots, Sleeve
from alm_engine.nonlife.plan.markets import Markets
from alm_engine.solvency.exposures import Exposure, SingleNames, single_names
from alm_engine.solvency.interest import discount_at


class OpeningSleeve(NamedTuple):
    sleeve: Sleeve
    lots: Lots
    value: Floats  # (lot,) for one euro of the class
    book_ratio: Floats  # (lot,) book value over market value


class Issuers(NamedTuple):
    """The named issuers. Each keeps its opening share of a class through the plan."""

    shares: Floats  # (class, issuer)
    names: SingleNames


def longest_maturity(company: Company, classes: AssetClasses, credit_maturity: float) -> float:
    """Of any bond that is held or can be bought."""
    durations = [company.bond_duration, company.linker_duration]
    durations += [row.term(credit_maturity) for row in classes.rows]
    durations += [b.maturity + 0.5 for b in company.bonds if classes[class_of(b)].is_credit]
    held = [bond.maturity for bond in company.bonds]
    return min(max(2 * max(durations), 2, *held), MAX_MATURITY)


def opening_sleeves(
    company: Company, key: str, classes: AssetClasses, markets: Markets
) -> list[OpeningSleeve]:
    """Government bonds and linkers as the frontier holds them; other bonds by rating."""
    row, ratio = classes[key], np.array([book_ratio(company, key)])
    discount = discount_at(markets.discount[0, 0], RUNGS_PER_YEAR, MATURITIES)
    if row.model == "government":
        ladder = opening_ladder(company, discount)
        rungs = np.flatnonzero(ladder.market_value > 1e-14)
        value, sleeve = ladder.market_value[rungs], Sleeve(row, "", 1.0, company.bond_duration)
        return [
            OpeningSleeve(sleeve, _zero_coupons(rungs), value, ladder.book_value[rungs] / value)
        ]
    if row.model == "linkers":
        lots = _zero_coupons(np.array([nearest_rung(opening_linker_duration(company, discount))]))
        return [
            OpeningSleeve(Sleeve(row, "", 1.0, company.linker_duration), lots, np.ones(1), ratio)
        ]
    lines, term = lines_of(company, key), row.term(markets.credit_maturity)
    if not lines:
        sleeve, lots = (
            Sleeve(row, row.rating, 1.0, term),
            _zero_coupons(np.array([nearest_rung(term)])),
        )
        if row.model == "floating":
            margin = np.expm1(markets.spread[:1, 0, [sleeve.column]])
            lots = Lots(
                np.array([ceil(term) * RUNGS_PER_YEAR]), np.ones(1, bool), np.zeros(1), margin
            )
        return [OpeningSleeve(sleeve, lots, np.ones(1), ratio)]
    total, sleeves = sum(bond.market_value for bond in lines), []
    for rating in dict.fromkeys(bond.rating for bond in lines):
        rated = [bond for bond in lines if bond.rating == rating]
        share = sum(bond.market_value for bond in rated) / total
        sleeves.append(_from_lines(Sleeve(row, rating, share, 0.0), rated, markets))
    return sleeves


def named_issuers(company: Company, classes: AssetClasses, least_share: float) -> Issuers:
    """Those that make up more than `least_share` of some class: no other can be concentrated."""
    exposures, positions, parts = [], [], []
    for position, (key, row) in enumerate(classes):
        lines = lines_of(company, key) if row.is_credit else []
        total = sum(bond.market_value for bond in lines)
        for bond in lines:
            if bond.issuer.strip():
                exposures.append(
                    Exposure(bond.issuer, row.treatment, bond.rating, bond.market_value)
                )
                positions.append(position)
                parts.append(bond.market_value / total)
    names = single_names(exposures)
    shares = np.zeros((len(classes), len(names.steps)))
    np.add.at(shares, (np.array(positions, int), names.of_line), parts)
    large = np.flatnonzero(shares.max(axis=0) > least_share)
    treatments = tuple(names.treatments[name] for name in large)
    return Issuers(shares[:, large], SingleNames(large, names.steps[large], treatments))


def _zero_coupons(rungs: np.ndarray) -> Lots:
    nothing = np.zeros(len(rungs))
    return Lots(rungs, nothing > 0, nothing, nothing[None])


def _from_lines(sleeve: Sleeve, lines: list[Bond], markets: Markets) -> OpeningSleeve:
    """One lot for each maturity and kind. The sleeve then keeps its opening duration."""
    totals: dict[tuple[int, bool], Floats] = defaultdict(lambda: np.zeros(4))
    for bond in lines:
        floats = bond.kind == "floating"
        # Floaters reset at the plan's year ends, so they mature at one.
        maturity = max(round(bond.maturity), 1) if floats else bond.maturity
        key = min(nearest_rung(maturity), RUNGS - 1), floats
        coupons = max(bond.coupon, 0.0) * bond.nominal
        totals[key] += (bond.nominal, coupons, bond.market_value, bond.book_value)
    rungs, floating = (np.array(column) for column in zip(*totals, strict=True))
    nominal, coupon, market, book = np.array(list(totals.values())).T
    lots = Lots(rungs, floating, np.zeros(len(rungs)), (coupon / nominal)[None])

    curve, discount = sleeve.curve(markets, 0)[:1], markets.discount[:1, 0]
    when, amounts = lots.flows(discount)
    present = np.zeros((len(rungs), curve.shape[-1]))
    np.add.at(present, (np.arange(len(rungs))[:, None], when), (amounts * curve[:, when])[0])
    # A price that no margin within bounds explains is met by scaling the principal instead.
    lots = lots._replace(margin=continuous_yield(present, market / nominal, RUNGS_PER_YEAR))
    duration = lots.priced(curve, discount)[1][0]
    weights = market / market.sum()
    sleeve = sleeve._replace(duration=float(np.clip(weights @ duration, 0.5, max(rungs) / 2)))
    return OpeningSleeve(sleeve, lots, sleeve.share * weights, book / market)
