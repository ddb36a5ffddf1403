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
from alm_engine.solvency.section import Solvency
from alm_engine.units import basis_points, money, percent
from alm_engine.views.cautions import catastrophe_note


class StatementRow(NamedTuple):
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
    rows: tuple[StatementRow, ...]


def summary(plan: Projection) -> Statement:
    rows = [
        StatementRow("Gross premium written", plan.underwriting.premium_written, total=True),
        StatementRow("Gross claims paid", plan.underwriting.claims_paid),
        StatementRow("Gross provisions", plan.provisions.gross),
        StatementRow("Net combined ratio", _projected(plan.underwriting.combined_ratio), "%"),
        StatementRow("Net result", _projected(plan.net_result), total=True),
        StatementRow("Dividend", _projected(plan.books.dividend)),
        StatementRow("Return on equity", _projected(plan.return_on_equity), "%"),
        StatementRow("Return on assets", _projected(plan.return_on_assets), "%"),
        StatementRow("Result over SCR", _projected(plan.return_on_scr), "%"),
        StatementRow("Eligible own funds", plan.own_funds, total=True),
        StatementRow("SCR", plan.scr, total=True),
        StatementRow("Surplus", plan.surplus),
        StatementRow("SCR coverage", plan.coverage, "%", total=True),
        StatementRow("MCR", plan.mcr),
        StatementRow("MCR coverage", plan.mcr_coverage, "%"),
    ]
    if plan.own_risks.any():
        rows += [
            StatementRow("ORSA capital", plan.orsa_capital),
            StatementRow("ORSA coverage", plan.orsa_coverage, "%"),
        ]
    return _statement("The plan in brief", plan, rows)


def profit_and_loss(plan: Projection) -> Statement:
    """Charges are negative. The opening year is not projected, so it is left out."""
    technical, income = plan.underwriting, plan.income
    rows = [
        StatementRow("Gross premium written", technical.premium_written),
        StatementRow(
            "Change in unearned premium", technical.premium_earned - technical.premium_written
        ),
        StatementRow("Gross premium earned", technical.premium_earned, total=True),
        StatementRow("Claims paid", -technical.claims_paid),
        StatementRow("Change in provisions", -technical.provisions_change),
        StatementRow("Expenses", -technical.expenses),
        StatementRow("Reinsurance result", technical.result - technical.gross_result),
        StatementRow("Underwriting result", technical.result, total=True),
        StatementRow("Investment income", income.investment_income.sum(axis=-1)),
        StatementRow("Realised gains", income.realised_gains.sum(axis=-1)),
        StatementRow("Property depreciation", -income.depreciation),
        StatementRow("Change in the liquidity provision", -income.liquidity_provision_change),
        StatementRow("Result before tax", income.result_before_tax, total=True),
        StatementRow("Tax", -income.tax),
        StatementRow("To the capitalisation reserve", -income.reserve_transfer),
        StatementRow("Net result", income.net_result, total=True),
        StatementRow("Dividend", -plan.books.dividend),
    ]
    return _statement("Profit and loss", plan, rows, first=1)


def result_by_line(plan: Projection, names: Sequence[str]) -> Statement:
    by_line = np.moveaxis(plan.underwriting.by_line, -1, 0)
    rows = [StatementRow(name, values) for name, values in zip(names, by_line, strict=True)]
    rows.append(StatementRow("All lines", plan.underwriting.result, total=True))
    return _statement("Underwriting result by line, net of reinsurance", plan, rows, first=1)


def statutory_balance_sheet(plan: Projection) -> Statement:
    books, provisions = plan.books, plan.provisions
    assets = [
        *_by_class(books.investments),
        StatementRow("Reinsurers' share of provisions", provisions.ceded),
    ]
    first_day = np.zeros_like(books.equity)
    first_day[:, 0] = plan.first_day_gains
    liabilities = [
        StatementRow("Equity capital and retained results", books.equity),
        StatementRow("Gains on the change of allocation", first_day),
        StatementRow("Capitalisation reserve", books.capitalisation_reserve),
        StatementRow("Unearned premium", provisions.unearned_premium),
        StatementRow("Claims provision", provisions.claims),
        StatementRow("Unexpired and increasing risks", provisions.other),
        StatementRow("Liquidity provision", books.liquidity_provision),
        StatementRow("Tax payable", books.tax_payable),
        StatementRow("Dividend payable", books.dividend),
    ]
    return _balance_sheet("Statutory balance sheet", plan, assets, liabilities)


def economic_balance_sheet(plan: Projection) -> Statement:
    side = plan.liabilities
    assets = [
        *_by_class(plan.exposures.value),
        StatementRow("Reinsurance recoverables", side.recoverables),
        StatementRow("Deferred tax asset", np.maximum(-plan.deferred_tax, 0.0)),
    ]
    liabilities = [
        StatementRow("Basic own funds", plan.basic_own_funds),
        StatementRow("Gross best estimate", side.best_estimate + side.recoverables),
        StatementRow("Risk margin", side.risk_margin),
        StatementRow("Deferred tax liability", np.maximum(plan.deferred_tax, 0.0)),
        StatementRow("Tax payable", plan.books.tax_payable),
        StatementRow("Foreseeable dividend", plan.books.dividend),
    ]
    return _balance_sheet("Economic balance sheet", plan, assets, liabilities)


def capital_requirement(plan: Projection) -> Statement:
    required, eligible = plan.capital.requirement, plan.capital.eligible
    rows = []
    for module, parts in SUB_MODULES.items():
        rows.append(StatementRow(LABELS[module], required.modules[module]))
        rows += [
            StatementRow(LABELS[name], required.sub_modules[name], detail=True) for name in parts
        ]
    rows += [
        StatementRow("Diversification between modules", required.diversification),
        StatementRow("Basic SCR", required.bscr, total=True),
        StatementRow("Operational", required.operational),
        StatementRow("Deferred tax adjustment", required.tax_adjustment),
        StatementRow("SCR", required.scr, total=True),
    ]
    if plan.own_risks.any():
        rows.append(StatementRow("Own risks after tax", plan.own_risks))
        rows.append(StatementRow("ORSA capital", plan.orsa_capital, total=True))
    rows += [
        StatementRow("MCR", plan.mcr, total=True),
        StatementRow("Eligible own funds", eligible.for_scr, total=True),
        StatementRow("Tier 1", eligible.tier1, detail=True),
        StatementRow("Tier 2", eligible.tier2, detail=True),
        StatementRow("Tier 3", eligible.tier3, detail=True),
    ]
    return _statement("Capital requirement", plan, rows)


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
        rows.append(StatementRow(label, value[1:], "%", total=level == 0.5, errors=error[1:]))
    for limit, label in BREACHES.items():
        value, error = paths.probability(limit)
        rows.append(StatementRow(label, value, "%", errors=error))
        value, error = paths.probability(limit, so_far=True)
        rows.append(StatementRow("At least once by then", value, "%", detail=True, errors=error))
    title = f"Coverage and chance of a breach, over {len(paths.groups):,} scenarios"
    return Statement(title, paths.years[1:], tuple(rows))


def stressed_coverage(result: Stresses) -> Statement:
    rows = [StatementRow("Central plan", result.central.coverage[0], "%", total=True)]
    for name, coverage in zip(result.names, result.stressed.coverage, strict=True):
        rows.append(StatementRow(name, coverage, "%"))
    return Statement("Coverage under stress", result.years, tuple(rows))


def breaking_shocks(result: ReverseStress, limit: str) -> Statement:
    """A shock of zero means that the central plan is already past the limit."""
    sizes, rows = result.to(limit), []
    for scope, size, planned in zip(result.scopes, sizes, result.loss_ratios, strict=True):
        rows.append(StatementRow(scope, np.abs(size), result.shock.unit, missing="never"))
        if result.shock.field == "loss_ratio":
            rows.append(StatementRow("Loss ratio reached", planned + size, "%", detail=True))
    return Statement(
        f"{result.shock.title} that leads to {LIMITS[limit]}", result.years, tuple(rows)
    )


def rule_comparison(reform: Reform) -> Statement:
    def figures(name: str, plan: Projection) -> list[StatementRow]:
        return [
            StatementRow(f"Coverage, {name} rules", plan.coverage[0], "%", total=True),
            StatementRow("Eligible own funds", plan.own_funds[0], detail=True),
            StatementRow("Risk margin", plan.liabilities.risk_margin[0], detail=True),
            StatementRow("Market SCR", plan.capital.requirement.modules["market"][0], detail=True),
            StatementRow(
                "Non-life SCR", plan.capital.requirement.modules["non_life"][0], detail=True
            ),
            StatementRow("SCR", plan.scr[0], detail=True),
            StatementRow("MCR", plan.mcr[0], detail=True),
        ]

    steps = [StatementRow(name, change, "%") for name, change in reform.steps.items()]
    rows = (*figures("2026", reform.before), *steps, *figures("2027", reform.after))
    return Statement("2026 against 2027 rules", reform.before.years, rows)


def _projected(values: Floats) -> Floats:
    return np.where(np.arange(values.shape[-1]) > 0, values, np.nan)


def _by_class(amounts: Floats) -> list[StatementRow]:
    labels = CLASS_LABELS | {"equity": "Shares"}
    return [
        StatementRow(label, amounts[..., position])
        for position, label in enumerate(labels.values())
    ]


def _balance_sheet(
    title: str, plan: Projection, assets: list[StatementRow], liabilities: list[StatementRow]
) -> Statement:
    def total(label: str, rows: list[StatementRow]) -> StatementRow:
        return StatementRow(label, np.sum([row.values[:1] for row in rows], axis=0), total=True)

    rows = [*assets, total("Total assets", assets)]
    return _statement(title, plan, [*rows, *liabilities, total("Total liabilities", liabilities)])


def _statement(title: str, plan: Projection, rows: list[StatementRow], first: int = 0) -> Statement:
    cut = [row._replace(values=row.values[0, first:]) for row in rows]
    # Half a euro hides what rounding leaves in an empty account.
    kept = [r for r in cut if r.total or r.unit == "%" or (np.abs(r.values) > 0.5).any()]
    return Statement(title, plan.years[first:], tuple(kept))
