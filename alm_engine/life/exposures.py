"""What the equity, property, spread, concentration and currency shocks take from the assets."""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClass
from alm_engine.assets.returns import price_sensitivity
from alm_engine.life.book import Book
from alm_engine.life.projection.position import Position
from alm_engine.solvency.exposures import Exposure, UnitLosses, single_names, unit_losses


class AssetLoss(NamedTuple):
    """Shares of market value lost."""

    bonds: Floats | float = 0.0  # broadcasts to (group, bond class, lane)
    lines: Floats | float = 0.0  # to (group, line, lane)
    units: Floats | float = 0.0  # to (group, lane)


def rate_losses(book: Book, change: Floats) -> AssetLoss:
    """Of the lines and units, when discount factors move by `change` (group, maturity, lane)."""
    basis = book.basis
    moves = price_sensitivity(basis.classes, basis.market)
    ours = [basis.classes.position(line.kind) for line in book.holdings]
    terms = moves.term[ours]
    fall = 1 - (change[:, np.floor(terms).astype(int)] + change[:, np.ceil(terms).astype(int)]) / 2
    in_bonds = basis.life.assets.units.as_class().follows.credit
    units = in_bonds * (1 - change[:, basis.market.credit.maturity])
    return AssetLoss(lines=moves.rates[ours, None] * fall, units=units)


def asset_losses(book: Book, position: Position) -> dict[str, AssetLoss]:
    """Each class takes its capital treatment, and the units are looked through."""
    basis, market, rules, axis = book.basis, book.basis.market, book.basis.rules, book.axis

    def losses(row: AssetClass) -> UnitLosses:
        term = max(row.term(market.credit.maturity), 1)
        return unit_losses(rules, basis.solvency, row, term / (1 + market.curve.spot(term)))

    by_pool = dict(zip(UnitLosses._fields, np.array(list(map(losses, axis.rows))).T, strict=True))
    pools = book.terms.lines["asset_class"].astype(int)
    lines = {name: loss[pools] for name, loss in by_pool.items()}
    foreign = rules.market.currency * np.array([line.currency != "EUR" for line in book.holdings])
    lines["currency"] = np.maximum(lines["currency"], foreign)
    foreign = rules.market.currency * np.array([x.currency != "EUR" for x in book.bonds.bonds])
    foreign = np.maximum(by_pool["currency"][: len(axis.ladders)], _line_shares(book) @ foreign)
    bonds = {"spread": _spread_losses(book, position), "currency": foreign[:, None]}
    held = (position.state.lines["market"] > 0).any(axis=(0, 2))
    return {
        # A fund that borrows cannot lose more than it is worth.
        name: AssetLoss(bonds.get(name, 0.0), np.minimum(lines[name] * held, 1)[:, None], units)
        for name, units in losses(basis.life.assets.units.as_class())._asdict().items()
    } | {"concentration": _concentration(book, position)}


def _line_shares(book: Book) -> Floats:
    """(bond class, line) each line's share of its class at the opening, which purchases keep."""
    ladders = np.arange(len(book.terms.bonds))[:, None]
    values = (book.bonds.ladder == ladders) * book.bonds.market_value
    return values / np.maximum(values.sum(axis=1, keepdims=True), 1e-300)


def _charged_as(book: Book) -> list[str]:
    """(line,) the class whose treatment a bond takes. Linkers and floaters mix their issuers."""
    pools, keys = book.axis.pools, []
    for bond, ladder in zip(book.bonds.bonds, book.bonds.ladder.tolist(), strict=True):
        key = pools[ladder].key
        if not (book.basis.classes[key].is_credit and (bond.asset_class or not bond.government)):
            key = "bonds" if bond.government else "corporate"
        keys.append(key)
    return keys


def _spread_losses(book: Book, position: Position) -> Floats:
    """Line by line, the durations stretched as the class's own has moved since the opening."""
    bonds, classes = book.bonds, book.basis.classes
    rules, solvency = book.basis.rules, book.basis.solvency
    keys, ratings = np.array(_charged_as(book)), np.array([bond.rating for bond in bonds.bonds])
    now, before = _durations(position), _durations(book.held)[0, :, 0]
    losses = np.zeros_like(now)
    for kind, (pool, shares) in enumerate(zip(book.axis.ladders, _line_shares(book), strict=True)):
        if not shares.any():
            # A class not held at the opening is bought at its own rating.
            bought = book.terms.bonds["reinvestment"][kind]
            duration = bought if pool.form == "floating" else now[:, kind]
            losses[:, kind] = unit_losses(rules, solvency, classes[pool.key], duration).spread
            continue
        stretched = now[:, kind] / max(before[kind], 1e-9)
        ends = np.unique(np.linspace(stretched.min(), stretched.max(), 9))
        for key in np.unique(keys[shares > 0]):
            ours = (keys == key) & (shares > 0)
            durations = ends[:, None] * bonds.duration[ours]
            charges = unit_losses(rules, solvency, classes[key], durations, ratings[ours].tolist())
            losses[:, kind] += np.interp(stretched, ends, charges.spread @ shares[ours])
    return losses


def _durations(position: Position) -> Floats:
    classes = position.state.classes[:, : position.state.rungs.shape[1]]
    return classes["timed"] / np.maximum(classes["market"], 1e-6)


def _concentration(book: Book, position: Position) -> AssetLoss:
    """The charge, taken evenly from all that is not a fixed-rate government bond or cash."""
    classes, held, count = book.basis.classes, book.bonds, len(book.terms.bonds)
    # Each exposure, with the bond class or the other line of which it is a share.
    named: list[tuple[Exposure, int, float]] = []
    shares = _line_shares(book).sum(axis=0)
    for i, (bond, key) in enumerate(zip(held.bonds, _charged_as(book), strict=True)):
        if (treatment := classes[key].treatment) != "government":
            exposure = Exposure(bond.issuer, treatment, bond.rating, held.market_value[i])
            named.append((exposure, held.ladder[i], shares[i]))
    for i, line in enumerate(book.holdings):
        if line.single_name:
            row = classes[line.kind]
            exposure = Exposure(line.name, row.treatment, row.rating, line.market_value)
            named.append((exposure, count + i, 1))
    if not named:
        return AssetLoss()
    exposures, parts, sizes = zip(*named, strict=True)
    names = single_names(exposures)
    table = np.zeros((count + len(book.holdings), len(names.steps)))
    np.add.at(table, (np.array(parts), names.of_line), sizes)
    bonds, lines = position.state.classes["market"][:, :count], position.state.lines["market"]
    values = np.moveaxis(np.concatenate([bonds, lines], axis=1), 1, -1)
    charges = names.charges(book.basis.rules, values @ table, position.market_value)
    # A company's bond may have been put in the class of government bonds.
    hit = ((np.arange(count) > 0) | (0 in parts))[:, None]
    base = (bonds * hit).sum(axis=1) + lines.sum(axis=1)
    share = np.minimum(np.linalg.norm(charges, axis=-1) / np.maximum(base, 1e-6), 1.0)[:, None]
    return AssetLoss(share * hit, share)
