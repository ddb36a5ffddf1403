"""The standard formula's scenarios, each as a balance sheet to value again."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Bools, Floats
from alm_engine.life.book import Book
from alm_engine.life.decrements import scaled
from alm_engine.life.exposures import AssetLoss, asset_losses, rate_losses
from alm_engine.life.projection.layout import CASH, Paths, Terms
from alm_engine.life.projection.position import Position, numbers, with_rules
from alm_engine.life.valuation import EURO_PROFIT, Case
from alm_engine.solvency.interest import shocked_discount

# Euro accounts are tested for the effect of an exit in at most this many bands of guaranteed rate.
_RISK_GROUPS = 4
_PILOT_GROUPS = 16


class Selection(NamedTuple):
    """(point,) where an exit or a death raises the provisions, so that the upward shocks apply."""

    euro_exits: Bools
    unit_exits: Bools
    unit_deaths: Bools


def select(book: Book, paths: Paths) -> Selection:
    """Units are tested point by point. Euro accounts share their profits, so each group of
    guaranteed rates is tested by what its mass lapse does to the whole fund."""
    terms, life, position = book.terms, book.basis.rules.life, book.opening
    base = Case.of(position, terms)
    everyone = np.ones(len(terms.points), bool)

    def profits(case: Case) -> tuple[float, Floats]:
        state = case.run(paths, np.arange(min(len(paths.prices), _PILOT_GROUPS))[:, None]).state
        euro = numbers(state.values)[:, EURO_PROFIT].mean()
        return euro, state.points["unit_profit"].mean(axis=(0, 2))

    euro_profit, unit_profits = profits(base)
    dying = _with_deaths(terms, 0, ~everyone, everyone, 1 + life.mortality)
    unit_deaths = profits(base._replace(terms=dying))[1] < unit_profits
    penalties = terms.rules["surrender_penalty"] * position.state.points["units"][0, :, 0]
    exit_profits = penalties - _claims_on_surrender(base)[0, :, 0]
    euro_exits, groups = ~everyone, _risk_groups(terms.point_years["guaranteed_rate"][0])
    for group in np.unique(groups):
        leaving = _mass_lapse(base, groups == group, ~everyone, life.mass_lapse)
        euro_exits[groups == group] = profits(leaving)[0] <= euro_profit
    return Selection(euro_exits, unit_profits > exit_profits, unit_deaths)


def _claims_on_surrender(case: Case) -> Floats:
    """(group, point, lane) what the floor would add if every policy left now."""
    terms, points = case.terms, case.position.state.points
    covered = terms.point_years["covered"][case.position.year] * terms.rules["floor_on_exit"]
    return covered[:, None] * np.maximum(points["floor"] - points["units"], 0.0)


def _risk_groups(rates: Floats) -> Floats:
    distinct = np.unique(rates)
    if len(distinct) <= _RISK_GROUPS:
        return rates
    edges = np.linspace(distinct[0], distinct[-1], _RISK_GROUPS + 1)[1:-1]
    return np.digitize(rates, edges).astype(float)


def cases(book: Book, position: Position, selection: Selection) -> dict[str, Case]:
    """The unshocked case first, then those of the shocks that touch anything, named as Charges."""
    terms, base = book.terms, Case.of(position, book.terms)
    market = {name: Case.of(x, terms) for name, x in _market_shocks(book, position.valued(terms))}
    return {"base": base} | market | _life_shocks(book, base, selection)


def _market_shocks(book: Book, position: Position) -> Iterator[tuple[str, Position]]:
    nominal = np.moveaxis(position.curves["nominal"], 1, -1)
    basic = nominal * book.basic_ratio[: nominal.shape[-1]]
    for name, discount in zip(
        ("up", "down"), shocked_discount(book.basis.rules, basic), strict=True
    ):
        change = np.moveaxis(discount / basic, -1, 1)
        moved = _after(position, rate_losses(book, change))
        curves = position.curves.copy()
        # Real rates move with nominal ones, so that expected inflation stays as it is.
        numbers(curves)[...] *= change[:, :, None]
        yield f"interest_{name}", moved._replace(curves=curves)
    for name, loss in asset_losses(book, position).items():
        if any(np.any(part) for part in loss):
            yield name, _after(position, loss)


def _after(position: Position, loss: AssetLoss) -> Position:
    """Book values stay, so a loss on bonds reaches the accounts as their flows fall short."""
    shocked = position.repeated()
    state = shocked.state
    kept = 1 - np.broadcast_to(loss.bonds, state.rungs["fixed"][:, :, 0].shape)[:, :, None]
    state.rungs["fixed"] *= kept
    state.rungs["floating"] *= kept
    state.lines["market"] *= 1 - loss.lines
    state.points["units"] *= 1 - np.broadcast_to(loss.units, state.fund["equity"].shape)[:, None]
    return shocked


def _life_shocks(book: Book, base: Case, selection: Selection) -> dict[str, Case]:
    terms, year, life = base.terms, base.position.year, book.basis.rules.life
    euro, units, deaths = selection
    rates = book.annuitants.deaths.copy()
    rates[:, year:] = scaled(rates[:, year:], 1 - life.longevity)
    longer = _with_deaths(terms, year, ~euro, ~deaths, 1 - life.longevity)
    changed = {"longevity": longer._replace(annuity_years=book.annuitants.years(rates))}
    if euro.any() or deaths.any():
        changed["mortality"] = _with_deaths(terms, year, euro, deaths, 1 + life.mortality)
        changed["life_catastrophe"] = _with_deaths(terms, year, euro, deaths, 1.0, life.catastrophe)
    if not (euro.all() and units.all()):
        fewer = _with_lapses(terms, ~euro, ~units, 1 - life.lapse_down)
        changed["lapse_down"] = with_rules(fewer, largest_lapse_fall=life.lapse_down_limit)
    found = {name: base._replace(terms=each) for name, each in changed.items()}
    if euro.any() or units.any():
        found["lapse_up"] = base._replace(terms=_with_lapses(terms, euro, units, 1 + life.lapse_up))
        found["lapse_mass"] = _mass_lapse(base, euro, units, life.mass_lapse)

    dearer = base.position.repeated()
    dearer.state.fund["expense_level"] *= 1 + life.expense
    inflating = with_rules(terms, shock_inflation=life.expense_inflation)
    return found | {"life_expense": base._replace(terms=inflating, position=dearer)}


def _with_deaths(
    terms: Terms, year: int, euro: Bools, units: Bools, factor: float, first_year: float = 0.0
) -> Terms:
    table = terms.point_years.copy()
    extra = first_year * (np.arange(year, len(table)) == year)[:, None]
    for name, chosen in (("euro_death", euro), ("unit_death", units)):
        rates = table[name][year:]
        rates[:, chosen] = scaled(rates[:, chosen], factor, extra)
    return terms._replace(point_years=table)


def _with_lapses(terms: Terms, euro: Bools, units: Bools, factor: float) -> Terms:
    points = terms.points.copy()
    points["euro_lapse_factor"][euro] = factor
    points["unit_lapse_factor"][units] = factor
    return terms._replace(points=points)


def _mass_lapse(base: Case, euro: Bools, units: Bools, share: float) -> Case:
    """Surrenders are paid at once; the first year's rebalancing sells the assets for them."""
    position, rules = base.position.repeated(), base.terms.rules[0]
    state = position.state
    points, values, penalty = state.points, state.values, rules["surrender_penalty"]
    euro_leaving, units_leaving = share * euro, share * units
    accounts, held = euro_leaving @ points["euro"], units_leaving @ points["units"]
    claims = units_leaving @ _claims_on_surrender(base)

    state.classes["market"][:, CASH] -= accounts * (1 - penalty)
    state.fund["other_gains"] += accounts * penalty
    values["euro_outgo"] = values["guaranteed_outgo"] = accounts * (1 - penalty)
    values["unit_outgo"] = held * (1 - penalty) + claims
    values["unit_profit"] = held * penalty - claims
    values["floor_claims"] = claims
    for name in ("euro", "guaranteed", "euro_in_force"):
        points[name] *= 1 - euro_leaving[:, None]
    for name in ("units", "floor", "unit_in_force"):
        points[name] *= 1 - units_leaving[:, None]
    return base._replace(position=position)
