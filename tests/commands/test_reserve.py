import json

import pytest
from typer.testing import CliRunner

from alm_engine.cli import app
from alm_engine.errors import InputError
from alm_engine.readers.triangles.reader import TEMPLATE


def run(path, *flags):
    return CliRunner().invoke(app, ["reserve", str(path), *flags], catch_exceptions=False)


@pytest.fixture
def template(tmp_path):
    (tmp_path / "paid.csv").write_text(TEMPLATE)
    return tmp_path / "paid.csv"


def test_json_has_the_published_figures_and_the_reading_goes_to_standard_error(reference_data):
    done = run(reference_data / "triangles" / "triangle_theorique.csv", "--incremental", "--json")
    result = json.loads(done.stdout)
    figures = [result[key] for key in ("reserve", "mack_se", "one_year_se")]
    assert figures == pytest.approx([52_135.23, 26_909.01, 25_181.95], abs=0.01)
    assert "Form: incremental" in done.stderr


def test_choices_reach_the_estimate(template):
    flags = ["--loss-ratio", "0.6", "--tail", "1.1", "--exclude", "2023:12", "--bootstrap", "100"]
    result = json.loads(run(template, *flags, "--json").stdout)
    assert result["factors"][0] == pytest.approx(1600 / 840)
    assert result["origins"][0]["reserve"] == pytest.approx(0.6 * 1500 * (1 - 1 / 1.1))
    assert result["bootstrap"]["samples"] == 100
    printed = run(template, *flags).stdout
    assert printed.startswith("Bornhuetter-Ferguson puts the reserve at €")
    assert "at a loss ratio of 60.0%" in printed
    assert f"{result['bootstrap']['sd']:,.0f}" in printed


def test_warnings_are_those_of_the_file_and_of_the_estimate(template):
    done = run(template, "--incremental", "--json")
    read, estimated = json.loads(done.stdout)["warnings"]
    assert "although they look cumulative" in read
    assert "no tail" in estimated
    assert f"Caution: {read}" in run(template, "--incremental").stdout


def test_errors_that_cannot_be_estimated_are_null(tmp_path):
    (tmp_path / "small.csv").write_text("origin,1,2\n2024,10,12\n2025,20,")
    result = json.loads(run(tmp_path / "small.csv", "--json").stdout)
    assert (result["reserve"], result["mack_se"]) == (pytest.approx(4), None)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--read", "decimals=comma"], "does not apply here"),
        (["--read", "comma"], "takes KEY=VALUE"),
        (["--tail", "0.5"], "Tail factor: must be between 1 and 5"),
        (["--method", "magic"], "Method: "),
        (["--exclude", "2025:12"], "no link ratio '2025:12'"),
    ],
)
def test_bad_flags_are_named(template, flags, message):
    with pytest.raises(InputError, match=message):
        run(template, *flags)
