import json

import pytest
from pytest import approx
from typer.testing import CliRunner

from alm_engine.api.life import life_capital
from alm_engine.cli import app
from alm_engine.study.file import load_study
from tests.commands.alm import alm
from tests.life.studies import MUTUAL

SMALL = "savings --scenarios 16 --set life.horizon=4"


def run(arguments, *paths):
    given = ["life", *arguments.split(), *map(str, paths)]
    return CliRunner().invoke(app, given, catch_exceptions=False).stdout


def test_json_gives_the_figures_of_the_saved_study_with_its_file(tmp_path):
    points, saved = tmp_path / "points.csv", tmp_path / "study.toml"
    points.write_text("âge;PM euro;PM UC\n45;1 000 000;250 000,5", encoding="utf-8")
    result = json.loads(run(f"{SMALL} --rules 2027 --json --load", points, "--save", saved))
    study = load_study(saved)
    assert study.life.savings[0].unit_linked == 250_000.5
    capital = life_capital(study)
    assert (result["rules"], result["leakage"]) == ("2027", approx(capital.leakage.share))
    for name, fund in result["funds"].items():
        modules = capital.funds[name].modules
        expected = capital.best_estimates[name], capital.scr_of([name]), capital.pvscr(name)
        assert (fund["bel"], fund["scr"], fund["pvscr"]) == approx(expected)
        assert (fund["market_scr"], fund["life_scr"]) == approx(
            (float(modules["market"]), float(modules["life"]))
        )


def test_tables_hold_every_analysis_asked_for():
    sizes = "--set life.nested={outer=200,orsa_paths=200,orsa_years=1}"
    printed = run(f"{SMALL} {sizes} --one-year --orsa --hedge")
    for words in ("Leakage", "PVSCR", "Nested SCR", "Breached by then", "1 in 200, hedged"):
        assert words in printed


FILES = {
    "policies": "age,euro\n45,1000000",
    "assets": "class,market value,book value\nproperty,1300000,1100000",
}


@pytest.mark.parametrize("order", [("policies", "assets"), ("assets", "policies")])
def test_files_add_a_life_business_together_or_in_turn(tmp_path, order):
    first, second, saved = (tmp_path / name for name in ("1.csv", "2.csv", "study.toml"))
    first.write_text(FILES[order[0]])
    second.write_text(FILES[order[1]])
    options = "--scenarios 16 --set life.horizon=4 --json"
    together = json.loads(run(options, MUTUAL, "--load", first, "--load", second))
    assert (together["assets"], together["asset_scale"]) == (approx(1.3e6), 1)
    assert together["new_business_margin"] == 0
    assert any("last book yield" in caution for caution in together["warnings"])
    assert any("No column gives" in caution for caution in together["warnings"])

    halfway = json.loads(run(options, MUTUAL, "--load", first, "--save", saved))
    assert ("no assets" if order[0] == "policies" else "model points") in halfway["warnings"][0]
    in_turn = json.loads(run(options, saved, "--load", second))
    # Each file's warnings come with the command that reads it.
    assert {*halfway["warnings"][1:], *in_turn.pop("warnings")} == set(together.pop("warnings"))
    assert in_turn == together


def test_a_study_with_no_life_business_is_refused():
    result = alm("life", MUTUAL)
    assert result.code == 2 and "no life business" in result.err
