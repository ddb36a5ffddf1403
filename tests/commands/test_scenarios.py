import json

import pytest
from typer.testing import CliRunner

from alm_engine.cli import app
from alm_engine.errors import InputError
from alm_engine.study.file import load_study

SMALL = ["scenarios", "demo", "--scenarios", "256", "--years", "5"]


def run(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).stdout


def test_curve_gives_150_spot_rates(reference_data):
    path = reference_data / "eiopa" / "EIOPA_RFR_20251231_Term_Structures.xlsx"
    spot = json.loads(run("curve", path, "--country", "Euro", "--va", "--json"))["spot"]
    assert (len(spot), spot[0]) == (150, 0.02216)
    assert "2.863%" in run("curve", path)


def test_the_readers_warnings_reach_the_json(tmp_path):
    (path := tmp_path / "short.csv").write_text("maturity,rate\n1,2%\n10,3%\n")
    for call in (["curve", path], [*SMALL, "--curve", path]):
        warnings = json.loads(run(*call, "--json"))["warnings"]
        assert warnings == ["Beyond 10 years the last forward rate is held."]


def test_export_then_import_and_save(tmp_path):
    paths, saved = tmp_path / "paths.parquet", tmp_path / "study.toml"
    first = json.loads(run(*SMALL, "--risk-neutral", "--output", paths, "--json"))
    assert {check["passed"] for check in first["checks"]} == {True}
    second = json.loads(run("scenarios", "demo", "--import", paths, "--save", saved, "--json"))
    assert [c["name"] for c in second["checks"]] == [c["name"] for c in first["checks"]]
    assert load_study(saved).market.imported.drives("risk_neutral")


def test_a_reduced_export_reports_its_error(tmp_path):
    text = run(*SMALL, "--output", tmp_path / "few.csv", "--reduce", "8")
    assert "Achieved against target" in text
    assert "Averaging into 8 paths moves an equity put" in text
    assert len((tmp_path / "few.csv").read_text().splitlines()) == 1 + 8 * 6


def test_a_set_too_small_to_validate_can_still_be_exported(tmp_path):
    result = json.loads(
        run("scenarios", "demo", "--scenarios", "3", "--output", tmp_path / "a.csv", "--json")
    )
    assert (result["checks"], result["passed"], result["output"]["scenarios"]) == ([], None, 3)


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("paths.xlsx", [], ".csv or .parquet"),
        ("paths.csv", ["--maturities", "0.3"], "whole number of steps"),
        ("paths.csv", ["--steps-per-year", "5"], "Steps a year"),
        ("absent/paths.csv", [], "Cannot write"),
    ],
)
def test_a_refused_export_leaves_no_file(tmp_path, name, flags, message):
    with pytest.raises(InputError, match=message):
        run(*SMALL, "--output", tmp_path / name, *flags)
    assert list(tmp_path.iterdir()) == []


def test_a_study_with_no_business_has_scenarios_and_is_told_what_was_assumed(tmp_path):
    (path := tmp_path / "bare.toml").write_text("format_version = 2")
    result = json.loads(run("scenarios", path, *SMALL[2:], "--json"))
    assert result["passed"] and "the risk-free curve" in result["warnings"][0]


def test_failed_checks_are_warnings(tmp_path):
    run(*SMALL, "--output", tmp_path / "paths.parquet")
    other = ["--import", tmp_path / "paths.parquet", "--set", "market.equity.volatility=0.4"]
    warnings = " ".join(json.loads(run("scenarios", "demo", *other, "--json"))["warnings"])
    assert "Failed checks: Equity log return over cash" in warnings
    assert "come from the imported set" in warnings
