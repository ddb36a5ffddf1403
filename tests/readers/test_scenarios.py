import io

import numpy as np
import pytest

from alm_engine.compute.streams import Block
from alm_engine.errors import InputError
from alm_engine.market.generator import central, generate
from alm_engine.market.scenarios import Grid
from alm_engine.market.validation.verdicts import validate
from alm_engine.readers.scenarios import TEMPLATE, read_scenarios
from alm_engine.readers.table.file import UserFile
from alm_engine.reports.scenario_export import Export, export_scenarios
from alm_engine.study.file import from_toml, to_toml
from alm_engine.study.market_edits import apply_scenarios
from tests.market.sets import arrays, study_with

STUDY = study_with({"sampling": "antithetic"}).with_values({"simulation.scenarios": 256})


def round_trip(export, study=STUDY):
    sink = io.BytesIO()
    export_scenarios(study, export, sink)
    return apply_scenarios(study_with(), read_scenarios(UserFile(sink.getvalue(), "own")))


def imported(text, **options):
    read = read_scenarios(UserFile(text.encode(), "own.csv", {"measure": "real_world"} | options))
    return apply_scenarios(study_with(), read)


@pytest.mark.parametrize("as_parquet", [False, True])
def test_an_export_comes_back_unchanged_through_a_saved_study(as_parquet):
    export = Export("real_world", 3, 2, np.arange(1, 11) / 2, as_parquet=as_parquet)
    study, grid, block = from_toml(to_toml(round_trip(export))), Grid(3, 2, 5), Block(2026, 1, 128)
    after = arrays(generate(study.market, grid, block))
    for name, values in arrays(generate(STUDY.market, grid, block)).items():
        if name != "cpi_variance":
            np.testing.assert_allclose(after[name], values, rtol=1e-11, atol=1e-13, err_msg=name)


def test_an_imported_set_is_validated_like_a_generated_one():
    study = round_trip(Export("risk_neutral", 10, maturities=(4, 5, 10, 15, 20)))
    result = validate(study.market, study.simulation, "risk_neutral")
    assert (result.years, result.failed) == (10, [])
    own = {
        check.name: check
        for check in validate(STUDY.market, STUDY.simulation, "risk_neutral", 10).checks
    }
    equity = next(check for check in result.checks if check.name == "Equity")
    assert equity.error == pytest.approx(own["Equity"].error)


def test_real_world_paths_passed_off_as_risk_neutral_fail():
    study = round_trip(Export("real_world", 10, maturities=(5, 10)))
    study = study.with_values({"market.imported.measure": "risk_neutral"})
    assert "Equity" in {
        check.name for check in validate(study.market, study.simulation, "risk_neutral").failed
    }


def test_a_monthly_set_is_validated_beside_the_default_rate_model():
    source = STUDY.with_values({"market.rates.model": "hull_white"})
    study = round_trip(Export("real_world", 8, 12, (1,), as_parquet=True), source)
    result = validate(study.market, study.simulation, "real_world")
    assert {check.name: check.passed for check in result.checks}["Log CPI: variance"]


def test_risk_neutral_credit_built_from_spreads_is_a_martingale():
    sink = io.BytesIO()
    export_scenarios(STUDY, Export("risk_neutral", 10, maturities=(4, 5)), sink)
    market = imported(
        sink.getvalue().decode().replace("credit_", "x_"), measure="risk_neutral"
    ).market
    paths = generate(market, Grid(10, 1, 5), Block(0, 0, 256), "risk_neutral")
    # Spreads widen on average, which cost the B index 4% when it lost the whole spread as well.
    assert (paths.credit / paths.cash[..., None]).mean(axis=0) == pytest.approx(1, abs=0.005)
    bond = paths.discount[:, 1:, 4, None] / paths.discount[:, :-1, 5, None]
    growth = bond * np.exp(5 * paths.spread[:, :-1] - 4 * paths.spread[:, 1:])
    np.testing.assert_allclose(
        paths.credit[:, 1:] / paths.credit[:, :-1], growth * (1 - paths.default_loss[:, 1:])
    )


@pytest.mark.parametrize(
    ("header", "values", "message"),
    [
        ("cash", (0.021, 0.024, 0.021, 0.017), "not a rate"),
        ("deflator", (1, 0.8, 1, 1.2), "not a real-world deflator"),
        ("ZC 5", (0.025, 0.028, 0.025, 0.02), "rates go under rate_5"),
        ("measure", ("risk_neutral",) * 4, "cannot be read as real world"),
    ],
)
def test_a_column_that_means_something_else_is_refused(header, values, message):
    lines = zip(TEMPLATE.splitlines(), (header, *values), strict=True)
    with pytest.raises(InputError, match=message):
        imported("".join(f"{line},{value}\n" for line, value in lines))


def test_an_imported_set_drives_the_frontier():
    from alm_engine.api.fund import shareholder_values

    study = STUDY.with_values({"fund.horizon": 3, "market.equity.risk_premium": 0.2})
    own = round_trip(Export("real_world", 3, 2, np.arange(1, 21) / 2), study).market.imported
    plain = study.with_values({"market.equity.risk_premium": 0.0})
    expected = shareholder_values(study)[0].mean()
    assert shareholder_values(apply_scenarios(plain, own))[0].mean() == pytest.approx(
        expected, rel=0.005
    )
    assert shareholder_values(plain)[0].mean() < 0.95 * expected


def test_the_smallest_file_fills_a_finer_grid():
    market = imported(TEMPLATE).market
    paths = generate(market, Grid(1, 2, 40), Block(0, 0, 2))
    assert paths.equity[0] == pytest.approx([1, 1.11**0.5, 1.11])
    assert paths.discount[1, 2, [2, 20]] == pytest.approx([1 / 1.017, 1.026**-10])
    assert central(market, Grid(1, 1, 1)).cash[0] == pytest.approx([1, 1.021])
    with pytest.raises(InputError, match="end at year 1"):
        generate(market, Grid(2, 1, 1), Block(0, 0, 2))
    with pytest.raises(InputError, match="has 2 scenarios"):
        generate(market, Grid(1, 1, 1), Block(0, 0, 3))


def test_a_french_file_reads_the_same():
    french = """Année;Simulation;IPC;Actions;Immobilier;Taux 1;Taux 10;Taux 30
2026;2;101;92;101;1,7;2,6;3,1
2026;1;102;111;105;2,4;3,1;3,4
2025;1;100;100;100;2,1;2,9;3,3
2025;2;100;100;100;2,1;2,9;3,3
"""
    clean, other = (
        arrays(generate(imported(text).market, Grid(1, 1, 30), Block(0, 0, 2)))
        for text in (TEMPLATE, french)
    )
    for name, values in clean.items():
        assert other[name] == pytest.approx(values), name


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2,1,1.01,0.92,1.01,0.017,0.026,0.031\n", "", "scenario '2' has no row for time 1"),
        ("2,1,1.01", "1,1,1.01", "is repeated in its scenario"),
        ("0.92", "-0.08", "row 5.*is not an index level"),
        ("2,0,1,1,1,0.021", "2,0,1,1,1,0.025", "differs between scenarios at time 0"),
        ("rate_1,rate_10,rate_30", "a,b,c", "no zero-coupon rates"),
        ("equity", "shares", "no header names 'Equity'"),
    ],
)
def test_faults_are_named(old, new, message):
    with pytest.raises(InputError, match=message):
        imported(TEMPLATE.replace(old, new))


def test_the_measure_is_never_guessed_and_damage_is_noticed():
    with pytest.raises(InputError, match="which measure"):
        read_scenarios(UserFile(TEMPLATE.encode(), "own.csv"))
    with pytest.raises(InputError, match="not a readable Parquet"):
        read_scenarios(UserFile(b"PAR1 and no more", "own.parquet"))
    study = imported(TEMPLATE)
    zeroed = study.with_values({"market.imported.values": "A" * len(study.market.imported.values)})
    with pytest.raises(InputError, match="damaged"):
        central(zeroed.market, Grid(1, 1, 1))
