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


def test_an_inherited_catastrophe_charge_is_shown(tmp_path):
    typed = tmp_path / "typed.toml"
    typed.write_text('format_version = 1\nname = "Ours"\n', encoding="utf-8")
    text = alm_plan(str(typed))
    assert "€15.0m for non-life" in text and "solvency.catastrophe.non_life" in text
    entered = (str(typed), "--set", "solvency.catastrophe.non_life=2e6")
    assert "solvency.catastrophe.non_life" not in alm_plan(*entered)
    assert json.loads(alm_plan(*entered, "--json"))["entered_catastrophe"]["non_life"] == 2e6


def test_cautions_reach_the_terminal_and_the_json():
    late = 'plan.stresses=[{name="Late", year=9}]'
    arguments = ("demo", "--set", "company.equity=1e6", "--set", late, "--stresses")
    warnings, text = json.loads(alm_plan(*arguments, "--json"))["warnings"], alm_plan(*arguments)
    assert warnings[0].startswith("The MCR is not covered in 2025")
    assert "Stresses left out, as their year is after the plan: 'Late'." in warnings
    assert all(warning in text for warning in warnings)


def test_accounts_keep_their_keys_when_a_class_is_renamed_or_added():
    own = '{label="Timber", risk_premium=0.02, volatility=0.1, treatment="property"}'
    settings = (
        f"asset_classes.forest={own}",
        'asset_classes.bonds.label="Sovereigns"',
        "company.weights={bonds=0.9, forest=0.1}",
    )
    arguments = ("demo", "--accounts", *(word for each in settings for word in ("--set", each)))
    rows = json.loads(alm_plan(*arguments, "--json"))["accounts"]["economic"]["rows"]
    assert list(rows)[:3] == ["Government bonds", "forest", "Reinsurance recoverables"]
    assert rows["Government bonds"][0] == pytest.approx(9 * rows["forest"][0])
    assert all(label in alm_plan(*arguments) for label in ("Sovereigns", "Timber"))
