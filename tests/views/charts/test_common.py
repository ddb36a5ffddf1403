import csv
import io

import numpy as np
import pytest

from alm_engine.assets.classes import AssetClasses
from alm_engine.views.charts.baseline import with_baseline
from alm_engine.views.charts.common import fan_chart, histogram, tornado, waterfall
from alm_engine.views.charts.data import chart_rows, to_csv
from alm_engine.views.charts.plot import Axis, Plot

WORDS = {"title": "Title", "unit": "€m"}


def fan(scale=1.0, y_title="Value"):
    paths = np.linspace(0, 100e6, 1001)[:, None] * [1, 2] * scale
    return fan_chart([0, 1], paths, y_title=y_title, **WORDS)


def test_every_asset_class_has_its_own_colour():
    assert len(set(AssetClasses().colours.values())) == len(AssetClasses())


def test_a_fan_exports_each_quantile_under_its_own_name():
    header, *rows = chart_rows(fan())
    assert header == ["Series", "Year", "Value (€m)"]
    assert {name: value for name, year, value in rows if year == 1} == pytest.approx(
        {"Median": 100} | {f"{p:g}% quantile": 2 * p for p in (0.5, 5, 25, 75, 95, 99.5)}
    )


@pytest.mark.parametrize("samples", [np.arange(100.0), np.full(5, 3e8), np.zeros(1)])
def test_a_histogram_holds_every_scenario(samples):
    assert sum(histogram(samples, x_title="x", **WORDS).data[0].y) == pytest.approx(100)


def test_a_waterfall_runs_on_from_step_to_step():
    steps = [("A", 5e6), ("B", -2e6), ("Total", None), ("C", 1e6)]
    (bars,) = waterfall(steps, y_title="SCR", **WORDS).data
    assert list(bars.base) == [0, 5, 0, 3]
    assert list(bars.y) == [5, -2, 3, 1]


def test_a_tornado_puts_the_widest_on_top():
    lows, highs = [-1e6, 5e6, 2e6], [1e6, -5e6, 3e6]
    down, up = tornado(["small", "large", "one way"], lows, highs, x_title="x", **WORDS).data
    assert down.y == ("small", "one way", "large")
    assert (list(down.x), list(up.x)) == ([-1, 2, 5], [1, 3, -5])


def test_the_baseline_is_drawn_behind_only_where_it_differs_and_compares():
    names = [trace.name for trace in with_baseline(fan(2), fan()).data]
    assert names[:3] == [f"Baseline: {n}" for n in ("0.5% quantile", "99.5% quantile", "Median")]
    for same_or_foreign in (fan(), fan(2, "Another measure")):
        assert len(with_baseline(fan(), same_or_foreign).data) == len(fan().data)


def test_a_baseline_histogram_is_scaled_to_the_current_bins():
    wide, narrow = (histogram(np.linspace(0, top, 6000), x_title="x", **WORDS) for top in (2, 1))
    ghost, current, _ = with_baseline(wide, narrow).data
    assert np.mean(ghost.y) == pytest.approx(2 * np.mean(current.y))


def test_names_stay_text_in_charts_and_in_their_csv():
    names = ["=1+1", "</script>", "**x**", "<b>%{x}</b>", "a;=1+1"]
    figure = waterfall([(name, -1e6) for name in names], y_title="SCR", **WORDS)
    assert not any("<" in text or "%{" in text for text in figure.layout.xaxis.ticktext)
    rows = list(csv.reader(io.StringIO(to_csv(chart_rows(figure)))))[1:]
    assert [row[1] for row in rows] == ["'=1+1", *names[1:4], "a;'=1+1"]
    assert {row[2] for row in rows} == {"-1"}


def test_a_baseline_leaves_overlaid_bars_on_top_of_each_other():
    def bars(size):
        figure = Plot("", Axis(), Axis(), barmode="overlay").figure.add_bar(
            name="Alone", x=["A"], y=[2 * size]
        )
        return figure.add_bar(name="Share", x=["A"], y=[size])

    drawn = [trace for trace in with_baseline(bars(1), bars(2)).data if trace.type == "bar"]
    assert [bar.offsetgroup for bar in drawn] == [None] * 4
