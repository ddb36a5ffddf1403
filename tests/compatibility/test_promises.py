"""Programs and stored studies of every release keep working. Never edit the fixtures here."""

import shutil
import tomllib
from pathlib import Path

import numpy as np

import alm_engine as alm
from alm_engine.study.store import Store
from tests.compatibility.surface import released, surface

FOLDER = Path(__file__).parent
STUDY = FOLDER / "study-format-1.toml"
LINKS = {"named": "60b026ae4b3edd345031", "shared": "c57ec415791b4625f156"}


def assert_holds(stored, study, opened, key=""):
    """Every stored value is there unchanged, by its key and as an attribute."""
    if isinstance(stored, dict):
        for name, value in stored.items():
            assert_holds(value, study, getattr(opened, name), f"{key}.{name}")
    elif isinstance(stored, list):
        for position, (value, item) in enumerate(zip(stored, opened, strict=True)):
            assert_holds(value, study, item, f"{key}.{position}")
    else:
        assert opened == study.value(key[1:]) == stored, key


def test_nothing_released_has_gone_and_nothing_is_released_by_accident():
    now = surface()
    assert released() - now == set()
    assert now - released() == set(), "If meant, run `python -m tests.compatibility.surface`."


def test_a_study_of_format_1_opens_whole_and_runs():
    stored = tomllib.loads(STUDY.read_text(encoding="utf-8"))
    assert stored.pop("format_version") == 1
    study = alm.load_study(STUDY)
    assert_holds(stored, study, study)

    frontier, plan = alm.run_frontier(study), alm.run_plan(study)
    for name in ("mean", "sd", "default_probability", "var", "tvar"):
        figure = getattr(frontier, name)
        assert (
            figure.value.shape
            == figure.error.shape
            == frontier.scr.shape
            == frontier.coverage.shape
        )
    assert frontier.efficient[[frontier.min_risk, frontier.optimal, frontier.max_return]].all()
    assert frontier.sd.value[frontier.optimal] <= frontier.appetite
    assert frontier.allocation(frontier.current)["bonds"] == study.value("company.weights.bonds")
    assert frontier.max_balance_error < 1e-9
    rows = [plan.net_result, plan.own_funds, plan.scr, plan.mcr, plan.coverage]
    assert np.shape(rows) == (5, 1, len(plan.years))


def test_a_store_of_format_1_opens_and_its_links_work(tmp_path):
    store = Store(Path(shutil.copy(FOLDER / "store-format-1.sqlite", tmp_path)))
    store.expire_drafts(now=4e9)
    study = alm.load_study(STUDY)
    assert [entry.name for entry in store.named()] == [study.name]
    assert store.load(LINKS["named"]) == study
    assert store.load(LINKS["shared"]) == study.with_values({"simulation.seed": 1})
    assert store.load(store.share(study)) == study
