"""The plan's results as labelled rows, for pages, the command line and reports."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.assets.section import CLASS_LABELS
from alm_engine.nonlife.plan.distribution import BREACHES, Distribution
from alm_engine.nonlife.plan.reform import Reform
from alm_engine.nonlife.plan.results import Projection
from alm_engine.nonlife.plan.reverse import LIMITS, ReverseStress
from alm_engine.nonlife.plan.stresses import Stresses
from alm_engine.section import Unit
from alm_engine.solvency.aggregation import LABELS, SUB_MODULES
from alm_engine.solvency.rules import NOT_COVERED
from alm_engine.solvency.section import Catastrophe, Solvency
from alm_engine.units import basis_points, money, percent


class Row(NamedTuple):
    label: str
    values: Floats  # (year,)
    unit: Unit = "€m"
    total: bool = False
    detail: bool = False  # a part of the row above, before diversification
    errors: Floats | None = None  # standard errors of simulated values
    missing: str = ""  # what a value that is not a number stands for

    def cells(self, amount: Callable[[float], str] = money) -> list[str]:
        """The values as text; `amount` writes those in euros."""
        write = {"%": percent, "bp": basis_points}.get(self.unit, amount)
        texts = [write(value) if np.isfinite(value) else self.missing for value in self.values]
        if self.errors is None:
            return texts
        return [
            f"{text} ± {write(e).rstrip('%')}" for text, e in zip(texts, self.errors, strict=True)
        ]


class Statement(NamedTuple):
    """Rows that are nil in every year are left out, unless they are totals."""

    title: str
    years: Ints
    rows: tuple[Row, ...]


def summary(plan: Projection) -> Statement:
    rows = [
        Row("Gross premium written", plan.underwriting.premium_written, total=True),
        Row("Gross claims paid", plan.underwriting.claims_paid),
        Row("Gross provisions", plan.provisions.gross),
        Row("Net combined ratio", _projected(plan.underwriting.combined_ratio), "%"),
        Row("Net result", _projected(plan.net_result), total=True),
        Row("Dividend", _projected(plan.books.dividend)),
        Row("Return on equity", _projected(plan.return_on_equity), "%"),
        Row("Return on assets", _projected(plan.return_on_assets), "%"),
        Row("Result over SCR", _projected(plan.return_on_scr), "%"),
        Row("Eligible own funds", plan.own_funds, total=True),
        Row("SCR", plan.scr, total=True),
        Row("Surplus", plan.surplus),
        Row("SCR coverage", plan.coverage, "%", total=True),
        Row("MCR", plan.mcr),
        Row("MCR coverage", plan.mcr_coverage, "%"),
    ]
    if plan.own_risks.any():
        rows += [
            Row("ORSA capital", plan.orsa_capital),
            Row("ORSA coverage", plan.orsa_coverage, "%"),
        ]
    return _statement("The plan in brief", plan, rows)


def profit_and_loss(plan: Projection) -> Statement:
    """Charges are negative. The opening year is not projected, so it is left out."""
    technical, income = plan.underwriting, plan.income
    rows = [
        Row("Gross premium written", technical.premium_written),
        Row("Change in unearned premium", technical.premium_earned - technical.premium_written),
        Row("Gross premium earned", technical.premium_earned, total=True),
        Row("Claims paid", -technical.claims_paid),
        Row("Change in provisions", -technical.provisions_change),
        Row("Expenses", -technical.expenses),
        Row("Reinsurance result", technical.result - technical.gross_result),
        Row("Underwriting result", technical.result, total=True),
        Row("Investment income", income.investment_income.sum(axis=-1)),
        Row("Realised gains", income.realised_gains.sum(axis=-1)),
        Row("Property depreciation", -income.depreciation),
        Row("Change in the liquidity provision", -income.liquidity_provision_change),
        Row("Result before tax", income.result_before_tax, total=True),
        Row("Tax", -income.tax),
        Row("To the capitalisation reserve", -income.reserve_transfer),
        Row("Net result", income.net_result, total=True),
        Row("Dividend", -plan.books.dividend),
    ]
    return _statement("Profit and loss", plan, rows, first=1)


def result_by_line(plan: Projection, names: Sequence[str]) -> Statement:
    by_line = np.moveaxis(plan.underwriting.by_line, -1, 0)
    rows = [Row(name, values) for name, values in zip(names, by_line, strict=True)]
    rows.append(Row("All lines", plan.underwriting.result, total=True))
    return _statement("Underwriting result by line, net of reinsurance", plan, rows, first=1)


def statutory_balance_sheet(plan: Projection) -> Statement:
    books, provisions = plan.books, plan.provisions
    assets = [
        *_by_class(books.investments),
        Row("Reinsurers' share of provisions", provisions.ceded),
    ]
    first_day = np.zeros_like(books.equity)
    first_day[:, 0] = plan.first_day_gains
    liabilities = [
        Row("Equity capital and retained results", books.equity),
        Row("Gains on the change of allocation", first_day),
        Row("Capitalisation reserve", books.capitalisation_reserve),
        Row("Unearned premium", provisions.unearned_premium),
        Row("Claims provision", provisions.claims),
        Row("Unexpired and increasing risks", provisions.other),
        Row("Liquidity provision", books.liquidity_provision),
        Row("Tax payable", books.tax_payable),
        Row("Dividend payable", books.dividend),
    ]
    return _balance_sheet("Statutory balance sheet", plan, assets, liabilities)


def economic_balance_sheet(plan: Projection) -> Statement:
    side = plan.liabilities
    assets = [
        *_by_class(plan.exposures.value),
        Row("Reinsurance recoverables", side.recoverables),
        Row("Deferred tax asset", np.maximum(-plan.deferred_tax, 0.0)),
    ]
    liabilities = [
        Row("Basic own funds", plan.basic_own_funds),
        Row("Gross best estimate", side.best_estimate + side.recoverables),
        Row("Risk margin", side.risk_margin),
        Row("Deferred tax liability", np.maximum(plan.deferred_tax, 0.0)),
        Row("Tax payable", plan.books.tax_payable),
        Row("Foreseeable dividend", plan.books.dividend),
    ]
    return _balance_sheet("Economic balance sheet", plan, assets, liabilities)


def capital_requirement(plan: Projection) -> Statement:
    required, eligible = plan.capital.requirement, plan.capital.eligible
    rows = []
    for module, parts in SUB_MODULES.items():
        rows.append(Row(LABELS[module], required.modules[module]))
        rows += [Row(LABELS[name], required.sub_modules[name], detail=True) for name in parts]
    rows += [
        Row("Diversification between modules", required.diversification),
        Row("Basic SCR", required.bscr, total=True),
        Row("Operational", required.operational),
        Row("Deferred tax adjustment", required.tax_adjustment),
        Row("SCR", required.scr, total=True),
    ]
    if plan.own_risks.any():
        rows.append(Row("Own risks after tax", plan.own_risks))
        rows.append(Row("ORSA capital", plan.orsa_capital, total=True))
    rows += [
        Row("MCR", plan.mcr, total=True),
        Row("Eligible own funds", eligible.for_scr, total=True),
        Row("Tier 1", eligible.tier1, detail=True),
        Row("Tier 2", eligible.tier2, detail=True),
        Row("Tier 3", eligible.tier3, detail=True),
    ]
    return _statement("Capital requirement", plan, rows)


def catastrophe_note(solvency: Solvency) -> str:
    """Goes with every SCR: a study that enters no amount inherits the demo company's."""
    entered = solvency.catastrophe
    health = f" and {money(entered.health)} for health" if entered.health else ""
    if not entered.non_life and not health:
        return "Catastrophe risk: no amount is entered, so the SCR has none."
    note = (
        f"Catastrophe risk is entered, not modelled: {money(entered.non_life)} for non-life"
        f"{health} at the opening, then following premium."
    )
    if entered.non_life == Catastrophe().non_life:
        note += " The non-life amount is the illustrative default: enter your own."
    return note


def not_covered(solvency: Solvency) -> list[str]:
    """What the SCR of this study leaves out, so that no reader takes it for a zero."""
    gaps = ["Life business, which has its own page and is not part of this company's SCR."]
    if not solvency.lapse:
        gaps.append("Non-life lapse risk, which is switched off.")
    return [catastrophe_note(solvency), *gaps, *NOT_COVERED]


STATEMENTS = {
    "result": profit_and_loss,
    "statutory": statutory_balance_sheet,
    "economic": economic_balance_sheet,
    "capital": capital_requirement,
}


def breach_probabilities(paths: Distribution) -> Statement:
    rows = []
    for level in (0.5, 0.05, 0.005):
        value, error = paths.quantile(level)
        label = "Median coverage" if level == 0.5 else f"Coverage, 1 year in {1 / level:.0f}"
        rows.append(Row(label, value[1:], "%", total=level == 0.5, errors=error[1:]))
    for limit, label in BREACHES.items():
        value, error = paths.probability(limit)
        rows.append(Row(label, value, "%", errors=error))
        value, error = paths.probability(limit, so_far=True)
        rows.append(Row("At least once by then", value, "%", detail=True, errors=error))
    title = f"Coverage and chance of a breach, over {len(paths.groups):,} scenarios"
    return Statement(title, paths.years[1:], tuple(rows))


def stressed_coverage(result: Stresses) -> Statement:
    rows = [Row("Central plan", result.central.coverage[0], "%", total=True)]
    for name, coverage in zip(result.names, result.stressed.coverage, strict=True):
        rows.append(Row(name, coverage, "%"))
    return Statement("Coverage under stress", result.years, tuple(rows))


def breaking_shocks(result: ReverseStress, limit: str) -> Statement:
    """A shock of zero means that the central plan is already past the limit."""
    sizes, rows = result.to(limit), []
    for scope, size, planned in zip(result.scopes, sizes, result.loss_ratios, strict=True):
        rows.append(Row(scope, np.abs(size), result.shock.unit, missing="never"))
        if result.shock.field == "loss_ratio":
            rows.append(Row("Loss ratio reached", planned + size, "%", detail=True))
    return Statement(
        f"{result.shock.title} that leads to {LIMITS[limit]}", result.years, tuple(rows)
    )


def rule_comparison(reform: Reform) -> Statement:
    def figures(name: str, plan: Projection) -> list[Row]:
        return [
            Row(f"Coverage, {name} rules", plan.coverage[0], "%", total=True),
            Row("Eligible own funds", plan.own_funds[0], detail=True),
            Row("Risk margin", plan.liabilities.risk_margin[0], detail=True),
            Row("Market SCR", plan.capital.requirement.modules["market"][0], detail=True),
            Row("Non-life SCR", plan.capital.requirement.modules["non_life"][0], detail=True),
            Row("SCR", plan.scr[0], detail=True),
            Row("MCR", plan.mcr[0], detail=True),
        ]

    steps = [Row(name, change, "%") for name, change in reform.steps.items()]
    rows = (*figures("2026", reform.before), *steps, *figures("2027", reform.after))
    return Statement("2026 against 2027 rules", reform.before.years, rows)


def _projected(values: Floats) -> Floats:
    return np.where(np.arange(values.shape[-1]) > 0, values, np.nan)


def _by_class(amounts: Floats) -> list[Row]:
    labels = CLASS_LABELS | {"equity": "Shares"}
    return [Row(label, amounts[..., position]) for position, label in enumerate(labels.values())]


def _balance_sheet(
    title: str, plan: Projection, assets: list[Row], liabilities: list[Row]
) -> Statement:
    def total(label: str, rows: list[Row]) -> Row:
        return Row(label, np.sum([row.values[:1] for row in rows], axis=0), total=True)

    rows = [*assets, total("Total assets", assets)]
    return _statement(title, plan, [*rows, *liabilities, total("Total liabilities", liabilities)])


def _statement(title: str, plan: Projection, rows: list[Row], first: int = 0) -> Statement:
    cut = [row._replace(values=row.values[0, first:]) for row in rows]
    # Half a euro hides what rounding leaves in an empty account.
    kept = [r for r in cut if r.total or r.unit == "%" or (np.abs(r.values) > 0.5).any()]
    return Statement(title, plan.years[first:], tuple(kept))
