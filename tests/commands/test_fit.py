import json

import pytest
from typer.testing import CliRunner

from alm_engine.cli import app
from alm_engine.errors import InputError


def fit(*arguments):
    return CliRunner().invoke(app, ["fit", *map(str, arguments)], catch_exceptions=False).stdout


def test_a_dated_listing_gives_frequency_severity_and_their_total(reference_data):
    path = reference_data / "claims/danish.csv"
    result = json.loads(fit(path, "--threshold", 10, "--json"))
    assert result["frequency"]["frequency"] == pytest.approx(2167 / 11)
    assert result["severity"]["parameters"]["tail_shape"] == pytest.approx(0.497, abs=1e-3)
    assert result["aggregate"]["mean"] == pytest.approx(197 * result["severity"]["mean"])
    table = fit(path, "--law", "gamma")
    assert "109 above the threshold of €10.00" in table
    assert "The Gamma fit gives a mean cost of €3.39" in table
    assert "Caution: The fitted tail is too" in table


def test_warnings_are_those_of_the_file_and_of_the_chosen_fits(tmp_path):
    path = tmp_path / "claims.csv"
    path.write_text("amount\n0\n" + "".join(f"{n**3}\n" for n in range(1, 13)))
    result = json.loads(fit(path, "--law", "lognormal", "--json"))
    assert result["warnings"][0].startswith("Only claims with a positive cost")
    assert result["warnings"][1:] == result["severity"]["warnings"] != []


def test_yearly_counts_are_not_taken_for_a_market_history(tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text("year,count\n2021,170\n2022,230\n2023,200\n")
    assert json.loads(fit(path, "--json"))["frequency"]["frequency"] == pytest.approx(200)
    with pytest.raises(InputError, match="holds no costs"):
        fit(path, "--threshold", 5)
    with pytest.raises(InputError, match="cannot go with"):
        fit(path, "--threshold", 5, "--model", "cir")


def test_a_market_history_is_handed_over(reference_data):
    result = json.loads(
        fit(reference_data / "market/cac40_daily.csv", "--series", "price", "--json")
    )
    assert result["model"] == "lognormal"
