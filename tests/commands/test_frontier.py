import subprocess
import sys
from pathlib import Path

import pytest

from alm_engine.api.frontier import run_frontier
from alm_engine.api.inputs import company_today
from alm_engine.commands.common import open_study
from alm_engine.study.file import example, from_toml
from alm_engine.study.stories import moved
from tests.commands.alm import alm

MUTUAL = Path(__file__).parents[1] / "study/mutual.toml"
SMALL = ("--scenarios", 64, "--step", 0.25)


def test_a_real_curve_and_a_real_triangle(reference_data):
    files = (
        "--curve",
        reference_data / "eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx",
        "--triangle",
        reference_data / "triangles/genins.csv",
    )
    outcome = alm("frontier", "motor-runoff", *files, "--json")
    result = outcome.json
    assert len(result["allocations"]) == 1771
    assert result["optimal"] in result["allocations"]
    assert result["optimal"]["efficient"] is True
    assert result["min_risk"]["sd"] < result["optimal"]["sd"] <= result["appetite"]
    assert result["max_balance_error"] < 1e-9
    assert "opening reserves of €18.7m" in outcome.err


def test_a_typed_mutual_on_a_real_curve(reference_data):
    curve = reference_data / "eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx"
    result = alm("frontier", MUTUAL, "--curve", curve, "--json").json
    held = {name: share for name, share in result["current"]["weights"].items() if share}
    assert held == {"bonds": 0.6, "corporate": 0.3, "equity": 0.1}
    assert result["current"]["coverage"] == pytest.approx(2.5, abs=0.03)
    assert result["min_risk"]["sd"] < result["optimal"]["sd"] <= result["appetite"]
    assert result["max_balance_error"] < 1e-9


def test_the_terminal_and_the_json_give_the_same_cautions():
    arguments = ("frontier", MUTUAL, *SMALL, "--set", 'frontier.classes=["bonds", "equity"]')
    arguments += ("--set", "policy.target_coverage=9", "--set", "policy.dividends=papers")
    warnings, out = alm(*arguments, "--json").json["warnings"], alm(*arguments).out
    assert [line for line in out.splitlines() if line.startswith("Caution")] == [
        f"Caution: {warning}" for warning in warnings
    ]
    causes = ("below the 900% target", "sells the company's 30% corporate A", "risk-free curve")
    assert all(cause in " ".join(warnings) for cause in causes)
    assert "Solvency I margin" in out and "Solvency I margin" not in " ".join(warnings)


def test_a_curve_with_negative_rates(reference_data):
    curve = reference_data / "eiopa/EIOPA_RFR_20151231_Term_Structures.xlsx"
    low = alm("frontier", "demo", *SMALL, "--curve", curve, "--json").json
    assert low["max_balance_error"] < 1e-9
    assert (
        low["current"]["mean"] != alm("frontier", "demo", *SMALL, "--json").json["current"]["mean"]
    )


def test_the_command_a_saved_example_and_python_give_the_same_numbers(tmp_path):
    path = tmp_path / "mine.toml"
    path.write_text(alm("example", "motor-inflation").out, encoding="utf-8")
    assert from_toml(path.read_bytes()) == example("motor-inflation")
    result = alm("frontier", path, *SMALL, "--set", "fund.horizon=5", "--no-cache", "--json").json
    changes = {"simulation.scenarios": 64, "frontier.step": 0.25, "fund.horizon": 5}
    frontier = run_frontier(example("motor-inflation").with_values(changes))
    assert [entry["mean"] for entry in result["allocations"]] == frontier.mean.value[:35].tolist()


def test_the_table_names_the_portfolios_and_keeps_names_as_text():
    out = alm("frontier", "demo", *SMALL, "--set", "name=[bold]x[/bold]").out
    assert all(
        text in out
        for text in ("[bold]x[/bold]", "Minimum risk", "Recommended", "±", "35 allocations")
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("motor-runof",), "Did you mean 'motor-runoff'"),
        (("demo", "--scenarios", 0), "simulation.scenarios: must be between 1 and 100,000"),
        (("demo", "--step", 0.3), "must divide 100%"),
        (("demo", "--set", "fund.horizon"), "KEY=VALUE"),
        (("demo", "--set", "fund.horizn=4"), "Did you mean 'horizon'"),
        (("demo", "--set", "fund.discounting=none"), "'cash_account' or 'fund_return'"),
        (("demo", "--curve", "absent.xlsx"), "absent.xlsx"),
        (("demo", "--va"), "--curve"),
        (("demo", "--triangle", "x.csv", "--line", "Hom"), "Did you mean 'Home'"),
    ],
)
def test_bad_input_exits_2_with_one_line(arguments, cause):
    code, out, err = alm("frontier", *arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_curve_files_warning_is_among_the_cautions(tmp_path):
    curve = tmp_path / "curve.csv"
    curve.write_text("maturity,rate\n1,2%\n10,3%\n")
    found = alm("frontier", "demo", "--scenarios", 8, "--step", 0.5, "--curve", curve, "--json")
    assert "Beyond 10 years the last forward rate is held." in found.json["warnings"]


def test_help_loads_none_of_the_engine():
    heavy = "{'numpy', 'numba', 'pandas', 'pydantic', 'streamlit'}"
    code = f"import sys, alm_engine.cli; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_shift_of_rates_reprices_the_bonds_as_the_story_does():
    story = moved(example("demo"), example("demo"), {"rates": 0.01})
    assert company_today(story).unrealised_gains.bonds == pytest.approx(-0.038, abs=0.002)
    assert open_study("demo", ["market.curve.shift=0.01"]) == story
