"""The Models tab: each market's model, beside the alternatives."""

from alm_engine.market.scenarios import RATINGS
from alm_engine.ui import kit as ui
from alm_engine.ui.scenarios.curve import show_curve_fit
from alm_engine.views.scenario_models import MARKETS, alternatives_view, model_view


def show_models() -> None:
    with ui.inputs():
        name = ui.choice("Market", {key: market[0] for key, market in MARKETS.items()}, "market")
        _parameters(name, ui.field(f"market.{name}.model", labels=MARKETS[name][2]))
    ui.show(lambda study: model_view(study, name))
    if name == "rates":
        show_curve_fit()
    if alternatives := alternatives_view(ui.study(), name):
        shown = ui.Shown(alternatives)
        shown.table("alternatives")
        shown.notes()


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
