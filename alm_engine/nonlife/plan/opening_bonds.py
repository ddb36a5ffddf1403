"""The bonds held at the opening, for one euro of each class."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.bond import Bond
from alm_engine.assets.ladder import (
    MATURITIES,
    RUNGS,
    RUNGS_PER_YEAR,
    nearest_rung,
    opening_ladder,
    opening_linker_duration,
)
from alm_engine.assets.opening import book_ratios, lines_of
from alm_engine.assets.section import ASSET_CLASSES, CREDIT_RATINGS, MAX_MATURITY, Company
from alm_engine.nonlife.plan.bonds import Lots, Sleeve
from alm_engine.nonlife.plan.markets import Markets
from alm_engine.solvency.interest import discount_at
from alm_engine.solvency.section import CREDIT_STEPS

# A price that needs more than this is met by scaling the principal instead.
_MARGINS = (-0.1, 1.0)


class OpeningSleeve(NamedTuple):
    sleeve: Sleeve
    lots: Lots
    value: Floats  # (lot,) for one euro of the class
    book_ratio: Floats  # (lot,) book value over market value


class Issuers(NamedTuple):
    """The named corporate issuers. Each keeps its opening share of a class through the plan."""

    shares: Floats  # (class, issuer)
    steps: np.ndarray  # (issuer,) credit quality step


def longest_maturity(company: Company, credit_maturity: float) -> float:
    """Of any bond that is held or can be bought."""
    durations = [company.bond_duration, company.linker_duration, credit_maturity]
    durations += [bond.maturity + 0.5 for bond in company.bonds if not bond.government]
    held = [bond.maturity for bond in company.bonds]
    return min(max(2 * max(durations), 2, *held), MAX_MATURITY)


def opening_sleeves(company: Company, markets: Markets) -> Iterator[OpeningSleeve]:
    """Government bonds and linkers as the frontier holds them; corporate bonds by rating."""
    discount = discount_at(markets.discount[0, 0], RUNGS_PER_YEAR, MATURITIES)
    ladder = opening_ladder(company, discount)
    rungs = np.flatnonzero(ladder.market_value > 1e-14)
    value = ladder.market_value[rungs]
    government = Sleeve("bonds", "", 1.0, company.bond_duration)
    yield OpeningSleeve(government, _zero_coupons(rungs), value, ladder.book_value[rungs] / value)

    linkers = Sleeve("linkers", "", 1.0, company.linker_duration)
    ratio = book_ratios(company)[ASSET_CLASSES.index("linkers")]
    yield _one_zero_coupon(linkers, opening_linker_duration(company, discount), ratio)

    for name, usual_rating in CREDIT_RATINGS.items():
        lines = lines_of(company, name)
        if not lines:
            term = markets.credit_maturity
            yield _one_zero_coupon(Sleeve(name, usual_rating, 1.0, term), term, 1.0)
        total = sum(bond.market_value for bond in lines)
        for rating in dict.fromkeys(bond.rating for bond in lines):
            rated = [bond for bond in lines if bond.rating == rating]
            share = sum(bond.market_value for bond in rated) / total
            yield _from_lines(Sleeve(name, rating, share, 0.0), rated, markets)


def named_issuers(company: Company, least_share: float) -> Issuers:
    """Those that make up more than `least_share` of some class: no other can be concentrated."""
    shares: dict[str, Floats] = defaultdict(lambda: np.zeros(len(ASSET_CLASSES)))
    ratings: dict[str, list[tuple[int, float]]] = defaultdict(list)
    for name in CREDIT_RATINGS:
        lines = lines_of(company, name)
        total = sum(bond.market_value for bond in lines)
        for bond in lines:
            if issuer := bond.issuer.strip().casefold():
                shares[issuer][ASSET_CLASSES.index(name)] += bond.market_value / total
                # Art. 182(5) gives an unrated exposure step 5.
                step = 5 if bond.rating == "unrated" else CREDIT_STEPS[bond.rating]
                ratings[issuer].append((step, bond.market_value))
    large = [issuer for issuer in shares if shares[issuer].max() > least_share]
    mean_steps = [
        np.average(steps, weights=values)
        for steps, values in (zip(*ratings[issuer], strict=True) for issuer in large)
    ]
    return Issuers(
        np.reshape([shares[issuer] for issuer in large], (-1, len(ASSET_CLASSES))).T,
        np.ceil(np.array(mean_steps) - 1e-9).astype(np.int64),
    )


def _zero_coupons(rungs: np.ndarray) -> Lots:
    nothing = np.zeros(len(rungs))
    return Lots(rungs, nothing > 0, nothing, nothing[None])


def _one_zero_coupon(sleeve: Sleeve, maturity: float, book_ratio: float) -> OpeningSleeve:
    lots = _zero_coupons(np.array([nearest_rung(maturity)]))
    return OpeningSleeve(sleeve, lots, np.ones(1), np.array([book_ratio]))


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
    for _ in range(20):  # Newton's method on the log price, which is convex in the margin.
        price, duration = (values[0] for values in lots.priced(curve, discount))
        change = (np.log(price) - np.log(market / nominal)) / np.maximum(duration, 0.1)
        lots = lots._replace(margin=np.clip(lots.margin + change, *_MARGINS))
        if np.abs(change).max() < 1e-13:
            break
    weights = market / market.sum()
    sleeve = sleeve._replace(duration=float(np.clip(weights @ duration, 0.5, max(rungs) / 2)))
    return OpeningSleeve(sleeve, lots, sleeve.share * weights, book / market)
