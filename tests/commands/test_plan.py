import json

import pytest
from typer.testing import CliRunner

from alm_engine.cli import app
from alm_engine.errors import InputError

EVERYTHING = ["--accounts", "--scenarios", "64", "--stresses", "--compare-rules"]


def alm_plan(*arguments):
    return CliRunner().invoke(app, ["plan", *arguments], catch_exceptions=False).stdout


def test_json_starts_with_the_opening_year_in_euros():
    found = json.loads(alm_plan("three-lines", "--json"))
    assert [entry["year"] for entry in found["years"]] == list(range(2011, 2017))
    opening = found["years"][0]
    assert opening["claims_paid"] == pytest.approx(9063e3, abs=1e3)
    assert opening["provisions"] == pytest.approx(11188e3, abs=1e3)
    assert opening["projected"] is False
    for entry in found["years"]:
        assert all(entry[key] > 0 for key in ("net_result", "own_funds", "scr", "mcr"))


def test_the_rules_flag_agrees_with_the_comparison():
    found = json.loads(
        alm_plan("demo", "--rules", "2027", "--reverse", "equity", *EVERYTHING, "--json")
    )
    assert found["years"] == found["comparison"]["2027"] != found["comparison"]["2026"]
    assert len(found["simulation"]["breach"]["alert"]["value"]) == 5
    assert found["reverse"]["equity"] == [[None] * 5]


def test_tables_keep_names_as_text():
    named = 'plan.stresses=[{name="[red]Storm", loss_ratio=0.2}]'
    text = alm_plan("three-lines", "--set", named, "--reverse", "loss_ratio", *EVERYTHING)
    for words in ("[red]Storm", "Economic balance sheet", "Loss ratio reached", "Risk margin"):
        assert words in text


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--rules", "2030"], "solvency.rules"),
        (["--reverse", "equities"], "Did you mean 'equity'"),
        (["--set", "plan.alert_coverage=5"], "cannot be above the target"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        alm_plan("demo", *arguments)


def test_an_inherited_catastrophe_charge_is_shown():
    text = alm_plan("demo")
    assert "€15.0m for non-life" in text and "illustrative default" in text
    entered = ("demo", "--set", "solvency.catastrophe.non_life=2e6")
    assert "illustrative default" not in alm_plan(*entered)
    assert json.loads(alm_plan(*entered, "--json"))["entered_catastrophe"]["non_life"] == 2e6
