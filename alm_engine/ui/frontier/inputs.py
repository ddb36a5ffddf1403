"""The sidebar of the frontier's pages, and the button that adopts an allocation."""

from alm_engine.allocation.frontier import Frontier
from alm_engine.arrays import Floats
from alm_engine.assets.opening import adoption
from alm_engine.ui import kit as ui
from alm_engine.views.charts.fund import RISK_AXES


def appetite_slider() -> None:
    measure = ui.study().frontier.risk_measure
    if measure == "default_probability":
        ui.slider("frontier.max_default_probability", 0, 0.1, 0.001)
    elif measure in ("scr", "coverage"):
        ui.slider("frontier.min_coverage", 0, 3, 0.05)
    else:
        ui.slider("frontier.appetite", 0, 0.3, 0.005)


def sidebar() -> None:
    with ui.inputs():
        labels = {name: axis.title for name, axis in RISK_AXES.items()}
        ui.field("frontier.risk_measure", labels=labels)
        appetite_slider()
        ui.slider("market.equity.risk_premium", 0, 0.08, 0.0025, "Equity risk premium")
        ui.slider("market.inflation.long_run", 0, 0.06, 0.0025, "Long-run inflation")
        ui.slider("company.bond_duration", 0, 12, 0.5)
        ui.slider("fund.cost_of_capital", 0, 0.12, 0.005)
        ui.section("frontier", "Classes, bounds and constraints")
        ui.section("company", "Company and current allocation", skip=("bonds",))
        ui.asset_classes()
        ui.section("policy")
        ui.section("fund", "Management rules")
        ui.section("simulation", "Simulation")


def adopt_button(label: str, frontier: Frontier, weights: Floats) -> None:
    company = ui.study().company
    allocation = dict(zip(frontier.asset_classes.names, weights.tolist(), strict=True))
    ui.apply_button(
        label,
        lambda: adoption(company, allocation),
        key="adopt",
        done="Adopted. The solvency and capital pages now use this allocation.",
        primary=True,
        disabled=frontier.position(weights) == frontier.current or ui.previewing(),
    )
