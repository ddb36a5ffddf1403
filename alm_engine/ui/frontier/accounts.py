"""One allocation's accounts, year by year."""

import streamlit as st

from alm_engine.api.fund import fund_accounts
from alm_engine.arrays import Floats
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.views.charts.common import fan_chart
from alm_engine.views.charts.fund import payout_chart

_ITEMS = {
    "technical_result": "Technical result",
    "investment_income": "Investment income",
    "realised_gains": "Realised gains",
    "tax": "Tax",
    "net_result": "Net result",
    "dividend": "Dividend",
    "injection": "Capital injection",
    "market_value": "Assets at market value",
    "book_value": "Assets at book value",
    "provisions": "Technical provisions",
    "liquidity_provision": "Liquidity-risk provision (PRE)",
    "capitalisation_reserve": "Capitalisation reserve",
    "equity": "Equity",
    "target_margin": "Target margin",
    "tax_credit": "Tax credit carried forward",
    "scr": "SCR at the start of the year",
}


def show_accounts(study: Study, weights: Floats) -> None:
    accounts = fund_accounts(study, weights)
    labels = {name: label for name, label in _ITEMS.items() if name in accounts.items}
    years = range(1, study.fund.horizon + 1)
    ui.chart(payout_chart(accounts), key="fund-payout", height=300)

    left, right = st.columns(2)
    with left:
        item = ui.choice("Range of", labels, key="item", default="equity")
    with right:
        paths = {
            "mean": "Mean of the scenarios",
            "median": "Median scenario",
            "worst": "Worst scenario",
        }
        path = ui.choice("Accounts of", paths, key="path")
    title = f"{labels[item]} across the scenarios"
    fan = fan_chart(list(years), accounts.items[item], title=title, y_title="Amount", unit="€m")
    ui.chart(fan, key="fund-range", height=300)

    order = accounts.values.argsort()
    rows = {"mean": order, "median": order[[len(order) // 2]], "worst": order[:1]}[path]
    columns = {
        f"Year {year}": [accounts.items[name][rows, year - 1].mean() / 1e6 for name in labels]
        for year in years
    }
    ui.table(
        {"€m": list(labels.values())} | columns,
        decimals=dict.fromkeys(columns, 1),
        height=35 * (len(labels) + 1) + 12,
    )
