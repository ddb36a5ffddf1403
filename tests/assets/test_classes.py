import pytest

from alm_engine import InputError, load_study
from alm_engine.assets.classes import built_in
from alm_engine.study.changes import changes, undone
from alm_engine.study.class_edits import free_key, with_class, without_class
from alm_engine.study.file import from_toml, to_toml

DEMO = load_study("demo")
DEBT = {"risk_premium": 0.012, "volatility": 0.04, "duration": 8, "treatment": "corporate"}


@pytest.mark.parametrize(
    ("key", "row", "cause"),
    [
        ("debt", {"treatment": "corporate"}, "give its risk_premium and its volatility"),
        ("debt", {"risk_premium": 0, "volatility": 0.1}, "debt.treatment: a value is required"),
        ("debt", DEBT | {"duration": 0}, "'corporate' needs a duration"),
        ("debt", DEBT | {"model": "credit"}, "'credit' has no risk_premium"),
        ("debt", DEBT | {"volatilty": 0.1}, "Did you mean 'volatility'"),
        ("debt", DEBT | {"label": "equity"}, "two classes have the name"),
        ("debt", DEBT | {"currency": "dollar"}, "three capitals"),
        ("debt", DEBT | {"colour": "red;"}, "written like #1b7fc4"),
        ("debt", DEBT | {"correlations": {"equity": 0.9, "credit": 0.9}}, "nearer to zero"),
        ("debt", {"model": "government", "treatment": "government"}, "only its built-in class"),
        ("debt", {"model": "credit", "treatment": "property"}, "bonds cannot take"),
        ("My debt", DEBT, "cannot be a key"),
        ("bonds", {"currency": "USD"}, "only the label and the colour"),
        ("corporate", {"model": "floating"}, "keeps its model"),
    ],
)
def test_a_class_that_cannot_be_modelled_is_refused_by_name(key, row, cause):
    with pytest.raises(InputError, match=cause):
        DEMO.with_values({f"asset_classes.{key}": row})


@pytest.mark.parametrize(
    "changes",
    [
        {"company.weights.debt": 0},
        {"frontier.classes": ["bonds", "debt"]},
        {"frontier.maximum.debt": 0.1},
        {"portfolio.generated.0.asset_class": "debt"},
        {"life.assets.bonds.0.asset_class": "debt"},
    ],
)
def test_a_class_must_be_in_the_table_wherever_it_is_named(changes):
    with pytest.raises(InputError, match="there is no asset class 'debt'"):
        DEMO.with_values(changes)


def test_a_class_can_be_added_key_by_key_and_is_saved_with_the_built_in_ones():
    keyed = {f"asset_classes.debt.{name}": value for name, value in DEBT.items()}
    study = DEMO.with_values(keyed | {"company.weights.bonds": 0.7, "company.weights.debt": 0.1})
    assert study.asset_classes.names == (*built_in(), "debt")
    assert study.company.weights.debt == 0.1
    assert study.value("company.unrealised_gains.debt") == 0
    assert from_toml(to_toml(study)) == study
    assert "[asset_classes.infrastructure]" in to_toml(study)


def test_adding_a_class_can_be_undone_or_reversed_until_it_is_held():
    key = free_key(DEMO, "Dette d'énergie")
    added = with_class(DEMO, key, DEBT, 0.1)
    assert (key, free_key(DEMO, "Equity")) == ("dette_d_energie", "equity_2")
    assert without_class(added, key) == DEMO
    first = changes(DEMO, added)[0]
    assert first.words == "Asset classes › Dette d energie: none → added"
    assert undone(DEMO, added, first) == DEMO
    held = added.with_values({"company.weights.bonds": 0.7, f"company.weights.{key}": 0.1})
    with pytest.raises(InputError, match=r"still used in company\.weights"):
        without_class(held, key)
