"""The plan's accounts, as tables with a column for each year.

A row's key is its name in the JSON of `alm plan --accounts`, and never changes. To word a row
otherwise, give it a `label`.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.classes import AssetClasses
from alm_engine.nonlife.plan.results import Projection
from alm_engine.section import Unit
from alm_engine.solvency.aggregation import LABELS, SUB_MODULES
from alm_engine.solvency.rules import NOT_COVERED
from alm_engine.solvency.section import Solvency
from alm_engine.views.cautions import catastrophe_note
from alm_engine.views.view import Number, Row, Style, Table, numbers

# Any other class goes by its own key, and any other risk by its key written as words.
_CLASS_KEYS = {
    "bonds": "Government bonds",
    "linkers": "Linkers",
    "equity": "Shares",
    "property": "Property",
    "corporate": "Corporate A",
    "corporate_bbb": "Corporate BBB",
    "high_yield": "High yield",
    "cash": "Cash",
}
_RISK_KEYS = {
    "non_life": "Non-life",
    "interest": "Interest rate",
    "default_type1": "Reinsurers and banks",
    "default_type2": "Receivables",
    "health_premium_reserve": "Health premium and reserve",
    "health_slt": "Health similar to life",
    "premium_reserve": "Premium and reserve",
    "non_life_catastrophe": "Non-life catastrophe",
    "non_life_lapse": "Non-life lapse",
    "life_expense": "Life expenses",
}


def row(
    key: str,
    values: Floats,
    unit: Unit = "€m",
    style: Style = "",
    *,
    label: str = "",
    errors: Floats | None = None,
    missing: str = "",
) -> Row:
    """`values` are (year,), or (1, year). `missing` stands for one that is not a number."""
    cells = numbers(np.ravel(values), unit, errors)
    return Row([label or key, *(x if np.isfinite(x.value) else missing for x in cells)], style, key)


def by_year(key: str, title: str, years: Ints, rows: Sequence[Row]) -> Table:
    return Table(title, ["", *map(str, years)], rows, key=key, statement=True)


def summary(plan: Projection) -> Table:
    rows = [
        row("Gross premium written", plan.underwriting.premium_written, style="total"),
        row("Gross claims paid", plan.underwriting.claims_paid),
        row("Gross provisions", plan.provisions.gross),
        row("Net combined ratio", _projected(plan.underwriting.combined_ratio), "%"),
        row("Net result", _projected(plan.net_result), style="total"),
        row("Dividend", _projected(plan.books.dividend)),
        row("Capital injection", plan.books.injection),
        row("Return on equity", _projected(plan.return_on_equity), "%"),
        row("Return on assets", _projected(plan.return_on_assets), "%"),
        row("Result over SCR", _projected(plan.return_on_scr), "%"),
        row("Eligible own funds", plan.own_funds, style="total"),
        row("SCR", plan.scr, style="total"),
        row("Surplus", plan.surplus),
        row("SCR coverage", plan.coverage, "%", style="total"),
        row("MCR", plan.mcr),
        row("MCR coverage", plan.mcr_coverage, "%"),
    ]
    if plan.own_risks.any():
        rows.append(row("ORSA capital", plan.orsa_capital))
        rows.append(row("ORSA coverage", plan.orsa_coverage, "%"))
    return _of_plan("summary", "The plan in brief", plan, rows)


def profit_and_loss(plan: Projection) -> Table:
    """Charges are negative. The opening year is not projected, so it is left out."""
    technical, income = plan.underwriting, plan.income
    rows = [
        row("Gross premium written", technical.premium_written),
        row("Change in unearned premium", technical.premium_earned - technical.premium_written),
        row("Gross premium earned", technical.premium_earned, style="total"),
        row("Claims paid", -technical.claims_paid),
        row("Change in provisions", -technical.provisions_change),
        row("Expenses", -technical.expenses),
        row("Reinsurance result", technical.result - technical.gross_result),
        row("Underwriting result", technical.result, style="total"),
        row("Investment income", income.investment_income.sum(axis=-1)),
        row("Realised gains", income.realised_gains.sum(axis=-1)),
        row("Property depreciation", -income.depreciation),
        row("Change in the liquidity provision", -income.liquidity_provision_change),
        row("Result before tax", income.result_before_tax, style="total"),
        row("Tax", -income.tax),
        row("To the capitalisation reserve", -income.reserve_transfer),
        row("Net result", income.net_result, style="total"),
        row("Dividend", -plan.books.dividend),
        row("Capital injection", plan.books.injection),
    ]
    return _of_plan("result", "Profit and loss", plan, rows, first=1)


def result_by_line(plan: Projection, names: Sequence[str]) -> Table:
    by_line = np.moveaxis(plan.underwriting.by_line, -1, 0)
    rows = [row(name, values) for name, values in zip(names, by_line, strict=True)]
    rows.append(row("All lines", plan.underwriting.result, style="total"))
    return _of_plan("lines", "Underwriting result by line, net of reinsurance", plan, rows, first=1)


def statutory_balance_sheet(plan: Projection, classes: AssetClasses) -> Table:
    books, provisions = plan.books, plan.provisions
    assets = _by_class(classes, books.investments)
    assets.append(row("Reinsurers' share of provisions", provisions.ceded))
    first_day = np.zeros_like(books.equity)
    first_day[:, 0] = plan.first_day_gains
    liabilities = [
        row("Equity capital and retained results", books.equity),
        row("Gains on the change of allocation", first_day),
        row("Capitalisation reserve", books.capitalisation_reserve),
        row("Unearned premium", provisions.unearned_premium),
        row("Claims provision", provisions.claims),
        row("Unexpired and increasing risks", provisions.other),
        row("Liquidity provision", books.liquidity_provision),
        row("Tax payable", books.tax_payable),
        row("Dividend payable", books.dividend),
    ]
    return _balance_sheet("statutory", "Statutory balance sheet", plan, assets, liabilities)


def economic_balance_sheet(plan: Projection, classes: AssetClasses) -> Table:
    side = plan.liabilities
    assets = [
        *_by_class(classes, plan.exposures.value),
        row("Reinsurance recoverables", side.recoverables),
        row("Deferred tax asset", np.maximum(-plan.deferred_tax, 0.0)),
    ]
    liabilities = [
        row("Basic own funds", plan.basic_own_funds),
        row("Gross best estimate", side.best_estimate + side.recoverables),
        row("Risk margin", side.risk_margin),
        row("Deferred tax liability", np.maximum(plan.deferred_tax, 0.0)),
        row("Tax payable", plan.books.tax_payable),
        row("Foreseeable dividend", plan.books.dividend),
    ]
    return _balance_sheet("economic", "Economic balance sheet", plan, assets, liabilities)


def capital_requirement(plan: Projection) -> Table:
    required, eligible = plan.capital.requirement, plan.capital.eligible
    rows = []
    for module, parts in SUB_MODULES.items():
        rows.append(_risk(module, required.modules[module]))
        rows += [_risk(name, required.sub_modules[name], "detail") for name in parts]
    rows += [
        row("Diversification between modules", required.diversification),
        row("Basic SCR", required.bscr, style="total"),
        row("Operational", required.operational),
        row("Deferred tax adjustment", required.tax_adjustment),
        row("SCR", required.scr, style="total"),
    ]
    if plan.own_risks.any():
        rows.append(row("Own risks after tax", plan.own_risks))
        rows.append(row("ORSA capital", plan.orsa_capital, style="total"))
    rows += [
        row("MCR", plan.mcr, style="total"),
        row("Eligible own funds", eligible.for_scr, style="total"),
        row("Tier 1", eligible.tier1, style="detail"),
        row("Tier 2", eligible.tier2, style="detail"),
        row("Tier 3", eligible.tier3, style="detail"),
    ]
    return _of_plan("capital", "Capital requirement", plan, rows)


def not_covered(solvency: Solvency) -> list[str]:
    """What the SCR of this study leaves out, so that no reader takes it for a zero."""
    gaps = ["Life business, which has its own page and is not part of this company's SCR."]
    if not solvency.lapse:
        gaps.append("Non-life lapse risk, which is switched off.")
    return [catastrophe_note(solvency), *gaps, *NOT_COVERED]


def _projected(values: Floats) -> Floats:
    return np.where(np.arange(values.shape[-1]) > 0, values, np.nan)


def _risk(name: str, values: Floats, style: Style = "") -> Row:
    key = _RISK_KEYS.get(name, name.replace("_", " ").capitalize())
    return row(key, values, style=style, label=LABELS[name])


def _by_class(classes: AssetClasses, amounts: Floats) -> list[Row]:
    """On a balance sheet, "Equity" would read as the company's own."""
    renamed = {"Equity": "Shares"}
    return [
        row(_CLASS_KEYS.get(key, key), amounts[..., position], label=renamed.get(label, label))
        for position, (key, label) in enumerate(classes.labels.items())
    ]


def _balance_sheet(
    key: str, title: str, plan: Projection, assets: list[Row], liabilities: list[Row]
) -> Table:
    def with_total(name: str, rows: list[Row]) -> list[Row]:
        return [*rows, row(name, np.sum(list(map(values_of, rows)), axis=0), style="total")]

    rows = with_total("Total assets", assets) + with_total("Total liabilities", liabilities)
    return _of_plan(key, title, plan, rows)


def values_of(shown: Row) -> list[float]:
    return [cell.value if isinstance(cell, Number) else np.nan for cell in shown.cells[1:]]


def _of_plan(key: str, title: str, plan: Projection, rows: list[Row], first: int = 0) -> Table:
    """Amounts that are nil in every year are left out, unless they are totals."""

    def is_nil(cell: Any) -> bool:
        # Half a euro hides what rounding leaves in an empty account.
        return not isinstance(cell, Number) or (cell.unit == "€m" and abs(cell.value) <= 0.5)

    cut = [each._replace(cells=[each.cells[0], *each.cells[1 + first :]]) for each in rows]
    kept = [each for each in cut if each.style == "total" or not all(map(is_nil, each.cells))]
    return by_year(key, title, plan.years[first:], kept)
