"""Where the scenarios take each market, under its model and under the alternatives."""

import math
from collections.abc import Sequence

from alm_engine.api.scenarios import ILLUSTRATIVE_WEIGHTS, copula_losses, outlook
from alm_engine.assets.tail_effect import COPULAS, PATHS
from alm_engine.errors import InputError
from alm_engine.market.credit.pricing import rating_quotes
from alm_engine.market.equity import jump_terms, regime_terms
from alm_engine.market.fans import SERIES_LABELS
from alm_engine.market.pricing import yearly_loss
from alm_engine.market.rates.section import RATE_MODEL_LABELS
from alm_engine.market.scenarios import RATINGS, Measure
from alm_engine.market.section import Market, RiskyAsset
from alm_engine.study.document import Study
from alm_engine.units import basis_points, listed, lower_first, percent
from alm_engine.views.cautions import market_cautions
from alm_engine.views.charts.scenarios import copula_chart, scenario_fan
from alm_engine.views.view import (
    Chart,
    Number,
    Row,
    Table,
    View,
    cost,
    headline,
    number_rows,
    numbers,
)

_INDEX_MODELS = {"lognormal": "Lognormal", "merton": "Merton jumps", "regimes": "Two regimes"}
_INFLATION_MODELS = {"mean_reverting": "Mean-reverting", "linked": "Linked to rates"}
_CREDIT_MODELS = {"spread": "Mean-reverting spread", "lmn": "Longstaff-Mithal-Neis"}
# The title of each market, the series that shows it, and its models.
MARKETS: dict[str, tuple[str, str, dict[str, str]]] = {
    "rates": ("Rates", "long_rate", RATE_MODEL_LABELS),
    "inflation": ("Inflation", "inflation", _INFLATION_MODELS),
    "equity": ("Equity", "equity", _INDEX_MODELS),
    "property": ("Property", "property", _INDEX_MODELS),
    "credit": ("Credit", "spread", _CREDIT_MODELS),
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
    odds = {"1 in 20": 0.05, "1 in 200": 0.005, "1 in 1,000": 0.001}
    variants = [asset.model_copy(update={"model": model}) for model in _INDEX_MODELS]
    losses = [[yearly_loss(variant, p) for p in odds.values()] for variant in variants]
    jumps, regimes = jump_terms(asset), regime_terms(asset)
    calm, stressed = (percent(math.sqrt(variance)) for variance in regimes.variances)
    return _tabled(
        "One-year loss against cash, for the same premium and volatility",
        ("Model", *odds),
        number_rows(_INDEX_MODELS.values(), losses, "%"),
        f"Jumps average {percent(jumps.mean)} with a standard deviation of "
        f"{percent(jumps.deviation)}, on a diffusion of {percent(jumps.diffusion)}. Volatility is "
        f"{calm} when calm and {stressed} in stress, {percent(regimes.shares[1], 0)} of the time.",
    )


def _credit_quotes(market: Market) -> View:
    credit = market.credit
    if credit.model == "spread":
        spreads = [rating.spread for rating in credit.ratings()]
        rows = number_rows(RATINGS, [(x.initial, x.long_run, x.volatility) for x in spreads], "bp")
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


def outlook_view(study: Study, measure: Measure, years: int, series: str) -> View:
    fans = outlook(study, measure, years)
    low, high = (percent(fans.at_horizon("long_rate", p)) for p in (0.05, 0.95))
    labels = {
        "long_rate": (f"10-year rate, year {fans.years}", "Median annual spot rate."),
        "inflation": ("Inflation a year", "Median over the whole horizon."),
        "equity": ("Equity return a year", "Median compound total return, dividends included."),
        "property": ("Property return a year", "Median compound total return, rents included."),
    }
    return View(
        f"The 10-year rate is {percent(fans.quantiles['long_rate'][0, 0])} today. In year "
        f"{fans.years}, nine scenarios in ten put it between {low} and {high}.",
        [
            headline(key, label, (fans.medians[key], fans.errors[key]), "%", hint, decimals=2)
            for key, (label, hint) in labels.items()
        ],
        [Chart("scenario-fan", lambda: scenario_fan(fans, series, study.asset_classes), 380)],
        cautions=market_cautions(study, measure),
    )


def tail_effect_view(study: Study) -> View:
    effect, copula = copula_losses(study), study.market.dependence.copula
    losses = dict(zip(COPULAS, map(percent, effect.loss), strict=True))
    other = "clayton" if copula == "gaussian" else "gaussian"
    subject, cautions = "the company's assets lose", market_cautions(study)
    if not study.has_non_life:
        subject, labels = "an illustrative portfolio loses", study.asset_classes.labels
        held = {lower_first(labels[key]): share for key, share in ILLUSTRATIVE_WEIGHTS if share}
        mix = [f"{percent(share, 0)} {label}" for label, share in held.items()]
        cautions.append(f"The study has no non-life company, so this is for {listed(mix)}.")
    hint = f"One-year 99.5% loss of the allocation's market value, on {PATHS:,} paths."
    return View(
        f"Once in 200 years {subject} {losses[copula]} in a year with the {copula.capitalize()} "
        f"copula, against {losses[other]} with the {other.capitalize()}.",
        [
            cost(key, f"Loss, {key.capitalize()}", loss, "%", hint, error=error)
            for key, loss, error in zip(COPULAS, effect.loss, effect.error, strict=True)
        ],
        [Chart("copulas", lambda: copula_chart(effect), 320)],
        cautions=cautions,
    )
