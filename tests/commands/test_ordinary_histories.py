"""Histories as analysts export them, through `alm fit` and `alm portfolio`."""

import json

import numpy as np
import pytest

from alm_engine.commands.fit import fit
from alm_engine.commands.portfolio import portfolio
from alm_engine.errors import InputError
from alm_engine.market.calibration.history import History
from alm_engine.readers.history import read_history
from alm_engine.readers.table.file import UserFile
from tests.readers.workbooks import xlsx

MONTHS = np.arange("2016-01", "2026-01", dtype="datetime64[M]")
LOGS = np.random.default_rng(5).normal(0.002, [0.03, 0.01], (len(MONTHS), 2))
EQUITY, BONDS = (80 * np.exp(LOGS.cumsum(axis=0))).T
VOLATILITY = LOGS[1:, 0].std() * np.sqrt(12)


def french(**series):
    """Dated the first of each month, so that no day is above 12."""
    rows = [
        [month.item().strftime("01/%m/%Y"), *(f"{x:.8f}".replace(".", ",") for x in values)]
        for month, *values in zip(MONTHS, *series.values(), strict=True)
    ]
    return "\n".join(";".join(row) for row in [["Date", *series], *rows])


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, command=fit, **options):
        path = tmp_path / "export.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode("cp1252"))
        if command is fit:
            fit(path, as_json=True, **options)
        else:
            portfolio("demo", history=path, as_json=True, **options)
        printed = capsys.readouterr()
        return json.loads(printed.out), printed.err

    return run


def test_monthly_prices_are_fitted_without_a_question(run):
    found, said = run(french(Cours=EQUITY) + "\nMoyenne;85,2")
    assert found["parameters"]["volatility"] == pytest.approx(VOLATILITY, rel=1e-4)
    assert found["start"] == "2016-02-01"
    assert "read as prices without income" in said


def test_a_level_that_may_be_a_spread_is_asked_about(run):
    with pytest.raises(InputError, match="series=VALUE"):
        run(french(BBB=EQUITY))


def test_prices_beside_their_returns_are_not_read_as_returns(run):
    text = french(Cours=EQUITY, Variation=np.expm1(LOGS[:, 0]))
    with pytest.raises(InputError, match="mixes kinds of series"):
        run(text)
    found, _ = run(text, column="Cours")
    assert found["parameters"]["volatility"] == pytest.approx(VOLATILITY, rel=1e-4)


def test_a_named_sheet_is_known_for_a_history(run):
    rows = [["Date", "Close"], *zip(map(str, MONTHS), EQUITY, strict=True)]
    found, _ = run(xlsx(Notes=[["Source"]], Index=rows), sheet="Index")
    assert found["parameters"]["volatility"] == pytest.approx(VOLATILITY, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "model"), [("Policy rate", "vasicek"), ("Taux d'inflation", "inflation")]
)
def test_the_header_chooses_the_model(run, name, model):
    assert run(french(**{name: EQUITY / 40}))[0]["model"] == model


def test_consumer_shares_are_not_consumer_prices(run):
    assert run(french(**{"MSCI Consumer Staples price index": EQUITY}))[0]["model"] == "lognormal"


def test_spreads_in_basis_points_need_no_question():
    history = read_history(UserFile.pasted(french(**{"Spread BBB (bp)": EQUITY})))
    assert history.kind == "rate"
    np.testing.assert_allclose(history.values[:, 0], EQUITY / 1e4)


def test_the_year_to_date_is_not_a_year():
    text = "Date,Equity TR\n2022-12-31,100\n2023-12-31,110\n2024-12-31,121\n2025-03-31,122"
    returns = read_history(UserFile.pasted(text)).returns("year")
    assert returns.values[:, 0] == pytest.approx([0.1, 0.1])


def test_settings_apply_after_the_import(run):
    key = "portfolio.history.classes"
    settings = ["portfolio.period=quarter", f"{key}.0.weight=0.2", f"{key}.1.weight=0.8"]
    text = french(Actions=EQUITY, Obligations=BONDS)
    found, _ = run(text, portfolio, settings=settings, measure="volatility")
    levels = np.column_stack([EQUITY, BONDS])[2::3]
    assert found["period"] == "quarter"
    assert found["today"]["mean"] == pytest.approx(
        (levels[1:] / levels[:-1] - 1).mean(0) @ [0.2, 0.8]
    )


def test_an_adjusted_close_that_is_the_close_holds_no_dividends():
    def quotes(adjustment):
        rows = [f"{m},{x},{x},{x * adjustment}" for m, x in zip(MONTHS, EQUITY, strict=True)]
        return UserFile.pasted("\n".join(["Date,Open,Close,Adj Close", *rows]))

    assert read_history(quotes(0.9)).kind == "total_return"
    assert read_history(quotes(1), ask_income=False).kind == "price"


def test_row_numbers_are_not_a_series():
    rows = [f"{n + 1},{month},{EQUITY[n]}" for n, month in enumerate(MONTHS)]
    assert read_history(UserFile.pasted("\n".join([",Date,Equity TR", *rows]))).names == (
        "Equity TR",
    )


def test_a_year_of_income_is_added_when_weekends_are_listed():
    days = np.arange("2022-12-31", "2024-01-01", dtype="datetime64[D]")
    history = History(("A",), days, np.ones((len(days), 1)), "price", "day")
    assert np.log1p(history.returns("year", 0.03).values) == pytest.approx(0.03, rel=1e-3)
