"""The study's assumptions as tables, and what its figures leave out."""

from collections.abc import Collection, Iterator
from typing import Any

from alm_engine import __version__
from alm_engine.allocation.measures import Risk
from alm_engine.reports.parts import Part
from alm_engine.section import Section
from alm_engine.solvency.rules import NOT_COVERED, rule_set
from alm_engine.study.document import Study
from alm_engine.study.fields import Field, declared, describe
from alm_engine.views.statements import not_covered
from alm_engine.views.view import Given, Row, Table

# Imported scenarios are stored as one long text, which means nothing to a reader.
_LONGEST_TEXT = 2000
_MAX_ROWS = 1000
_SECTIONS: dict[Part, tuple[str, ...]] = {
    "non_life": ("liabilities", "policy", "fund", "frontier", "plan", "capital"),
    "life": ("life",),
    "allocation": ("portfolio",),
}
_MARKET = {
    "market.curve.name": "Risk-free curve",
    "market.curve.shift": "Shift of the curve",
    "market.rates.model": "Interest-rate model",
    "market.inflation.long_run": "Long-run inflation",
    "market.equity.volatility": "Equity volatility",
    "market.property.volatility": "Property volatility",
}
_MAIN: dict[Part, dict[str, str]] = {
    "non_life": _MARKET
    | {
        "market.equity.risk_premium": "Equity risk premium",
        "market.property.risk_premium": "Property risk premium",
        "company.equity": "Statutory equity",
        "company.bond_duration": "Bond duration",
        "company.tax_rate": "Tax rate",
        "fund.horizon": "Horizon of the frontier",
        "fund.cost_of_capital": "Cost of capital",
        "frontier.step": "Step between allocations",
        "policy.target_coverage": "Target coverage",
        "policy.dividends": "Dividend rule",
        "policy.payout": "Dividend payout",
        "solvency.catastrophe.non_life": "Catastrophe charge, as entered",
    },
    "life": _MARKET
    | {
        "life.horizon": "Life horizon",
        "life.accounts.equity": "Life company's equity",
        "life.product.profit_share": "Profit share",
        "life.mortality.factor": "Mortality, against the tables",
    },
    "allocation": {
        "portfolio.source": "Source of asset-only returns",
        "portfolio.period": "Period of those returns",
        "portfolio.measure": "Asset-only risk measure",
        "portfolio.turnover": "Turnover limit",
        "portfolio.step": "Step between portfolios",
    },
}


def facts(study: Study) -> list[tuple[str, Given]]:
    return [
        ("Valuation date", Given(study.market.valuation_date)),
        ("Rule set", Given(rule_set(study.solvency.rules).title)),
        ("Scenarios", Given(study.simulation.scenarios, "count")),
        ("Seed", Given(str(study.simulation.seed))),  # an identifier, so no thousands separator
        ("Engine version", Given(__version__)),
    ]


def main_assumptions(study: Study, parts: Collection[Part]) -> Table:
    labels = {key: label for part in parts for key, label in _MAIN[part].items()}
    rows = []
    for key, label in labels.items():
        field, value = describe(study, key), study.value(key)
        if key == "portfolio.measure":
            value = Risk(value, study.portfolio.confidence).label
        elif key == "market.rates.model" and hasattr(study.market.rates, value):
            value = describe(study, f"market.rates.{value}").title
        elif field.options:
            value = value.replace("_", " ")
        rows.append(Row([label, Given(value, field.unit)]))
    if "non_life" in parts:
        rows += [
            Row([f"Loss ratio, {line.name}", Given(round(line.loss_ratio, 3), "%")])
            for line in study.liabilities.lines
        ]
    return Table("Main assumptions", ["Assumption", "Value"], rows, key="main")


def limits(study: Study, parts: Collection[Part]) -> list[str]:
    """What the standard formula of this study leaves out, or takes on trust."""
    gaps = not_covered(study.solvency) if "non_life" in parts else list(NOT_COVERED)
    if rule_set(study.solvency.rules).unconfirmed:
        gaps.append(
            "Some parameters of the rule set are not confirmed against the official text; the "
            "manual's page on the standard formula lists them."
        )
    return gaps


def all_assumptions(study: Study, parts: Collection[Part]) -> tuple[Table, list[Table]]:
    """One row for each value, and a table of its own for each list of plain records."""
    skipped = {"name", "notes", "origin"}
    skipped |= {name for part, names in _SECTIONS.items() if part not in parts for name in names}
    found = [
        item
        for name, value in study
        if name not in skipped
        for item in _listed(value, describe(study, name), name, ())
    ]
    rows = [item for item in found if isinstance(item, Row)]
    table = Table("All assumptions", ["Section", "Assumption", "Key", "Value"], rows, key="all")
    return table, [item for item in found if isinstance(item, Table)]


def _listed(value: Any, field: Field, key: str, path: tuple[str, ...]) -> Iterator[Row | Table]:
    here = (*path, field.title)
    first = value[0] if isinstance(value, tuple) and value else None
    if isinstance(value, Section):
        yield from _fields(value, field, key, here)
    elif isinstance(first, Section) and _is_plain(first):
        yield _records(value, key, " › ".join(here))
    elif isinstance(first, Section):
        for position, item in enumerate(value):
            name = getattr(item, "name", "") or f"{field.title} {position + 1}"
            yield from _fields(item, field, f"{key}.{position}", (*path, name))
    elif isinstance(first, tuple) and len(value) <= _MAX_ROWS:
        for position, entries in enumerate(value):
            title = f"{field.title}, row {position + 1}"
            yield Row([" › ".join(path), title, f"{key}.{position}", Given(entries, field.unit)])
    else:
        if isinstance(value, str | bytes) and len(value) > _LONGEST_TEXT:
            value = "see the study file"
        yield Row([" › ".join(path), field.title, key, Given(value, field.unit)])


def _fields(
    section: Section, field: Field, key: str, path: tuple[str, ...]
) -> Iterator[Row | Table]:
    for name, value in section:
        yield from _listed(
            value, declared(type(section), name, field.classes), f"{key}.{name}", path
        )


def _is_plain(record: Section) -> bool:
    return not any(isinstance(value, tuple | Section) for _, value in record)


def _records(records: tuple[Section, ...], key: str, title: str) -> Table:
    fields = {name: declared(type(records[0]), name) for name, _ in records[0]}
    rows = [
        Row([x if isinstance(x, str) else Given(x, fields[name].unit) for name, x in record])
        for record in records
    ]
    return Table(title, [field.title for field in fields.values()], rows, key=key)
