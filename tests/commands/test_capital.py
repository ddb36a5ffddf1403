import json

import pytest
from pytest import approx
from typer.testing import CliRunner

from alm_engine.cli import app
from alm_engine.errors import InputError

PAPER = "--module market=1359 --module Non-Life=5276 --module default=2218"


def run(arguments):
    return CliRunner().invoke(app, ["capital", *arguments.split()], catch_exceptions=False).stdout


def test_typed_amounts_need_no_study():
    result = json.loads(run(f"{PAPER} --target-bscr 8000 --json"))
    assert result["bscr"] == approx(7169.16, abs=0.01)
    assert result["shapley"]["market"] == approx(811.87, abs=0.01)
    expected = {"market": 1086, "default": 2263, "life": 0, "health": 0, "non_life": 6242}
    assert result["budgets"] == approx(expected, abs=1)
    assert json.loads(run(f"{PAPER} --json"))["target_bscr"] == approx(result["bscr"])
    assert "Proportional charges 2,896.66 to Market + Default" in run(PAPER)


def test_a_typed_amount_replaces_one_module_of_a_study():
    own, changed = (json.loads(run(f"demo {more} --json")) for more in ("", "--module life=5e7"))
    assert changed["stand_alone"] == approx(own["stand_alone"] | {"life": 5e7})
    assert changed["target_bscr"] == own["target_bscr"]


def test_by_line_with_the_optimiser():
    result = json.loads(run("demo --by line --optimise --json"))
    assert sum(result["shapley"].values()) == approx(result["bscr"])
    assert result["shapley"]["line:Home"] / result["bscr"] == approx(
        result["before"]["capital_shares"]["line:Home"]
    )
    assert "Retention, Home" in run("demo --optimise")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "Give a study"),
        ("--module markt=1", "Did you mean 'market'"),
        ("--module market=1,359", "plain number"),
        ("--module market", "plain number"),
        ("--module market=-1", "must be from 0"),
        ("--module market=nan", "must be from 0"),
        ("--module life=1 --module life=2", "twice"),
        ("--module life=1 --target-bscr 0", "positive amount"),
        ("--module life=1 --by line", "without --module"),
        (
            "three-lines --optimise --target-bscr 1000 "
            "--set capital.optimiser.premium.optimise=false "
            "--set capital.optimiser.assets.optimise=false",
            "conflicts with the bounds on the retentions",
        ),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        run(arguments)


def test_the_entered_catastrophe_charge_goes_with_a_study_only():
    assert "€15.0m for non-life" in run("demo")
    assert json.loads(run("demo --json"))["entered_catastrophe"]["non_life"] == 15e6
    assert "atastrophe" not in run(PAPER) + run(f"{PAPER} --json")
