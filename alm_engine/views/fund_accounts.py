"""One allocation's accounts, year by year."""

from functools import partial

from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses
from alm_engine.nonlife.evaluate import FundAccounts
from alm_engine.views.charts.common import fan_chart
from alm_engine.views.charts.fund import payout_chart
from alm_engine.views.frontier import mix_in_words
from alm_engine.views.view import Chart, Table, View, number_rows

PATHS = {"mean": "Mean of the scenarios", "median": "Median scenario", "worst": "Worst scenario"}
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


def item_labels(accounts: FundAccounts) -> dict[str, str]:
    return {name: label for name, label in _ITEMS.items() if name in accounts.items}


def fund_accounts_view(
    accounts: FundAccounts, name: str, classes: AssetClasses, weights: Floats, item: str, path: str
) -> View:
    """Of the allocation called `name`: the range of one `item`, and all items on one of `PATHS`."""
    order, spread = accounts.values.argsort(), accounts.items[item]
    paths = {"mean": order, "median": order[[len(order) // 2]], "worst": order[:1]}[path]
    years = range(1, spread.shape[1] + 1)
    labels = item_labels(accounts)
    means = [accounts.items[key][paths].mean(axis=0) for key in labels]
    rows = number_rows(labels.values(), means, "€m", 1)
    title = f"{_ITEMS[item]} across the scenarios"
    fan = partial(fan_chart, list(years), spread, title=title, y_title="Amount", unit="€m")
    header = ["", *(f"Year {year}" for year in years)]
    return View(
        f"{name}: {mix_in_words(classes, weights)}",
        charts=[
            Chart("fund-payout", partial(payout_chart, accounts), 300),
            Chart("fund-range", fan, 300),
        ],
        tables=[Table(PATHS[path], header, rows, key="fund-accounts")],
    )
