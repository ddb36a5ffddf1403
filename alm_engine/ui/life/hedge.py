"""The cost of hedging the death floor."""

from alm_engine.api.life import hedge_cost
from alm_engine.compute import estimates
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.life.shared import Sidebar
from alm_engine.units import money
from alm_engine.views.charts.common import histogram


def show_hedge(sidebar: Sidebar) -> None:
    with sidebar:
        ui.field("life.hedge.trades_per_year")
        ui.slider("life.hedge.cost", 0, 0.005, 0.0001)
        ui.section("life.hedge", "Hedging market")
    study = ui.study()
    found = hedge_cost(study)
    if not found.accounts:
        ui.answer(
            "There is **no floor to hedge**: no model point holds units that one would cover."
        )
        return
    verb = "would cost" if study.life.product.floor == "none" else "costs"
    ui.answer(
        f"A floor on {study.life.hedge.years} years of deaths {verb} **{money(found.price)}**. "
        f"Hedging it adds {money(float(found.extra_cost.mean()))} on average, and "
        f"**{money(found.worst(found.extra_cost))}** one time in 200."
    )
    ui.headlines(_headlines)
    ui.chart(
        lambda s: histogram(
            hedge_cost(s).extra_cost,
            title="Cost of the hedge beyond the Black-Scholes price",
            x_title="Hedging error and transaction costs",
            unit="€m" if found.price >= 1e6 else "€",
        ),
        key="life-hedge",
    )
    ui.note(
        f"Today's floors on {money(found.accounts)} of units, in the Black-Scholes market set in "
        "the sidebar, with no ratchet and no future premium or switch into units."
    )


def _headlines(study: Study) -> list[ui.Headline]:
    found = hedge_cost(study)
    costs = estimates.mean(found.transaction_costs)
    amounts = {
        "Hedging error, s.d.": float(found.hedging_error.std()),
        "1 in 200, hedged": found.worst(found.extra_cost),
        "1 in 200, unhedged": found.worst(found.unhedged),
    }
    return [
        ui.Headline("Black-Scholes price", found.price, "€m", better="lower"),
        ui.Headline(
            "Transaction costs", float(costs.value), "€m", error=float(costs.error), better="lower"
        ),
        *(ui.Headline(name, amount, "€m", better="lower") for name, amount in amounts.items()),
    ]
