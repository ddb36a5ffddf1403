"""In format 2 absent means absent, and format 1 keeps its meaning."""

import json
import tomllib
from pathlib import Path

import pytest

from alm_engine import InputError, Study, load_study, run_frontier, run_plan
from alm_engine.study.assumed import assumed, inherited
from alm_engine.study.file import from_toml, to_toml
from alm_engine.study.formats import MOVED_KEYS
from alm_engine.study.store import Store
from tests.commands.alm import alm

MUTUAL = Path(__file__).with_name("mutual.toml")
RELEASED = Path(__file__).parents[1] / "compatibility"


def leaves(value, key=""):
    if isinstance(value, dict | list) and value:
        for name, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, f"{key}.{name}")
    else:
        yield key[1:], value


def test_format_1_inherits_every_value_that_it_did_when_released():
    study = from_toml("format_version = 1")
    for key, value in leaves(json.loads((RELEASED / "defaults-format-1.json").read_text("utf-8"))):
        now = study.value(key)
        assert (str(now) if key.endswith("date") else [] if now == () else now) == value, key
    assert study == Study() == Study.from_values({})


def test_nothing_about_the_mutual_comes_from_an_example():
    study = load_study(MUTUAL)
    (line,) = study.liabilities.lines
    assert (line.premium, line.loss_ratio) == pytest.approx((14e6, 0.72), rel=1e-12)
    assert {key: x for key, x in study.company.weights if x} == {
        "bonds": 0.6,
        "corporate": 0.3,
        "equity": 0.1,
    }
    assert not study.has_life and not study.life.assets.bonds and not study.notes
    plan = run_plan(study)
    # With no gains, the investments are the equity and the provisions.
    assert plan.exposures.value[0, 0].sum() == pytest.approx(12e6 + 4e6)
    charges = plan.capital.requirement.modules
    assert charges["default"][0, 0] == charges["health"][0, 0] == 0
    # Art. 115 to 117, for €14m of premium at 8% and the discounted reserves at 8%.
    premium, reserves = 14e6, plan.liabilities.best_estimate[0, 0]
    sigma = 0.08 * (premium**2 + premium * reserves + reserves**2) ** 0.5
    assert charges["non_life"][0, 0] == pytest.approx(3 * sigma, rel=1e-6)
    assert plan.coverage[0, 0] == pytest.approx(2.5, abs=0.015)


def test_a_typed_frontier_searches_what_the_company_holds():
    study = load_study(MUTUAL).with_values({"simulation.scenarios": 8})
    frontier = run_frontier(study)
    assert frontier.current < frontier.searched <= 5000
    assert frontier.allocation(frontier.current)["corporate"] == pytest.approx(0.3)


@pytest.mark.parametrize("command", ["frontier", "plan", "capital", "life"])
def test_a_business_that_is_absent_has_no_figures(command, tmp_path):
    path = tmp_path / "empty.toml"
    path.write_text("format_version = 2")
    refused = alm(command, MUTUAL if command == "life" else path)
    business = "life" if command == "life" else "non-life"
    assert (refused.code, refused.out) == (2, "")
    assert f"no {business} business" in refused.err


@pytest.mark.parametrize(
    ("given", "instead", "cause"),
    [
        ("premium = 14e6", "", "lines.0: give its premium and its loss_ratio"),
        ("loss_ratio = 0.72", "", "lines.0: give its premium and its loss_ratio"),
        ("equity = 12e6", "", "company.equity: a value is required"),
        ("weights = { bonds = 0.6, corporate = 0.3, equity = 0.1 }", "", "100%, not 0%"),
        ("corporate = 0.3", "corporate = 0.2", "100%, not 90%"),
        (
            "corporate = 0.3",
            "corprate = 0.3",
            "no asset class 'corprate'. Did you mean 'corporate'",
        ),
    ],
)
def test_no_default_stands_in_for_a_fact_about_the_company(given, instead, cause):
    with pytest.raises(InputError, match=cause):
        from_toml(MUTUAL.read_text("utf-8").replace(given, instead))


def test_what_was_assumed_is_known_after_saving_and_until_it_is_given(tmp_path):
    study, store = load_study(MUTUAL), Store(tmp_path / "studies.sqlite")
    keys = set(assumed(study))
    assert {"company.tax_rate", "liabilities.lines.0.pattern", "market.equity.volatility"} <= keys
    assert not {"company.equity", "liabilities.lines.0.policies", "company.weights"} & keys
    assert assumed(from_toml(to_toml(study))) == assumed(store.load(store.share(study)))
    assert set(assumed(from_toml(to_toml(study)))) == keys
    assert keys - set(assumed(study.with_values({"company.tax_rate": 0.3}))) == {"company.tax_rate"}
    assert inherited(study) == []


def test_format_1_says_what_it_inherited_also_once_saved():
    typed = from_toml("format_version = 1\nname = 'Mine'\n[company]\nequity = 1e8")
    for study in (typed, from_toml(to_toml(typed))):
        keys = inherited(study)
        assert {"liabilities.lines", "solvency.catastrophe.non_life", "life.savings"} <= set(keys)
        assert "company.equity" not in keys
    assert "liabilities.lines" in inherited(typed.with_values({"liabilities.lines.0.policies": 1}))
    assert inherited(load_study("demo")) == []
    saved = load_study(RELEASED / "study-format-1.toml").with_values({"name": "Mine"})
    assert "life.savings" in inherited(saved)


def test_weights_that_are_whole_are_not_topped_up_from_the_demo():
    whole = from_toml("format_version = 1\ncompany.weights = {bonds=0.6, cash=0.3, equity=0.1}")
    assert whole.company.weights.linkers == 0
    partial = Study().with_values({"company.weights": {"bonds": 0.7, "equity": 0.2}})
    assert partial.company.weights.linkers == 0.05


@pytest.mark.parametrize(
    ("key", "value"),
    [("plan.target_coverage", 2.0), ("fund.payout.pay_above", 2.0), ("fund.margin.multiple", 3.0)],
)
@pytest.mark.parametrize("source", ["demo", MUTUAL])
def test_a_key_that_has_moved_works_by_every_route(key, value, source):
    study = load_study(source)
    section, name, *inner = key.split(".")
    given = {inner[0]: value} if inner else value
    tables = tomllib.loads(to_toml(study))
    tables[section][name] = given
    routes = [
        study.with_values({key: value}),
        study.with_values({section: {name: given}}),
        Study.from_values(tables),
    ]
    for changed in routes:
        found = getattr(getattr(changed, section), name)
        assert (getattr(found, inner[0]) if inner else found) == changed.value(key) == value
        assert changed.value(MOVED_KEYS[f"{section}.{name}"]) == found
    assert study.value(key) != value


def test_a_shift_of_rates_gives_one_coverage_by_every_route():
    shift = {"market.curve.shift": 0.01}
    studies = [
        load_study("demo").with_values(shift),
        from_toml("format_version = 1\nmarket.curve.shift = 0.01"),
        load_study(RELEASED / "shifted-format-1.toml"),
    ]
    studies += [from_toml(to_toml(study)) for study in studies]
    command = alm("plan", "demo", "--set", "market.curve.shift=0.01", "--json").json
    coverage = command["years"][0]["coverage"]
    assert round(coverage, 2) == 1.86
    assert [run_plan(s).coverage[0, 0] for s in studies] == pytest.approx([coverage] * 6, rel=1e-9)
    back = run_plan(studies[2].with_values({"market.curve.shift": 0}))
    assert back.coverage[0, 0] == pytest.approx(run_plan(Study()).coverage[0, 0], rel=1e-6)


def test_a_section_copied_from_another_study_brings_the_keys_that_have_moved():
    other = Study().with_values({"plan.target_coverage": 2.2, "plan.years": 3})
    copied = Study().with_values({"plan": other.plan})
    assert (copied.policy.target_coverage, copied.plan.years) == (2.2, 3)


def test_an_edit_cannot_add_a_line_of_default_size_to_format_2():
    with pytest.raises(InputError, match="give its premium and its loss_ratio"):
        load_study(MUTUAL).with_values({"liabilities.lines": [{"name": "Home"}]})


def test_a_value_stated_at_its_default_is_no_longer_assumed():
    def said(*options):
        return " ".join(alm("plan", MUTUAL, *options, "--json").json["warnings"])

    assert "tax rate" in said()
    assert "tax rate" not in said("--set", "company.tax_rate=0.25")


@pytest.mark.parametrize(
    ("name", "is_life"),
    [("motor-runoff", False), ("three-lines", False), ("savings", True), ("pension", True)],
)
def test_an_example_states_all_of_its_own_business(name, is_life):
    keys = [key for key in inherited(load_study(name)) if not key.startswith(("capital", "portf"))]
    assert keys and all(key.startswith("life.") != is_life for key in keys)
