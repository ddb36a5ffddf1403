import json

from pytest import approx
from typer.testing import CliRunner

from alm_engine.api.life import life_capital
from alm_engine.cli import app
from alm_engine.study.file import load_study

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
