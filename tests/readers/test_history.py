import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.market.calibration.history import History, maturity_of
from alm_engine.readers.history import read_history
from alm_engine.readers.table.file import UserFile


def read(text, **options):
    return read_history(UserFile.pasted(text, options))


@pytest.mark.parametrize(
    ("name", "kind", "period", "shape", "first"),
    [
        ("ECBYieldCurve_2006_2009.csv", "rate", "day", (655, 32), 0.034435),
        ("IR3TIB01FRM156N.csv", "rate", "month", (664, 1), 0.1035),
        ("IRLTLT01FRM156N.csv", "rate", "month", (781, 1), 0.0582),
        ("edhec.csv", "returns", "month", (152, 13), 0.0119),
        ("managers.csv", "returns", "month", (132, 10), 0.0074),
        ("insee_ipc_valeurs_mensuelles.csv", "price", "month", (431, 1), 68.09),
        ("insee_logements_valeurs_trimestrielles.csv", "price", "quarter", None, 36.1),
    ],
)
def test_real_files_load_without_a_question(reference_data, name, kind, period, shape, first):
    history = read_history(UserFile.open(reference_data / "market" / name))
    assert (history.kind, history.period) == (kind, period)
    assert history.values.shape == (shape or (len(history.dates), 142))
    assert history.select(history.names[:1]).values[0, 0] == pytest.approx(first)


def test_an_index_is_asked_whether_it_includes_dividends(reference_data):
    path = reference_data / "market" / "cac40_daily.csv"
    with pytest.raises(InputError, match="series=VALUE"):
        read_history(UserFile.open(path))
    history = read_history(UserFile.open(path, {"series": "price"}))
    assert history.names == ("Close",)
    # The CAC 40 closed 2007 at 5,614.08 and 2008 at 3,217.97.
    yearly = history.returns("year")
    assert yearly.window("2008", "2008").values[0, 0] == pytest.approx(3217.97 / 5614.08 - 1)
    assert [str(date)[:4] for date in yearly.dates[[0, -1]]] == ["1991", "2025"]
    assert len(yearly.dates) == 35


def test_a_french_file_newest_first_reads_as_a_clean_one():
    clean = read("Date,Equity TR\n2025-01-31,1000.5\n2025-02-28,1010\n2025-03-31,990\n")
    french = read("Cours\n\nDate;Equity TR\n31/03/2025;990\n28/02/2025;1 010\n31/01/2025;1 000,5\n")
    assert clean.kind == french.kind == "total_return"
    np.testing.assert_array_equal(clean.values, french.values)
    np.testing.assert_array_equal(clean.dates, french.dates)


@pytest.mark.parametrize(
    ("rows", "series", "cause"),
    [
        ("2025-01,0.4\n2025-02,-0.8\n2025-03,0.1", "returns", "fraction or a percentage"),
        ("2025-01,5\n2025-01,6\n2025-03,7", "price", "repeats a date"),
        ("2025-01,5\n2025-02,0\n2025-03,7", "price", "row 3, column B.*not a positive price"),
        ("2025-01,5\n2025-02,6x\n2025-03,7", "price", "row 3, column B.*not a number"),
        ("2025-01,5\n2025-02,6", "price", "too few"),
    ],
)
def test_bad_files_name_their_cause(rows, series, cause):
    with pytest.raises(InputError, match=cause):
        read(f"Date,A\n{rows}\n", series=series)


def test_no_return_spans_a_gap():
    rows = "\n".join(
        f"2025-{month:02},{100 * 1.01**month}" for month in (1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12)
    )
    history = read(f"Date,A\n{rows}", series="total_return")
    np.testing.assert_allclose(history.returns("month").values, np.full((9, 1), 0.01))
    quarters = history.returns("quarter")
    assert [str(date) for date in quarters.dates] == ["2025-06-30", "2025-12-31"]
    np.testing.assert_allclose(quarters.values, 1.01**3 - 1)


def test_a_month_with_missing_days_has_no_return():
    days = np.arange("2025-01-15", "2025-06-11", dtype="datetime64[D]")
    days = days[
        np.is_busday(days)
        & ((days < np.datetime64("2025-03-05")) | (days > np.datetime64("2025-03-20")))
    ]
    history = History(("A",), days, np.ones((len(days), 1)), "total_return", "day")
    assert [str(date)[:7] for date in history.returns("month").dates] == [
        "2025-02",
        "2025-04",
        "2025-05",
    ]


def test_maturities_are_read_from_labels():
    labels = ["X3M", "10 ans", "2.5", "30Y", "HAM1", "CAC40", "IR3TIB01FRM156N"]
    assert list(map(maturity_of, labels)) == [0.25, 10, 2.5, 30, None, None, None]
