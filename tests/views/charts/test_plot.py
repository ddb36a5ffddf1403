import pytest

from alm_engine.views.charts import theme
from alm_engine.views.charts.plot import ROWS, Axis, Plot, log_axis


def test_values_take_the_scale_of_their_axis():
    plot = Plot("", Axis("Risk", "%"), Axis("Value", "€m"))
    (line,) = plot.line("a", [0.01, 0.25], [2e6, -5e5], theme.PRIMARY).data
    assert (list(line.x), list(line.y)) == ([1, 25], [2, -0.5])
    assert plot.mark("Limit", 0.1).layout.shapes[0].x0 == pytest.approx(10)


def test_bars_lie_along_named_rows_whose_names_stay_text():
    figure = Plot("<b>", Axis("", "bp"), ROWS).bars("%{x}", [0.01], ["<i>"], theme.PRIMARY)
    (bars,) = figure.data
    assert (bars.orientation, list(bars.x), bars.y) == ("h", [100], ("&lt;i&gt;",))
    assert (figure.layout.title.text, bars.name) == ("&lt;b&gt;", "%&#123;x}")


def test_a_mark_on_a_log_axis_has_its_words_at_the_logarithm():
    layout = Plot("", log_axis("Cost", "€", [1, 1e4]), Axis()).mark("Priority", 1000).layout
    assert (layout.shapes[0].x0, layout.annotations[0].x) == (1000, 3)


def test_a_year_is_not_written_as_an_amount():
    figure = Plot("", Axis("Year"), Axis("Claims", "count")).dots("a", [2025], [3], theme.PRIMARY)
    assert figure.data[0].hovertemplate == "%{x}: %{y:,.0f}"
