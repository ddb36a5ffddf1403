"""The tabs that show results. Each puts the inputs that only it reads in `sidebar`."""

from functools import partial

from streamlit.delta_generator import DeltaGenerator

from alm_engine.api.life import life_frontier
from alm_engine.life.basis import FUND_LABELS, FUNDS
from alm_engine.life.outlook import adoption
from alm_engine.life.run_off import METHODS
from alm_engine.life.sensitivities import DRIVERS
from alm_engine.ui import kit as ui
from alm_engine.views.charts.life import INDICATORS, MEASURES
from alm_engine.views.life.capital import requirement_view, run_off_view, sensitivity_view
from alm_engine.views.life.outlook import RISKS, SCENARIOS, life_frontier_view, outlook_view
from alm_engine.views.life.simulation import hedge_view, one_year_view, orsa_view
from alm_engine.views.life.value import company_view, value_view


def _holder(sidebar: DeltaGenerator) -> str:
    with sidebar:
        return ui.choice("Show", {x: FUND_LABELS[x] for x in ("total", *FUNDS)}, key="fund")


def show_value(sidebar: DeltaGenerator) -> None:
    ui.show(partial(value_view, holder=_holder(sidebar)))
    ui.Shown(company_view).opening()


def show_requirement(sidebar: DeltaGenerator) -> None:
    ui.show(partial(requirement_view, holder=_holder(sidebar), both_rules=True))


def show_run_off(sidebar: DeltaGenerator) -> None:
    with sidebar:
        ui.field("life.valuation.risk_margin", labels=METHODS)
    ui.show(run_off_view)


def show_outlook(sidebar: DeltaGenerator) -> None:
    with sidebar:
        indicator = ui.choice("Show", {k: x[0] for k, x in INDICATORS.items()}, key="indicator")
        scenario = ui.choice("Scenario of the table", SCENARIOS, key="scenario", buttons=True)
        ui.slider("life.outlook.rates", -0.03, 0.04, 0.0025)
        ui.slider("life.outlook.equity", -0.6, 0, 0.05)
        ui.section("life.outlook", "Adverse scenario")
    ui.show(partial(outlook_view, indicator=indicator, scenario=scenario))


def show_frontier(sidebar: DeltaGenerator) -> None:
    with sidebar:
        risk = ui.choice("Risk", {name: axis.title for name, axis in RISKS.items()}, key="risk")
        ui.section("life.allocations", "Allocations tried")
    ours, point = ui.study(), ui.view("point")
    found = life_frontier(ours)
    clicked = int(point) if point.isdecimal() and int(point) < len(found.value) else None
    shown = ui.Shown(lambda s: life_frontier_view(s, risk, clicked if s is ours else None))
    shown.opening(baseline=False)  # Its figures would be those of another allocation.
    shown.chart("life-frontier", select="point")
    ui.note("Click an allocation to see it.")
    shown.cautions()
    selected = found.best_at_current_risk(risk) if clicked is None else clicked
    label = f"Adopt the {'recommended' if clicked is None else 'selected'} allocation"
    changes = adoption(found.allocation(selected))
    done = "The euro fund now targets this allocation."
    ui.apply_button(label, changes, "life-adopt", done, primary=True, disabled=selected == 0)
    shown.chart("life-allocations", baseline=False)
    shown.chart("life-composition", baseline=False)
    shown.notes()


def show_sensitivities(sidebar: DeltaGenerator) -> None:
    with sidebar:
        driver = ui.choice("Change", {k: x.title for k, x in DRIVERS.items()}, key="driver")
        measure = ui.choice("Measure", {k: x[0] for k, x in MEASURES.items()}, key="measure")
    ui.show(partial(sensitivity_view, driver=driver, measure=measure))


def show_one_year(sidebar: DeltaGenerator) -> None:
    with sidebar:
        ui.field("life.nested.outer")
        ui.field("life.nested.inner")
    ui.show(one_year_view)


def show_orsa(sidebar: DeltaGenerator) -> None:
    with sidebar:
        ui.slider("life.nested.orsa_years", 1, 10, 1, "ORSA horizon")
        ui.field("life.nested.orsa_paths")
    ui.show(orsa_view)


def show_hedge(sidebar: DeltaGenerator) -> None:
    with sidebar:
        ui.field("life.hedge.trades_per_year")
        ui.slider("life.hedge.cost", 0, 0.005, 0.0001)
        ui.section("life.hedge", "Hedging market")
    ui.show(hedge_view)
