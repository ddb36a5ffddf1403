"""One market's model, beside the alternatives."""

import math
from collections.abc import Sequence

from alm_engine.api.scenarios import outlook
from alm_engine.errors import InputError
from alm_engine.market.credit.pricing import rating_quotes
from alm_engine.market.equity import jump_terms, regime_terms
from alm_engine.market.fans import SERIES_LABELS
from alm_engine.market.pricing import yearly_loss
from alm_engine.market.rates.section import RATE_MODEL_LABELS
from alm_engine.market.scenarios import RATINGS
from alm_engine.market.section import Market, RiskyAsset
from alm_engine.study.document import Study
from alm_engine.units import basis_points, percent
from alm_engine.views.cautions import market_cautions
from alm_engine.views.charts.scenarios import scenario_fan
from alm_engine.views.view import Chart, Number, Row, Table, View, numbers

_INDEX_MODELS = {"lognormal": "Lognormal", "merton": "Merton jumps", "regimes": "Two regimes"}
# The title of each market, the series that shows it, and its models.
MARKETS: dict[str, tuple[str, str, dict[str, str]]] = {
    "rates": ("Rates", "long_rate", RATE_MODEL_LABELS),
    "inflation": (
        "Inflation",
        "inflation",
        {"mean_reverting": "Mean-reverting", "linked": "Linked to rates"},
    ),
    "equity": ("Equity", "equity", _INDEX_MODELS),
    "property": ("Property", "property", _INDEX_MODELS),
    "credit": (
        "Credit",
        "spread",
        {"spread": "Mean-reverting spread", "lmn": "Longstaff-Mithal-Neis"},
    ),
}
_COMPARED_SCENARIOS = 1024
_LEVELS = {
    "Low, 1 in 200": 0.005,
    "Low, 1 in 20": 0.05,
    "Median": 0.5,
    "High, 1 in 20": 0.95,
    "High, 1 in 200": 0.995,
}


def model_view(study: Study, name: str) -> View:
    """`name` is one of `MARKETS`."""
    (_, series, labels), section = MARKETS[name], getattr(study.market, name)
    fans = outlook(study, "real_world", study.fund.horizon)
    if name in ("equity", "property"):
        loss = percent(yearly_loss(section))
        found = f"once in 200 years, {name} falls {loss} or more behind cash within a year"
    else:
        written = basis_points if name == "credit" else percent
        low, high = (written(fans.at_horizon(series, level)) for level in (0.005, 0.995))
        subject = {"rates": "the 10-year rate", "credit": "the spread of A bonds"}.get(name, name)
        found = f"in year {fans.years}, 99% of the scenarios put {subject} between {low} and {high}"
    return View(
        f"{labels[section.model]}: {found}.",
        charts=[Chart("model-fan", lambda: scenario_fan(fans, series, study.asset_classes), 320)],
        cautions=market_cautions(study),
    )


def alternatives_view(study: Study, name: str) -> View | None:
    """Apart from `model_view`, since it runs every model and no baseline needs it."""
    if name in ("equity", "property"):
        return _index_models(getattr(study.market, name))
    if name == "credit":
        return _credit_quotes(study.market)
    return None if study.market.imported.drives("real_world") else _other_models(study, name)


def _tabled(title: str, header: Sequence[str], rows: list[Row], *notes: str) -> View:
    return View(title, tables=[Table(title, header, rows, key="alternatives")], notes=notes)


def _other_models(study: Study, name: str) -> View:
    (_, series, labels), years, rows = MARKETS[name], study.fund.horizon, []
    count = min(study.simulation.scenarios, _COMPARED_SCENARIOS)
    common: dict[str, object] = {"simulation.scenarios": count, "market.credit.model": "spread"}
    for model, label in labels.items():
        try:
            other = study.with_values(common | {f"market.{name}.model": model})
            fans = outlook(other, "real_world", years)
            values = [fans.at_horizon(series, level) for level in _LEVELS.values()]
        except InputError:  # A model not in use may not suit this curve; its row stays blank.
            values = [math.nan] * len(_LEVELS)
        rows.append(Row((label, *numbers(values, "%", decimals=2))))
    title = f"{SERIES_LABELS[series]} in year {years} under each model"
    return _tabled(title, ("Model", *_LEVELS), rows)


def _index_models(asset: RiskyAsset) -> View:
    odds, rows = {"1 in 20": 0.05, "1 in 200": 0.005, "1 in 1,000": 0.001}, []
    for model, label in _INDEX_MODELS.items():
        variant = asset.model_copy(update={"model": model})
        rows.append(Row((label, *numbers([yearly_loss(variant, p) for p in odds.values()], "%"))))
    jumps, regimes = jump_terms(asset), regime_terms(asset)
    calm, stressed = (percent(math.sqrt(variance)) for variance in regimes.variances)
    return _tabled(
        "One-year loss against cash, for the same premium and volatility",
        ("Model", *odds),
        rows,
        f"Jumps average {percent(jumps.mean)} with a standard deviation of "
        f"{percent(jumps.deviation)}, on a diffusion of {percent(jumps.diffusion)}. Volatility is "
        f"{calm} when calm and {stressed} in stress, {percent(regimes.shares[1], 0)} of the time.",
    )


def _credit_quotes(market: Market) -> View:
    credit = market.credit
    if credit.model == "spread":
        spreads = zip(RATINGS, (rating.spread for rating in credit.ratings()), strict=True)
        rows = [Row((r, *numbers([x.initial, x.long_run, x.volatility], "bp"))) for r, x in spreads]
        header = ("Rating", "Opening", "Long run", "Volatility")
        return _tabled(f"Spreads of {credit.maturity}-year bonds", header, rows)
    quotes = rating_quotes(credit, market.curve)
    prices = zip(RATINGS, quotes.cds, quotes.bond, quotes.default_probability, strict=True)
    bond = f"Bond with a {percent(quotes.coupon, 2)} coupon"
    return _tabled(
        f"Prices at {credit.maturity} years",
        ("Rating", "CDS premium", bond, "Risk-neutral default probability"),
        [Row((rating, Number(cds, "bp"), *numbers(rest, "%"))) for rating, cds, *rest in prices],
        "The coupon is that of a risk-free bond priced at par.",
    )
