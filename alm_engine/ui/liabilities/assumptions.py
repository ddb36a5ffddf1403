"""Every assumption of the chosen line, in the order an actuary would go through them."""

import streamlit as st

from alm_engine.ui import kit as ui
from alm_engine.ui.inputs import in_columns
from alm_engine.ui.liabilities.chosen_line import Chosen, size_inputs
from alm_engine.units import money, percent
from alm_engine.views.charts.liabilities import pattern_chart

GROUPS = {
    "Book": "name segment policies book lapse_rate volume_change past_years growth",
    "Premium and expenses": "loading indexation unearned_share claims_basis guarantee_years "
    "expense_ratio claims_handling",
    "Number of claims": "frequency dispersion systematic_volatility frequency_trend "
    "skew skewness stream",
    "Cost of a claim": "severity",
    "Payments and reserves": "opening_reserves past_claims reserve_volatility prudence "
    "pattern reserve_run_off",
    "Claims inflation": "inflation",
    "Reinsurance": "reinsurance",
}
_COLUMNS = 4
_LABELS = {
    "run_off": "Run-off",
    "marine_aviation_transport": "Marine, aviation and transport",
    "fire_property": "Fire and other property damage",
    "credit_suretyship": "Credit and suretyship",
    "miscellaneous": "Miscellaneous financial loss",
    "np_casualty": "Non-proportional casualty",
    "np_marine_aviation_transport": "Non-proportional marine, aviation and transport",
    "np_property": "Non-proportional property",
    "np_health": "Non-proportional health",
    "workers_compensation": "Workers' compensation",
}


def show(chosen: Chosen) -> None:
    line = chosen.line
    with ui.inputs():
        size_inputs(chosen, past_too=True)
        ui.slider("liabilities.correlation", step=0.05)
        ui.field("liabilities.booked_inflation")
    ui.answer(
        f"{ui.text(line.name)} writes **{money(line.premium)}** on {line.policies:,.0f} policies, "
        f"at a loss ratio of **{percent(line.loss_ratio)}** before inflation."
    )
    for position, (title, names) in enumerate(GROUPS.items()):
        fold = st.expander(title, position == 0, key=f"line-group:{title}", on_change="rerun")
        if fold.open:
            with fold:
                _draw([f"{chosen.key}.{name}" for name in names.split()])
    ui.chart(lambda study: pattern_chart(study.liabilities.lines), key="payment-patterns")


def _draw(keys: list[str]) -> None:
    if len(keys) == 1:
        ui.fields(keys[0], columns=_COLUMNS)
    else:
        in_columns(keys, _COLUMNS, _LABELS)
