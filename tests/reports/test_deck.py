import io
from functools import cache

import numpy as np
import openpyxl
import pytest
from pptx import Presentation
from pptx.enum.shapes import MSO_SHAPE_TYPE

from alm_engine import __version__
from alm_engine.api.frontier import run_frontier
from alm_engine.api.plan import run_plan
from alm_engine.reports.content import build_report
from alm_engine.reports.deck import to_deck
from alm_engine.reports.native_charts import add_chart
from alm_engine.reports.slides import Slides, box
from alm_engine.study.document import Study
from alm_engine.views.charts.common import waterfall
from alm_engine.views.charts.frontier import composition_chart
from alm_engine.views.charts.plot import Axis
from tests.reports.studies import LINES, TITLE, full_report, hostile_report, quick


@cache
def deck(report):
    return Presentation(io.BytesIO(to_deck(report())))


def shapes(report):
    return [shape for slide in deck(report).slides for shape in slide.shapes]


def charts(report):
    return [shape.chart for shape in shapes(report) if shape.has_chart]


def series(chart):
    return {each.name: list(each.values) for each in chart.series}


def native(figure):
    slide = Slides("").add("", "")
    add_chart(slide, figure, box(0, 0, 8, 4))
    return slide.shapes[-1].chart


def test_every_figure_is_a_native_chart_inside_its_slide():
    views = [view for chapter in full_report().chapters for view in chapter.views]
    assert len(charts(full_report)) == sum(len(view.charts) for view in views) == 16
    for shape in shapes(full_report):
        assert shape.shape_type != MSO_SHAPE_TYPE.PICTURE
        assert shape.left + shape.width <= deck(full_report).slide_width
        assert shape.top + shape.height <= deck(full_report).slide_height


def test_charts_hold_the_engines_numbers():
    study = full_report().study
    frontier = run_frontier(study)
    weights, cloud, _, coverage = map(series, charts(full_report)[:4])
    held = frontier.weights[[frontier.current, frontier.optimal, frontier.min_risk], 0]
    assert weights["Government bonds"] == pytest.approx(100 * held)
    efficient = np.sort(frontier.mean.value[frontier.efficient]) / 1e6
    assert cloud["Efficient frontier"] == pytest.approx(efficient)
    assert cloud["Recommended"] == pytest.approx([frontier.mean.value[frontier.optimal] / 1e6])
    assert coverage["Central plan"] == pytest.approx(100 * run_plan(study).coverage[0])


def test_the_baseline_is_drawn_and_no_series_precedes_a_longer_one():
    frontier = series(charts(hostile_report)[1])
    assert "Baseline: Efficient frontier" in frontier
    lengths = [len(values) for values in frontier.values()]
    assert lengths == sorted(lengths, reverse=True)  # or LibreOffice drops it


def test_a_baselines_bars_stand_beside_their_twins():
    amounts = next(found for found in map(series, charts(hostile_report)) if "MCR" in found)
    names = ("Eligible own funds", "SCR", "MCR")
    assert list(amounts) == [each for name in names for each in (name, f"Baseline: {name}")]


def test_a_waterfall_may_cross_zero():
    steps = [("a", 5e6), ("b", -2e6), ("c", -7e6), ("d", -1e6), ("Total", None)]
    found = series(native(waterfall(steps, title="t", y_title="y", unit="€m")))
    assert found["Offset"] == [0, 3, 0, -4, 0]
    assert found["Above zero"] == [5, 2, 3, 0, 0]
    assert found["Below zero"] == [0, 0, -4, -1, -5]


@pytest.mark.parametrize(
    ("safety", "expected"),
    [
        (False, {"10": 0, "24": 0, "25": 40, "49": 40, "50": 100}),
        (True, {"50": 100, "25": 100, "24": 40, "11": 40, "10": 0}),
    ],
)
def test_a_composition_shows_the_best_allocation_within_each_level(safety, expected):
    risk, equity = np.array([10e6, 24.5e6, 50e6]), np.array([0, 0.4, 1])
    figure = composition_chart(
        risk,
        np.ones(3, bool),
        {"bonds": 1 - equity, "equity": equity},
        Study().asset_classes,
        risk_axis=Axis("Risk", "€m", reversed=safety),
    )
    chart = native(figure)
    found = dict(zip(chart.plots[0].categories, series(chart)["Equity"], strict=True))
    assert {level: found[level] for level in expected} == expected


def titled(words):
    """The first chart of the full report whose title has these words."""
    return next(
        shape
        for shape in shapes(full_report)
        if shape.has_chart and words in shape.chart.chart_title.text_frame.text
    )


def test_the_stresses_have_room_for_every_name():
    shape = titled("under each stress")
    rows = len(shape.chart.plots[0].categories)
    assert rows == len(full_report().study.plan.stresses)
    assert shape.height.pt / rows > 2 * shape.chart.category_axis.tick_labels.font.size.pt


def test_the_net_result_is_written_under_its_parts():
    plan, shape = run_plan(full_report().study), titled("Where the result")
    net = plan.income.net_result[0, 1] / 1e6
    assert shape.chart.plots[0].categories[0] == f"2026 (net result {net:.1f})"
    assert sum(parts[0] for parts in series(shape.chart).values()) == pytest.approx(net)


def test_series_that_share_no_row_fill_their_rows():
    assert titled("Each risk on its own").chart.plots[0].overlap == 100
    against_baseline = next(
        chart for chart in charts(hostile_report) if "Baseline: Non-life" in series(chart)
    )
    assert against_baseline.plots[0].overlap == 100
    assert titled("What each needs alone").chart.plots[0].overlap == 0


def test_every_slide_states_the_run():
    for slide in deck(full_report).slides:
        text = " ".join(shape.text for shape in slide.shapes if shape.has_text_frame)
        assert slide.shapes.title.text
        for fact in ("Seed: 2026", "2026 rules", f"Engine version: {__version__}"):
            assert fact in text


def test_names_stay_text_also_in_the_data_behind_the_charts():
    assert deck(hostile_report).slides[0].shapes.title.text == TITLE
    assert list(charts(hostile_report)[-1].plots[0].categories)[:3] == list(LINES)
    cells = []
    for chart in charts(hostile_report):
        book = openpyxl.load_workbook(io.BytesIO(chart.part.chart_workbook.xlsx_part.blob))
        cells += [cell for row in book.active.rows for cell in row]
    assert set(LINES) <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]


def test_long_tables_go_on_over_several_slides():
    def long_plan():
        return build_report(quick().with_values({"plan.years": 10}))

    tables = [shape.table for shape in shapes(long_plan) if shape.has_table]
    years = [
        cell.text
        for table in tables
        if table.cell(1, 0).text == "Gross premium written"
        for cell in list(table.rows[0].cells)[1:]
    ]
    assert years == [str(year) for year in range(2025, 2036)]
    assert max(len(table.columns) for table in tables) <= 9
