"""The SCR and its return when age, unit-linked share, profit share or rating are changed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.life.basis import Basis, funds_of
from alm_engine.life.book import open_book
from alm_engine.life.capital import capital_of
from alm_engine.life.embedded_value import embedded_value_of
from alm_engine.life.run_off import HOLDERS
from alm_engine.section import Section


def _changed(section: Section, **changes: Any) -> Any:
    return section.model_copy(update=changes)


def older(basis: Basis, years: int) -> Basis:
    """Nobody is made younger than the tables' first age."""
    life, tables = basis.life, basis.life.mortality

    def aged(point: Section, youngest: int, *names: str) -> Any:
        ages = {name: getattr(point, name) for name in names}
        moved = {n: min(max(age + years, min(age, youngest)), 120) for n, age in ages.items()}
        return _changed(point, **moved)

    savers = max(tables.men.first_age, tables.women.first_age)
    annuitants = max(tables.annuitant_men.first_age, tables.annuitant_women.first_age)
    return basis.with_life(
        savings=tuple(aged(point, savers, "age") for point in life.savings),
        annuities=tuple(aged(point, annuitants, "age", "spouse_age") for point in life.annuities),
    )


def with_unit_share(basis: Basis, share: float) -> Basis:
    """Each point keeps its total. Reserves follow the euro accounts, and equity stays."""
    life = basis.life
    savings = tuple(
        _changed(
            point,
            euro=(point.euro + point.unit_linked) * (1 - share),
            unit_linked=(point.euro + point.unit_linked) * share,
            premium_unit_share=share,
        )
        for point in life.savings
    )
    before, after = (sum(point.euro for point in points) for points in (life.savings, savings))
    growth = after / before if before else 1.0
    reserves = ("profit_reserve", "capitalisation_reserve", "liquidity_provision")
    accounts = {name: getattr(life.accounts, name) * growth for name in reserves}
    return basis.with_life(savings=savings, accounts=_changed(life.accounts, **accounts))


def with_profit_share(basis: Basis, share: float) -> Basis:
    return basis.with_life(product=_changed(basis.life.product, profit_share=share))


def with_rating(basis: Basis, rating: str) -> Basis:
    """Every corporate bond, those in the units too, at an unchanged price."""
    assets = basis.life.assets
    bonds = tuple(b if b.government else _changed(b, rating=rating) for b in assets.bonds)
    units = _changed(assets.units, rating=rating)
    return basis.with_life(assets=_changed(assets, bonds=bonds, units=units))


class Variation(NamedTuple):
    title: str
    change: Callable[[Basis, Any], Basis]
    settings: dict[str, Any]


DRIVERS = {
    "age": Variation(
        "Age", older, {"10 years younger": -10, "As now": 0, "10 older": 10, "20 older": 20}
    ),
    "unit_share": Variation(
        "Unit-linked share", with_unit_share, {f"{s:.0%}": s for s in (0.0, 0.25, 0.5, 0.75)}
    ),
    "profit_share": Variation(
        "Profit share", with_profit_share, {f"{s:.0%}": s for s in (0.85, 0.9, 0.95, 1.0)}
    ),
    "rating": Variation("Corporate rating", with_rating, {r: r for r in ("AAA", "AA", "A", "BBB")}),
}


@dataclass(frozen=True)
class Sensitivity:
    labels: tuple[str, ...]
    scr: Floats  # (setting, holder), as are the rest
    pvscr: Floats
    vif: Floats
    rorc: Floats


def sensitivity_of(basis: Basis, driver: str) -> Sensitivity:
    """Each setting is a whole valuation on the study's draws, cached as any other."""
    _, change, settings = DRIVERS[driver]
    if not basis.life.assets.scale_to_liabilities:
        # The provisions move, so the assets must follow them for equity to stay.
        basis = basis.with_life(
            accounts=_changed(basis.life.accounts, equity=open_book(basis).equity),
            assets=_changed(basis.life.assets, scale_to_liabilities=True),
        )
    rows = []
    for setting in settings.values():
        variant = change(basis, setting)
        capital, values = capital_of(variant), embedded_value_of(variant)
        scr = [capital.scr_of(funds_of(holder)) for holder in HOLDERS]
        others = [[getattr(values[h], name) for h in HOLDERS] for name in ("pvscr", "vif", "rorc")]
        rows.append([scr, *others])
    return Sensitivity(tuple(settings), *np.array(rows).swapaxes(0, 1))
