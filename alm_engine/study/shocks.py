"""A shock that strikes today, as a change of the Study. Every route to such a shock ends here."""

from typing import Any

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.assets.classes import BONDS
from alm_engine.assets.opening import adoption, class_of
from alm_engine.assets.returns import price_sensitivity
from alm_engine.assets.revaluation import at_wider_spreads, on_other_curves, price_ratio, repriced
from alm_engine.claims.line import MAX_LAGS, Line
from alm_engine.claims.section import Liabilities
from alm_engine.claims.simulate import expected_lines
from alm_engine.errors import InputError, suggestion
from alm_engine.market.scenarios import RATINGS
from alm_engine.shock import LINE_SIZES, Shock
from alm_engine.study.document import Study

NO_SHOCK = Shock(year=0)
_PRICES = ("equity", "property")


def applies(study: Study, size: str) -> bool:
    """Whether the study holds anything for that size of a shock to strike."""
    if size in _PRICES:
        return study.has_non_life or study.has_life
    return study.has_non_life or size not in LINE_SIZES


def shocked(study: Study, shock: Shock, since: Shock = NO_SHOCK) -> Study:
    """The study after a shock of year 0.

    `since` is a shock that it has had already, and that this one replaces. It can hold only the
    sizes that stories read back off a study.
    """
    if shock.year:
        raise InputError(f"The shock '{shock.name}' strikes in plan year {shock.year}, not today.")
    for size in shock.sizes():
        if not applies(study, size) and getattr(shock, size) != getattr(since, size):
            raise InputError(f"The study has no business for '{size}' to strike.")
    if shock.line and shock.line not in (names := study.liabilities.names):
        raise InputError(f"There is no line '{shock.line}'. {suggestion(shock.line, names)}")
    for step in (_rates, _inflation, _spreads, _prices, _business, _unpaid_claims, _assumptions):
        if changes := step(study, shock, since):
            study = study.with_values(changes)
    return study


def _added(study: Study, key: str, amount: float) -> dict[str, Any]:
    return {key: round(study.value(key) + amount, 12)} if amount else {}


def _rates(study: Study, shock: Shock, since: Shock) -> dict[str, Any]:
    """The models reprice the assets on a shifted curve themselves."""
    return _added(study, "market.curve.shift", shock.rates - since.rates)


def _inflation(study: Study, shock: Shock, since: Shock) -> dict[str, Any]:
    changes = _added(study, "market.inflation.initial", shock.inflation - since.inflation)
    if changes and study.has_non_life:
        markets = study.market, study.with_values(changes).market
        changes["company"] = on_other_curves(study.company, study.asset_classes, *markets)
    return changes


def _spreads(study: Study, shock: Shock, since: Shock) -> dict[str, Any]:
    """The credit model, and the life fund's bonds. The rest is repriced with the other prices."""
    if not shock.spreads:
        return {}
    if study.market.imported.scenarios:
        raise InputError("'spreads' cannot strike today, since the scenarios come from a file.")
    classes, bonds = study.asset_classes, study.life.assets.bonds
    changes: dict[str, Any] = {}
    for rating in RATINGS:
        for name in ("spread.initial", "spread.long_run", "intensity.liquidity"):
            if name.startswith("spread") == (study.market.credit.model == "spread"):
                changes |= _added(study, f"market.credit.{rating.lower()}.{name}", shock.spreads)
    changes["life.assets.bonds"] = [
        dict(bond) | {"spread": bond.spread + shock.spreads * classes[class_of(bond)].is_credit}
        for bond in at_wider_spreads(bonds, classes, study.market.curve, shock.spreads)
    ]
    return changes


def _prices(study: Study, shock: Shock, since: Shock) -> dict[str, Any]:
    """Book values stay and market values move, in every class by its own sensitivity."""
    if all(getattr(shock, size) == getattr(since, size) for size in (*_PRICES, "spreads")):
        return {}
    classes, company, life = study.asset_classes, study.company, study.life
    prices = price_sensitivity(classes, study.market).after
    now, was = (prices(each.equity, each.property, 0.0, each.spreads) for each in (shock, since))
    factors = price_ratio(now, was)
    bonds = at_wider_spreads(company.bonds, classes, study.market.curve, shock.spreads)
    changes: dict[str, Any] = {"company": repriced(company, classes, factors, bonds)}
    # Stories read share prices off this gain, so it moves even if no equity is held.
    gain = (1 + company.unrealised_gains["equity"]) * (1 + shock.equity) / (1 + since.equity) - 1
    if shock.equity != since.equity:
        changes["company.unrealised_gains.equity"] = round(gain, 12)

    changes["life.assets.holdings"] = [
        dict(line) | {"market_value": line.market_value * factors[classes.position(line.kind)]}
        for line in life.assets.holdings
    ]
    units = _unit_price(study, shock) / _unit_price(study, since)
    # The floor is stated as a share of the units, but guarantees an amount.
    changes["life.savings"] = [
        dict(point) | {"unit_linked": point.unit_linked * units, "floor": point.floor / units}
        if point.unit_linked
        else point
        for point in life.savings
    ]
    return changes


def _unit_price(study: Study, shock: Shock) -> float:
    """The units hold the market's indices of shares, property and corporate bonds."""
    mix = study.life.assets.units
    bonds = (1 - mix.equity - mix.property) * np.expm1(
        -shock.spreads * study.market.credit.maturity
    )
    return max(1 + mix.equity * shock.equity + mix.property * shock.property + bonds, 1e-9)


def _business(study: Study, shock: Shock, since: Shock) -> dict[str, Any]:
    def struck(line: Line) -> Line:
        if shock.premium:
            line = line.changed(volume_change=(1 + line.volume_change) * (1 + shock.premium) - 1)
        if shock.price:
            line = line.changed(loading=(1 + line.loading) * (1 + shock.price) - 1)
        if shock.loss_ratio != since.loss_ratio:
            line = line.with_future_loss_ratio(
                line.loss_ratio + shock.loss_ratio - since.loss_ratio
            )
        if shock.retention or shock.ceded != since.ceded:
            if since.ceded >= 1:
                raise InputError("Everything is ceded already. Undo the change in quota share.")
            retained = min(max(line.reinsurance.retention + shock.retention, 0.0), 1.0)
            line = line.with_retention(min(retained * (1 - shock.ceded) / (1 - since.ceded), 1.0))
        return line

    lines = tuple(struck(x) if shock.hits(x.name) else x for x in study.liabilities.lines)
    return {} if lines == study.liabilities.lines else {"liabilities.lines": lines}


def _unpaid_claims(study: Study, shock: Shock, since: Shock) -> dict[str, Any]:
    """Opening assets are equity plus provisions, so equity must bear a rise in the provisions."""
    if not (shock.reserves or shock.payment_speed):
        return {}

    def hastened(payments: Floats) -> tuple[float, ...]:
        left = 1 - np.cumsum(payments) / payments.sum()
        left *= (1 - shock.payment_speed) ** np.arange(1, len(left) + 1)
        return tuple(-np.diff(left, prepend=1.0))

    def struck(line: Line, due: Floats) -> Line:
        if due.sum() > 0:
            reserves = due.sum() / (1 + line.claims_handling) * (1 + shock.reserves)
            line = line.changed(opening_reserves=reserves, reserve_run_off=hastened(due))
        return line.changed(pattern=hastened(np.array(line.pattern)))

    def provision(liabilities: Liabilities) -> float:
        return float(expected_lines(liabilities, 1).claims_provision[:, 0, 0].sum())

    before = study.liabilities
    run_off = expected_lines(before, 1, before.booked_inflation).gross_claims_run_off[:, 0, 0]
    lines = tuple(
        struck(line, due[:MAX_LAGS]) if shock.hits(line.name) else line
        for line, due in zip(before.lines, run_off, strict=True)
    )
    cost = provision(before.model_copy(update={"lines": lines})) - provision(before)
    if cost > study.company.equity:
        raise InputError("That rise in 'reserves' is more than the opening equity can bear.")
    return {"liabilities.lines": lines, "company.equity": study.company.equity - cost}


def _assumptions(study: Study, shock: Shock, since: Shock) -> dict[str, Any]:
    changes: dict[str, Any] = {"solvency.rules": "2027"} if shock.new_rules else {}
    if not shock.assumption:
        return changes
    if not isinstance(study.value(shock.assumption), float):
        raise InputError(f"{shock.assumption} is no rate or amount, so nothing can be added to it.")
    table, _, key = shock.assumption.rpartition(".")
    if table != "company.weights":
        return changes | _added(study, shock.assumption, shock.amount)
    # A weight is bought by selling government bonds, on the first day.
    weights = dict(study.company.weights)
    for name, amount in ((key, shock.amount), (study.asset_classes.names[BONDS], -shock.amount)):
        weights[name] = round(weights.get(name, 0.0) + amount, 12)
    if min(weights.values()) < 0:
        raise InputError("The company does not hold that much.")
    return changes | adoption(study.company, weights)
