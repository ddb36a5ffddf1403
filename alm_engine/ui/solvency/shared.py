"""Statements as tables, and the choice of a year."""

from collections.abc import Callable

import streamlit as st

from alm_engine.api.inputs import plan_model
from alm_engine.ui import kit as ui
from alm_engine.views.charts.data import to_csv
from alm_engine.views.statements import Statement

_INDENT = "&emsp;"
_STYLE = """<style>
[class*="st-key-statement-"] table { width: 100%; font-variant-numeric: tabular-nums; }
[class*="st-key-statement-"] :is(td, th) { padding: 0.2rem 0.6rem; border-inline: none; }
</style>"""


def chosen_date(first: int = 0) -> int:
    """The position of a year end in the plan, from 0 for the opening."""
    years = plan_model(ui.study()).calendar.tolist()
    return ui.choice(
        "Year end",
        {date: str(years[date]) for date in range(first, len(years))},
        "year",
        buttons=True,
    )


def show_statement(statement: Statement, key: str) -> None:
    """Rows differ in unit and weight, which the shared table of columns cannot show."""
    unit, amount = _scale(statement)
    title = statement.title + (f" ({unit})" if unit else "")
    years = [str(year) for year in statement.years]
    lines = [[ui.text(title), *years], [":--", *["--:"] * len(years)]]
    for row in statement.rows:
        cells = [ui.text(cell) for cell in (row.label, *row.cells(amount))]
        style = "**{}**" if row.total else ":gray[{}]" if row.detail else "{}"
        cells = [style.format(cell.strip()) if cell.strip() else "" for cell in cells]
        lines.append([_INDENT * row.detail + cells[0], *cells[1:]])

    def content() -> bytes:
        units = {"€m": "euros", "%": "fraction", "bp": "fraction"}
        rows = [[row.label, units[row.unit], *row.values] for row in statement.rows]
        return to_csv([[statement.title, "Unit", *years], *rows]).encode("utf-8-sig")

    st.html(_STYLE)
    with st.container(key=f"statement-{key}"):
        st.markdown("\n".join(f"| {' | '.join(line)} |" for line in lines))
        ui.download("CSV", content, f"plan-{key}.csv", key=f"plan-{key}-csv")


def _scale(statement: Statement) -> tuple[str, Callable[[float], str]]:
    """Thousands for a small company, so that its figures keep their digits."""
    small = ui.study().liabilities.premium + ui.study().company.equity < 5e7
    unit, size, decimals = ("€k", 1e3, 0) if small else ("€m", 1e6, 1)
    in_euros = any(row.unit == "€m" for row in statement.rows)
    return unit * in_euros, lambda x: f"{x / size:z,.{decimals}f}".replace("-", "−")
