import json
import re

import pytest
from pytest import approx
from typer.testing import CliRunner

from alm_engine.cli import app
from alm_engine.errors import InputError, MissingBusiness
from alm_engine.study.document import Study
from alm_engine.study.file import example, to_toml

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
    assert re.search(r"Proportional +Market \+ Default +2,896\.66", run(PAPER))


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
    assert re.search(r"Retention after.*\n.*\n +Home", run("demo --optimise"))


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


def written(folder, **tables):
    path = folder / "study.toml"
    path.write_text(to_toml(Study.from_values({"format_version": 2, **tables})), encoding="utf-8")
    return path


def test_entered_amounts_need_no_business(tmp_path):
    with pytest.raises(MissingBusiness):
        run(f"{written(tmp_path)}")
    entered = {"market": 30e6, "life": 40e6, "own_funds": 200e6}
    path = written(tmp_path, capital={"source": "entered", "entered": entered})
    result = json.loads(run(f"{path} --set policy.target_coverage=2 --json"))
    assert result["bscr"] == approx((30e6**2 + 40e6**2 + 2 * 0.25 * 30e6 * 40e6) ** 0.5)
    assert result["target_bscr"] == approx(100e6) and result["warnings"] == []


def test_a_life_company_shares_its_scr_by_fund(tmp_path):
    life = example("demo").with_values({"life.horizon": 12}).life
    path = written(tmp_path, life=life, simulation={"scenarios": 16})
    result = json.loads(run(f"{path} --json"))
    assert result == json.loads(run(f"{path} --by life_fund --json"))
    assert result["shapley"].keys() == {"euro", "unit_linked"} and result["budgets"] is None
