from alm_engine.study.file import example
from alm_engine.views.charts.scenarios import curve_chart


def test_a_flat_curve_is_drawn_without_its_rounding_errors():
    figure = curve_chart(example("three-lines").market.curve, {})
    assert {rate for trace in figure.data for rate in trace.y} == {3.0}
