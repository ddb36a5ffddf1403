import numpy as np
import pytest

from alm_engine.api.frontier import run_frontier
from alm_engine.api.life import life_summary
from alm_engine.api.portfolio import allocate
from alm_engine.errors import InputError
from alm_engine.reports.comparison import changes_chapter
from alm_engine.reports.content import build_report
from alm_engine.reports.formats import FORMATS
from alm_engine.reports.model import Chapter
from alm_engine.reports.parts import usual_parts
from alm_engine.study.file import example
from alm_engine.study.stories import moved
from alm_engine.views.view import Headline, Number, View
from alm_engine.views.wording import worded
from tests.reports.studies import full_report, hostile_report, quick


def figures(report):
    return {each.label: each.cell for chapter in report.chapters for each in chapter.headlines}


def rows(table):
    return {row.cells[0]: row.cells[1:] for row in table.rows}


def test_key_figures_are_the_engines():
    report = full_report()
    found, frontier = figures(report), run_frontier(report.study)
    best = frontier.optimal
    assert found["Shareholder value"][:3] == (
        frontier.mean.value[best],
        "€m",
        frontier.mean.error[best],
    )
    assert found["Coverage 2025"].value == pytest.approx(frontier.coverage[frontier.current])
    assert found["Life SCR"].value == life_summary(report.study)["total"]["scr"]
    assert found["Aggressive: mean return"].value == allocate(report.study).named.mean[3]


def test_the_plan_with_the_recommendation_opens_at_the_frontiers_coverage():
    report = full_report()
    plan = next(chapter for chapter in report.chapters if chapter.name == "Plan")
    opening = rows(plan.views[0].tables[0])["SCR coverage with the recommendation"][0]
    assert opening.value == pytest.approx(figures(report)["Solvency II coverage"].value)


def test_the_advice_names_the_trade():
    # The bounds leave only half bonds and half property.
    only = {"bonds": 0.5, "linkers": 0, "equity": 0, "property": 0.5}
    held = {"bonds": 0.6, "linkers": 0.05, "equity": 0.3, "property": 0.05}
    study = quick().with_values({"frontier.maximum": only, "company.weights": held})
    message = " ".join(build_report(study).chapters[0].views[0].notes)
    assert "45% of the assets from equity, government bonds and linkers into property" in message


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("demo", ("non_life",)),
        ("motor-runoff", ("non_life",)),
        ("three-lines", ("non_life",)),
        ("savings", ("life",)),
        ("pension", ("life",)),
        ("seven-classes", ("allocation",)),
    ],
)
def test_a_study_reports_on_what_is_its_own_also_in_a_what_if(name, parts):
    study = example(name)
    assert usual_parts(study) == parts
    assert usual_parts(moved(study, study, {"equity": -0.3}), study) == parts


def test_a_baseline_lists_what_changed_and_by_how_much():
    changes = hostile_report().chapters[0].views[0]
    assumptions, effects = changes.tables
    assert changes.sentence == "One assumption differs from the baseline."
    assert [row.cells[0] for row in assumptions.rows] == ["Liabilities › =1+1 › Policies"]
    before, now, change, _ = rows(effects)["Recommendation › Shareholder value"]
    assert change.value == now.value - before.value != 0
    assert rows(effects)["Plan › SCR 2025"][2].value > 0


def test_a_story_is_one_change():
    crashed = moved(quick(), quick(), {"equity": -0.3})
    assumptions, effects = build_report(crashed, baseline=quick()).chapters[0].views[0].tables
    assert [row.cells[2] for row in assumptions.rows] == ["−30%"]
    assert rows(effects)["Plan › Own funds 2025"][2].value < 0


@pytest.mark.parametrize(
    ("shift", "verdict"), [(0.1, "within Monte Carlo noise"), (2, "beyond noise")]
)
def test_a_change_is_judged_on_paired_draws(shift, verdict):
    # Scenarios spread by hundreds, and their differences by ±1: the paired error is about 0.13.
    old = 100.0 * np.arange(64)
    new = old + shift + np.resize([1.0, -1.0], 64)
    before, after = (
        [Chapter("Life", [View("", [Headline("x", x.mean(), "€", samples=x, key="x")])])]
        for x in (old, new)
    )
    other = quick().with_values({"company.tax_rate": 0.3})
    effects = changes_chapter(quick(), other, before, after, "").views[0].tables[1]
    assert rows(effects)["x"][3] == verdict


def test_a_baseline_that_the_engine_refuses_is_explained():
    refused = quick().with_values({"frontier.min_coverage": 10})
    changes = build_report(quick(), baseline=refused).chapters[0].views[0]
    assert "the baseline has no figures. No allocation meets" in changes.cautions[0]
    assert [table.title for table in changes.tables] == ["Assumptions that changed"]


def test_every_listed_assumption_is_the_studys_value_at_that_key():
    report = full_report()
    listed = {row.cells[2]: row.cells[3].value for row in report.assumptions.rows}
    assert len(listed) > 400
    assert all(report.study.value(key) == value for key, value in listed.items())
    assert not any(row.cells[2].startswith("life.") for row in hostile_report().assumptions.rows)


@pytest.mark.parametrize("parts", [[], ["non_life", "lfe"]])
def test_parts_must_be_known(parts):
    with pytest.raises(InputError, match="non_life, life, allocation"):
        build_report(quick(), parts)


@pytest.mark.parametrize(
    "changes",
    [
        {"simulation.scenarios": 1, "frontier.classes": ["bonds"], "plan.years": 1, "name": ""}
        | {"frontier.risk_measure": "default_probability", "capital.source": "entered"},
        {"frontier.risk_measure": "coverage", "company.equity": 1e6, "plan.stresses": []},
    ],
)
def test_odd_studies_are_written_in_every_format(changes):
    report = build_report(quick().with_values(changes), ["non_life"])
    assert all(np.isfinite(number.value) for number in figures(report).values())
    starts = [form.render(report)[:2] for form in FORMATS.values()]
    assert starts == [b"<!", b"PK", b"PK"]


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (Number(588e6, "€m", 3.78e6), "€588.0m ± €3.78m"),
        (Number(0.0283, "%", 1e-5, 2), "2.83% ± <0.01 pt"),
        (Number(-0.36, "%", decimals=0, change=True), "−36 pt"),
        (Number(2.5e6, "€m", change=True), "+€2.50m"),
        (Number(1e-9, "%", change=True), "0.0 pt"),
    ],
)
def test_numbers_in_words(number, text):
    assert worded(number) == text
