"""What the equity, property, spread, concentration and currency shocks take from the assets."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.holding import DIVERSIFIED_EQUITY
from alm_engine.life.book import Book
from alm_engine.life.projection.layout import BOND_COUNT, CORPORATE, FLOATERS, GOVERNMENT
from alm_engine.life.projection.paths import CORPORATE_RATING
from alm_engine.life.projection.position import Position
from alm_engine.solvency.market import concentration_charges, equity_charges, spread_shock
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import CREDIT_STEPS

_UNRATED = CREDIT_STEPS["unrated"]


class AssetLoss(NamedTuple):
    """Shares of market value lost."""

    bonds: Floats | float = 0.0  # broadcasts to (group, bond class, lane)
    lines: Floats | float = 0.0  # to (group, line, lane)
    units: Floats | float = 0.0  # to (group, lane)


def _by_line(book: Book, **shares: float) -> Floats:
    return np.array([shares.get(line.kind, 0.0) for line in book.holdings])


def bond_shares(book: Book) -> tuple[Floats, float]:
    """The part of each line, and of the units, that follows a credit index."""
    units = book.basis.life.assets.units
    lines = _by_line(book, diversified=1 - DIVERSIFIED_EQUITY, private_debt=1.0)
    return lines, max(1 - units.equity - units.property, 0.0)


def asset_losses(book: Book, rules: Rules, position: Position) -> dict[str, AssetLoss]:
    """Funds are looked through. Private equity is type 2, and private debt unrated."""
    market, units = book.basis.market, book.basis.life.assets.units
    adjustment = book.basis.solvency.symmetric_adjustment
    listed, unlisted = map(float, equity_charges(rules, adjustment, type1=1.0, type2=1.0))
    held = (position.state.lines["market"] > 0).any(axis=(0, 2))

    def lines(**shares: float) -> Floats:
        return (_by_line(book, **shares) * held)[:, None]

    duration = market.credit.maturity / (1 + market.curve.spot(market.credit.maturity))

    def credit(rating: str) -> float:
        return float(spread_shock(rules, CREDIT_STEPS[rating], duration))

    foreign_bonds = _class_means(book, np.array([b.currency != "EUR" for b in book.bonds.bonds]))
    foreign_lines = np.array([line.currency != "EUR" for line in book.holdings])
    currency, real_estate = rules.market.currency, rules.market.property
    return {
        "equity_type1": AssetLoss(
            lines=lines(equity=listed, diversified=listed * DIVERSIFIED_EQUITY),
            units=listed * units.equity,
        ),
        "equity_type2": AssetLoss(lines=lines(private_equity=unlisted)),
        "property": AssetLoss(
            lines=lines(property=real_estate), units=real_estate * units.property
        ),
        "spread": AssetLoss(
            _spread_losses(book, rules, position),
            lines(
                diversified=credit(CORPORATE_RATING) * (1 - DIVERSIFIED_EQUITY),
                private_debt=credit("unrated"),
            ),
            credit(units.rating) * bond_shares(book)[1],
        ),
        "concentration": _concentration(book, rules, position),
        "currency": AssetLoss(currency * foreign_bonds[:, None], currency * foreign_lines[:, None]),
    }


def _line_shares(book: Book) -> Floats:
    """(bond class, line) each line's share of its class at the opening, which purchases keep."""
    values = (book.bonds.bond_class == np.arange(BOND_COUNT)[:, None]) * book.bonds.market_value
    return values / np.maximum(values.sum(axis=1, keepdims=True), 1e-300)


def _class_means(book: Book, by_line: Floats) -> Floats:
    return _line_shares(book) @ by_line.astype(float)


def _spread_losses(book: Book, rules: Rules, position: Position) -> Floats:
    """Line by line, the durations stretched as the class's own has moved since the opening."""
    bonds, assets = book.bonds, book.basis.life.assets
    steps = np.array([CREDIT_STEPS[bond.rating] for bond in bonds.bonds], np.int64)
    exposed = np.array([not bond.government for bond in bonds.bonds], bool)
    now, before = _durations(position), _durations(book.held)[0, :, 0]
    losses = np.zeros_like(now)
    for kind, shares in enumerate(_line_shares(book)):
        if not shares.any() and kind in (CORPORATE, FLOATERS):
            # A class not held at the opening is bought at the generator's corporate rating.
            duration = now[:, kind] if kind == CORPORATE else assets.reinvestment_maturity
            losses[:, kind] = spread_shock(rules, CREDIT_STEPS[CORPORATE_RATING], duration)
        elif (ours := exposed & (shares > 0)).any():
            stretched = now[:, kind] / max(before[kind], 1e-9)
            ends = np.unique(np.linspace(stretched.min(), stretched.max(), 9))
            charges = spread_shock(rules, steps[ours], ends[:, None] * bonds.duration[ours])
            losses[:, kind] = np.interp(stretched, ends, charges @ shares[ours])
    return losses


def _durations(position: Position) -> Floats:
    classes = position.state.classes[:, :BOND_COUNT]
    return classes["timed"] / np.maximum(classes["market"], 1e-6)


def _concentration(book: Book, rules: Rules, position: Position) -> AssetLoss:
    """The charge, taken evenly from all that is not a fixed-rate government bond or cash."""
    state, total = position.state, position.market_value
    bonds, lines = state.classes["market"][:, :BOND_COUNT], state.lines["market"]
    # Each name's exposure is a share of the bond classes and of the other lines.
    names: dict[tuple[str, bool], Floats] = defaultdict(
        lambda: np.zeros(BOND_COUNT + len(book.holdings) + 2)
    )
    shares = _line_shares(book)
    for i, bond in enumerate(book.bonds.bonds):
        if not bond.government:
            name, value = names[bond.issuer or f"\0bond {i}", False], book.bonds.market_value[i]
            name[:BOND_COUNT] += shares[:, i]
            name[-2:] += value, value * _rated(CREDIT_STEPS[bond.rating])
    for i, line in enumerate(book.holdings):
        if line.single_name:
            name = names[line.name or f"\0line {i}", line.kind == "property"]
            name[BOND_COUNT + i] = 1.0
            name[-2:] += line.market_value, line.market_value * _rated(_UNRATED)
    if not names:
        return AssetLoss()
    table = np.array(list(names.values()))
    exposure = np.moveaxis(np.concatenate([bonds, lines], axis=1), 1, -1) @ table[:, :-2].T
    # Art. 182(4): the mean credit quality step, rounded up.
    steps = np.ceil(table[:, -1] / np.maximum(table[:, -2], 1e-300) - 1e-9).astype(np.int64)
    charges = np.where(
        [is_property for _, is_property in names],
        concentration_charges(rules, exposure, steps, total, "property"),
        concentration_charges(rules, exposure, steps, total),
    )
    hit = (np.arange(BOND_COUNT) != GOVERNMENT)[:, None]
    base = (bonds * hit).sum(axis=1) + lines.sum(axis=1)
    share = np.minimum(np.linalg.norm(charges, axis=-1) / np.maximum(base, 1e-6), 1.0)[:, None]
    return AssetLoss(share * hit, share)


def _rated(step: int) -> int:
    """An unrated exposure counts as step 5 (Art. 182(5))."""
    return 5 if step == _UNRATED else step
