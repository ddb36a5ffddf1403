"""The optimiser: before, after, and adopting the result."""

import numpy as np
import streamlit as st

from alm_engine.api.capital import adopt_outcome, optimise
from alm_engine.assets.section import CLASS_LABELS
from alm_engine.capital.optimise import Optimum
from alm_engine.solvency.aggregation import LABELS
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.capital.source import METHOD_LABELS, rule_choice
from alm_engine.units import listed, money, percent
from alm_engine.views.cautions import catastrophe_note
from alm_engine.views.charts.capital import budget_chart, candidates_chart

_KEY = "capital.optimiser"
_CRITERIA = {
    "result": "Most result",
    "result_over_scr": "Result over SCR",
    "least_scr": "Least SCR",
}
_RESULTS = {"economic": "Growth of own funds", "accounts": "Recurring net result"}
_RETENTIONS = {
    "fixed": "Leave as they are",
    "one_line": "Set one line",
    "each_line": "Set each line",
    "common": "One common rate",
}


def show() -> None:
    _inputs()
    study = ui.study()
    optimum = optimise(study)
    result_name = _RESULTS[study.capital.optimiser.result_basis]
    if optimum.conflict:
        ui.answer("**The limits cannot all be met.** The figures below are the nearest miss.")
        ui.warn(optimum.message)
    else:
        ui.answer(_sentence(optimum, result_name))
    ui.headlines(_headlines)
    left, right = st.columns([3, 2])
    with left:
        ui.chart(candidates_chart(optimum, result_name), key="capital-candidates")
    with right:
        ui.chart(budget_chart(optimum.budgets, optimum.after.modules), key="capital-before-after")
    _decisions(study, optimum)
    if study.capital.source == "entered":
        ui.warn("The optimiser works on the plan's modules, not on the amounts typed in.")
    ui.note(catastrophe_note(study.solvency))


def _inputs() -> None:
    with ui.inputs():
        ui.field(f"{_KEY}.criterion", labels=_CRITERIA)
        ui.slider("policy.target_coverage", 1, 3, 0.05)
        ui.field(f"{_KEY}.assets.optimise")
        ui.field(f"{_KEY}.premium.optimise")
        if ui.field(f"{_KEY}.retention.rule", labels=_RETENTIONS) == "one_line":
            _line_choice()
        ui.field(f"{_KEY}.jointly")
        ui.field(f"{_KEY}.budgets", labels=LABELS)
        ui.section(f"{_KEY}.assets", "Asset bounds")
        ui.section(f"{_KEY}.premium", "Premium bounds")
        ui.section(f"{_KEY}.retention", "Retention bounds", skip=("line",))
        with st.expander("More assumptions"):
            ui.field(f"{_KEY}.result_basis", labels=_RESULTS)
            ui.field("capital.budget_key", labels=METHOD_LABELS)
            ui.field("capital.target_bscr")
            rule_choice()


def _line_choice() -> None:
    study, key = ui.study(), f"{_KEY}.retention.line"
    chosen = study.capital.optimiser.retention.line
    options = list(dict.fromkeys(["", *study.liabilities.names, chosen]))
    widget = f"retention-line:{chosen}"
    st.selectbox(
        "Line",
        options,
        options.index(chosen),
        format_func=lambda name: name or "The largest",
        key=widget,
        on_change=lambda: ui.apply({key: st.session_state[widget]}),
    )


def _sentence(optimum: Optimum, result_name: str) -> str:
    before, after = optimum.before, optimum.after
    was, now = percent(before.coverage, 0), percent(after.coverage, 0)
    coverage = (
        f"leaves coverage at **{now}**" if was == now else f"coverage from {was} to **{now}**"
    )
    kept = ui.study().capital.optimiser.budgets
    over = [LABELS[name].lower() for name in optimum.budgets.over_budget if name in kept]
    # Otherwise a best mix that earns less than the plan would read as a mistake.
    why = f" The plan is over budget on {listed(over)} risk." if over else ""
    return (
        f"The best mix found takes the {result_name.lower()} in {optimum.year} from "
        f"{money(before.result)} to **{money(after.result)}**, and {coverage}.{why}"
    )


def _headlines(study: Study) -> list[ui.Headline]:
    optimum = optimise(study)
    before, after = optimum.before, optimum.after
    name = _RESULTS[study.capital.optimiser.result_basis]
    date = f"end of {optimum.year}"
    economic = study.capital.optimiser.result_basis == "economic"
    return [
        ui.Headline(name, after.result, "€m", better="higher", note=f"from {money(before.result)}"),
        ui.Headline(
            "Net result",
            after.net_result,
            "€m",
            better="higher",
            note=f"from {money(before.net_result)}",
            help="As in the plan's accounts, with any gains realised by rearranging the assets.",
        ),
        ui.Headline(
            "SCR", after.scr, "€m", better="lower", note=f"from {money(before.scr)}, {date}"
        ),
        ui.Headline(
            "Coverage",
            after.coverage,
            "%",
            better="higher",
            note=f"from {percent(before.coverage, 0)}, {date}",
            decimals=0,
        ),
        ui.Headline(
            "Growth over SCR" if economic else "Recurring result over SCR",
            after.result_over_scr,
            "%",
            better="higher",
            note=f"from {percent(before.result_over_scr)}",
            help=f"{name} over the SCR. The plan's accounts divide the net result instead.",
        ),
    ]


def _decisions(study: Study, optimum: Optimum) -> None:
    before, after = optimum.before, optimum.after
    ui.heading("What changes")
    ui.apply_button(
        "Adopt this mix",
        lambda: adopt_outcome(study, after),
        key="adopt-optimum",
        done="Adopted. Budgets and bounds now start from the new plan.",
        help="Makes it the company's allocation, premium plan and quota shares on every page.",
        primary=True,
        disabled=bool(optimum.conflict),
    )
    held = (before.weights > 5e-5) | (after.weights > 5e-5)
    ui.table(
        {
            "Asset class": np.array(list(CLASS_LABELS.values()))[held],
            "Before": before.weights[held],
            "After": after.weights[held],
        },
        units={"Before": "%", "After": "%"},
    )
    names = list(study.liabilities.names)
    premium = {"Premium before": before.premium, "Premium after": after.premium}
    retention = {"Retention before": before.retention, "Retention after": after.retention}
    ui.table(
        {"Line": names, **premium, **retention},
        units={**dict.fromkeys(premium, "€m"), **dict.fromkeys(retention, "%")},
    )
    ui.heading("Each line's Shapley share")
    shares = {
        "Of result, before": before.result_shares,
        "Of result, after": after.result_shares,
        "Of BSCR, before": before.capital_shares,
        "Of BSCR, after": after.capital_shares,
    }
    ui.table({"Line": [*names, "Investments"], **shares}, units=dict.fromkeys(shares, "%"))
    reached = f" Limits reached: {listed(optimum.binding)}." if optimum.binding else ""
    ui.note(
        "Shares of result are of the result before tax and before the gains of rearranging the "
        "assets, blank where that is not a profit. "
        f"{optimum.tried:,} candidates were projected on the central plan.{reached}"
    )
