import io
from datetime import datetime
from functools import cache

import numpy as np
import openpyxl
import pytest

from alm_engine import __version__
from alm_engine.api.frontier import run_frontier
from alm_engine.api.plan import run_plan
from alm_engine.reports.workbook import to_workbook
from alm_engine.views.wording import one_line
from tests.reports.studies import LINES, STRESSES, TITLE, hostile, hostile_report


@cache
def workbook():
    return openpyxl.load_workbook(io.BytesIO(to_workbook(hostile_report())))


def line(sheet, label, column=0):
    return next(row for row in workbook()[sheet].rows if row[column].value == label)[column + 1 :]


def test_all_allocations_are_numbers_with_their_errors():
    frontier = run_frontier(hostile())
    columns = {
        cells[0].value: cells[1:] for cells in workbook()["All allocations"].iter_cols(min_row=4)
    }
    for title, expected in {
        "Equity": frontier.weights[:, 2],
        "Shareholder value": frontier.mean.value,
        "± Standard deviation": frontier.sd.error,
        "Opening coverage": frontier.coverage,
    }.items():
        np.testing.assert_allclose([cell.value for cell in columns[title]], expected, rtol=1e-14)
    assert [cell.value == "yes" for cell in columns["Efficient"]] == frontier.efficient.tolist()
    assert "Recommended" in columns["Name"][frontier.optimal].value
    assert columns["Equity"][0].number_format == "0.00%"
    assert "€" in columns["Shareholder value"][0].number_format


def test_a_standard_error_has_its_own_column():
    frontier = run_frontier(hostile())
    cells = [cell.value for cell in line("Recommendation", "Shareholder value")[:4]]
    expected = [x[n] for n in (frontier.current, frontier.optimal) for x in frontier.mean]
    assert cells == pytest.approx(expected)


def test_the_plan_is_in_euros_and_its_books_balance():
    assert [cell.value for cell in line("Plan", "SCR")] == pytest.approx(run_plan(hostile()).scr[0])
    assets, liabilities = (
        [cell.value for cell in line("Plan", label)]
        for label in ("Total assets", "Total liabilities")
    )
    assert assets == pytest.approx(liabilities)


def test_assumptions_are_typed_values():
    assert line("Summary", "Valuation date")[0].value == datetime(2025, 12, 31)
    rates = [cell.value for cell in line("Assumptions", "market.curve.rates", 2)]
    assert rates[:150] == pytest.approx(hostile().market.curve.rates)


def test_every_note_and_caution_is_written():
    texts = [str(cell.value) for sheet in workbook() for row in sheet.rows for cell in row]
    whole = " ".join(texts)
    for view in (view for chapter in hostile_report().chapters for view in chapter.views):
        assert all(one_line(words) in whole for words in (*view.notes, *view.cautions))


def test_every_sheet_states_the_run():
    for sheet in workbook():
        assert sheet["A1"].value == TITLE
        for fact in ("Seed: 2026", "2026 rules", "Scenarios: 64", f"Engine version: {__version__}"):
            assert fact in sheet["A2"].value


def test_names_stay_text():
    cells = [cell for sheet in workbook() for row in sheet.rows for cell in row]
    assert not [cell for cell in cells if cell.data_type in "fe" or cell.hyperlink]
    assert {*LINES, *STRESSES[:3], "bell ", "=SUM(A1)", "@A1"} <= {cell.value for cell in cells}
