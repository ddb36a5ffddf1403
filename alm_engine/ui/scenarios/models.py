"""The Models tab: each market's model, beside the alternatives."""

import math

from alm_engine.errors import InputError
from alm_engine.market.credit.pricing import rating_quotes
from alm_engine.market.equity import jump_terms, regime_terms
from alm_engine.market.fans import SERIES_LABELS
from alm_engine.market.pricing import yearly_loss
from alm_engine.market.rates.section import RATE_MODEL_LABELS
from alm_engine.market.scenarios import RATINGS
from alm_engine.market.section import RiskyAsset
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios import shared
from alm_engine.ui.scenarios.curve import show_curve_fit
from alm_engine.units import basis_points, percent
from alm_engine.views.charts.scenarios import scenario_fan

_INDEX_MODELS = {"lognormal": "Lognormal", "merton": "Merton jumps", "regimes": "Two regimes"}
# The title of each market, the series that shows it, and its models.
_MARKETS: dict[str, tuple[str, str, dict[str, str]]] = {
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


def show_models() -> None:
    titles = {key: title for key, (title, _, _) in _MARKETS.items()}
    with ui.inputs():
        name = ui.choice("Market", titles, key="market")
        _, series, labels = _MARKETS[name]
        model = ui.field(f"market.{name}.model", labels=labels)
        _parameters(name, model)
    study = ui.study()
    years = study.fund.horizon
    shared.imported_notice("real_world")
    ui.answer(f"**{labels[model]}**: {_consequence(study, name, series)}")
    ui.chart(
        lambda s: scenario_fan(shared.study_fans(s, "real_world", years), series),
        key="model-fan",
        height=320,
    )
    if name == "rates" and model in ("vasicek", "cir"):
        show_curve_fit()
    if name in ("equity", "property"):
        _compare_index_models(getattr(study.market, name))
    elif name == "credit":
        _credit_quotes(study)
    elif not study.market.imported.drives("real_world"):
        _compare_models(study, name)


def _parameters(name: str, model: str) -> None:
    key = f"market.{name}"
    if name == "rates":
        if model != "nelson_siegel":
            ui.field(f"{key}.term_premium")
        ui.fields(f"{key}.{model.removesuffix('_plus_plus')}")
    elif name == "inflation":
        ui.fields(key, skip=() if model == "linked" else ("beta",))
    elif name == "credit":
        rating = ui.choice("Rating", RATINGS, key="rating", default="A").lower()
        ui.fields(f"{key}.{rating}.{'spread' if model == 'spread' else 'intensity'}")
        unused = ("loss_given_default",) * (model == "spread")
        ui.fields(key, skip=(*map(str.lower, RATINGS), *unused))
    else:
        ui.fields(key, skip=("jumps", "regimes"))
        if model != "lognormal":
            ui.fields(f"{key}.{'jumps' if model == 'merton' else 'regimes'}")


def _consequence(study: Study, name: str, series: str) -> str:
    if name in ("equity", "property"):
        loss = percent(yearly_loss(getattr(study.market, name)))
        return f"once in 200 years, {name} falls {loss} or more behind cash within a year."
    fans = shared.study_fans(study, "real_world", study.fund.horizon)
    written = basis_points if name == "credit" else percent
    low, high = (written(fans.at_horizon(series, level)) for level in (0.005, 0.995))
    subject = {"rates": "the 10-year rate", "credit": "the spread of A bonds"}.get(name, name)
    return f"in year {fans.years}, 99% of the scenarios put {subject} between {low} and {high}."


def _compare_models(study: Study, name: str) -> None:
    _, series, labels = _MARKETS[name]
    years, levels = study.fund.horizon, _LEVELS
    count = min(study.simulation.scenarios, _COMPARED_SCENARIOS)
    common: dict[str, object] = {"simulation.scenarios": count, "market.credit.model": "spread"}
    columns: dict[str, list[float]] = {title: [] for title in levels}
    for model in labels:
        try:
            other = study.with_values(common | {f"market.{name}.model": model})
            fans = shared.study_fans(other, "real_world", years)
        except InputError:  # A model not in use may not suit this curve; its row stays blank.
            fans = None
        for title, level in levels.items():
            columns[title].append(fans.at_horizon(series, level) if fans else math.nan)
    ui.heading(f"{SERIES_LABELS[series]} in year {years} under each model")
    units: dict[str, Unit] = dict.fromkeys(levels, "%")
    ui.table({"Model": list(labels.values()), **columns}, units, dict.fromkeys(levels, 2))


def _compare_index_models(asset: RiskyAsset) -> None:
    variants = [asset.model_copy(update={"model": model}) for model in _INDEX_MODELS]
    odds = {"1 in 20": 0.05, "1 in 200": 0.005, "1 in 1,000": 0.001}
    losses = {title: [yearly_loss(one, level) for one in variants] for title, level in odds.items()}
    ui.heading("One-year loss against cash, for the same premium and volatility")
    ui.table({"Model": list(_INDEX_MODELS.values()), **losses}, dict.fromkeys(odds, "%"))
    jumps, regimes = jump_terms(asset), regime_terms(asset)
    calm, stressed = (percent(math.sqrt(variance)) for variance in regimes.variances)
    ui.note(
        f"Jumps average {percent(jumps.mean)} with a standard deviation of "
        f"{percent(jumps.deviation)}, on a diffusion of {percent(jumps.diffusion)}. Volatility is "
        f"{calm} when calm and {stressed} in stress, {percent(regimes.shares[1], 0)} of the time."
    )


def _credit_quotes(study: Study) -> None:
    credit = study.market.credit
    if credit.model == "spread":
        spreads = [rating.spread for rating in credit.ratings()]
        keys = {"Opening": "initial", "Long run": "long_run", "Volatility": "volatility"}
        columns = {title: [getattr(one, key) for one in spreads] for title, key in keys.items()}
        ui.heading(f"Spreads of {credit.maturity}-year bonds")
        ui.table({"Rating": RATINGS, **columns}, dict.fromkeys(keys, "bp"))
        return
    quotes = rating_quotes(credit, study.market.curve)
    ui.heading(f"Prices at {credit.maturity} years")
    price = f"Bond with a {percent(quotes.coupon, 2)} coupon"
    ui.table(
        {
            "Rating": RATINGS,
            "CDS premium": quotes.cds,
            price: quotes.bond,
            "Risk-neutral default probability": quotes.default_probability,
        },
        {"CDS premium": "bp", price: "%", "Risk-neutral default probability": "%"},
    )
    ui.note("The coupon is that of a risk-free bond priced at par.")
