import datetime

import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.record import Ambiguity
from tests.readers.workbooks import xlsx


def column(*cells, header="value", **options):
    text = "\n".join(f"{number};{cell}" for number, cell in enumerate((header, *cells)))
    grid = UserFile.pasted(text, options).grid()
    return grid.cells(range(1, len(cells) + 1), 1, header)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1234.5", 1234.5),
        ("1234,5", 1234.5),
        ("1 234,5 €", 1234.5),
        ("1\u202f234\u202f567", 1234567),
        ("1'234.5", 1234.5),
        ("€1,234.50", 1234.5),
        ("1.234.567,8", 1234567.8),
        ("1,234,567", 1234567),
        ("0,123", 0.123),
        ("(12,5)", -12.5),
        ("−3", -3),
        ("-€ 3", -3),
        ("12-", -12),
        ("+7", 7),
        (",5", 0.5),
        ("1,5E+03", 1500),
        ("3,5 %", 0.035),
        ("25 bp", 0.0025),
        ("12 EUR", 12),
        ("0", 0),
    ],
)
def test_spellings_of_numbers(text, value):
    assert column(text).numbers() == pytest.approx([value], rel=1e-15)


@pytest.mark.parametrize(
    "text", ["12 34", "1,23,4", "inf", "1e999", "about 5", "#DIV/0!", "12 k€", "--1"]
)
def test_what_is_not_a_number_is_refused_by_row_and_column(text):
    with pytest.raises(InputError, match=r"Pasted cells, row 3, column B \(value\)"):
        column("1", text).numbers(blanks=True)


def test_a_zero_is_a_value_and_a_blank_is_not():
    np.testing.assert_array_equal(column("0", "", "n/a").numbers(blanks=True), [0, np.nan, np.nan])
    with pytest.raises(InputError, match=r"row 3.*has no value"):
        column("0", "").numbers()


def test_three_digits_after_a_mark_need_evidence_or_an_answer():
    with pytest.raises(Ambiguity, match=r"'1,234' may have decimals or thousands.*--read decimal="):
        column("1,234", "12").numbers()
    assert column("1,234", "12,5").numbers()[0] == 1.234
    assert column("1,234", "1,200,000").numbers()[0] == 1234
    assert column("1,234", decimal="point").numbers()[0] == 1234
    assert UserFile.pasted("a;b\n1.234;0,5").table().column(0).numbers()[0] == 1234
    assert UserFile.pasted("a,b\n1.234,5").table().column(0).numbers()[0] == 1.234
    with pytest.raises(InputError, match=r"decimal comma, but '1\.5' a decimal point"):
        column("1.5", "2,5").numbers()


def test_rates_are_fractions_or_percentages():
    assert column("0.031", "0").rates() == pytest.approx([0.031, 0])
    assert column("3.1", "0.2").rates() == pytest.approx([0.031, 0.002])
    assert column("0.1", header="Rate (%)").rates() == pytest.approx([0.001])
    assert column("40", header="Spread (bp)").rates() == pytest.approx([0.004])
    assert column("0.25", rates="percent").rates() == pytest.approx([0.0025])
    with pytest.raises(Ambiguity, match="a fraction or a percentage"):
        column("0.25").rates()


def test_amounts_follow_the_stated_unit():
    assert column("2", header="Paid (k€)").amounts()[0] == 2e3
    assert column("2", header="Primes en M€").amounts()[0] == 2e6
    assert column("2", header="Minimum €").amounts()[0] == 2
    assert column("2", unit="thousands").amounts()[0] == 2e3
    with pytest.raises(InputError, match="is a rate"):
        column("2%").amounts()


@pytest.mark.parametrize(
    ("text", "end", "frequency"),
    [
        ("2025-12-31", "2025-12-31", "day"),
        ("2025-12-31T08:45:00", "2025-12-31", "day"),
        ("31/12/2025 08:45", "2025-12-31", "day"),
        ("12/31/25", "2025-12-31", "day"),
        ("31.12.2025", "2025-12-31", "day"),
        ("20251231", "2025-12-31", "day"),
        ("46022", "2025-12-31", "day"),
        ("31-Dec-25", "2025-12-31", "day"),
        ("1er août 2025", "2025-08-01", "day"),
        ("December 31, 2025", "2025-12-31", "day"),
        ("2024-02", "2024-02-29", "month"),
        ("févr. 2024", "2024-02-29", "month"),
        ("02/2024", "2024-02-29", "month"),
        ("2024M02", "2024-02-29", "month"),
        ("1992-T1", "1992-03-31", "quarter"),
        ("Q3 1992", "1992-09-30", "quarter"),
        ("1992S1", "1992-06-30", "half-year"),
        ("1992", "1992-12-31", "year"),
    ],
)
def test_spellings_of_dates(text, end, frequency):
    periods = column(text).periods()
    assert (str(periods.end[0]), periods.frequency) == (end, frequency)


def test_day_or_month_first_is_never_guessed():
    with pytest.raises(Ambiguity, match="day first or month first"):
        column("01/02/2024").dates()
    assert str(column("01/02/2024", "13/02/2024").dates()[0]) == "2024-02-01"
    assert str(column("01/02/2024", dates="month-first").dates()[0]) == "2024-01-02"
    with pytest.raises(Ambiguity, match="both orders"):
        column("13/02/2024", "02/13/2024").dates()


@pytest.mark.parametrize("text", ["31/02/2024", "2024-T5", "2024.1", "soon", "2024-03"])
def test_what_is_not_a_date_like_the_others_is_refused(text):
    with pytest.raises(InputError, match="row 3"):
        column("2024-01-31", text).dates()


def test_a_workbook_keeps_its_own_numbers_dates_and_errors():
    rows = [["a", "b", "c"], [1.234, datetime.date(2024, 2, 1), 1], ["2,5", 45324, "#DIV/0!"]]
    table = UserFile(xlsx(Data=rows), "book.xlsx").table()
    assert table.column(0).numbers().tolist() == [1.234, 2.5]
    assert table.column(1).dates().astype(str).tolist() == ["2024-02-01", "2024-02-02"]
    with pytest.raises(InputError, match=r"book.xlsx, sheet 'Data', row 3, column C.*#DIV/0!"):
        table.column(2).numbers(blanks=True)
