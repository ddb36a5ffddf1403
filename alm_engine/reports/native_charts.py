"""Turns the dashboard's Plotly figures into PowerPoint's own charts, with their data behind them.

Lines and markers become an XY chart. Bars, floating bars and stacked areas become a bar chart.
Office cannot lay markers over horizontal bars, so a figure with both keeps its bars. A line over
upright bars is written under their names.
"""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go
import xlsxwriter
from pptx.chart.data import CategoryChartData, XyChartData
from pptx.chart.datalabel import DataLabels
from pptx.dml.color import RGBColor
from pptx.enum.chart import (
    XL_CHART_TYPE,
    XL_LABEL_POSITION,
    XL_LEGEND_POSITION,
    XL_MARKER_STYLE,
    XL_TICK_LABEL_POSITION,
    XL_TICK_MARK,
)
from pptx.enum.dml import MSO_LINE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from alm_engine.reports.slides import INK, LINE, Box, Words, add_run, colour, fill
from alm_engine.reports.spreadsheet import add_sheet
from alm_engine.views.charts import theme
from alm_engine.views.charts.data import plain_text
from alm_engine.views.wording import one_line

_MARKERS = {
    "diamond": XL_MARKER_STYLE.DIAMOND,
    "square": XL_MARKER_STYLE.SQUARE,
    "triangle-up": XL_MARKER_STYLE.TRIANGLE,
}  # Office's star is a thin asterisk, so ours becomes a disc like any other symbol
_COLUMNS = 40  # at most, in a composition
_CLOUD = 30  # more markers than this are a cloud
_FRAME, _ROW = 1.4, 0.24  # inches for a chart's title, axis and legend, and for a named row
_DASHES = {"dash": MSO_LINE.DASH, "dot": MSO_LINE.SQUARE_DOT}


class _TextStaysText:
    """python-pptx would store a name such as =1+1 as a formula in the chart's workbook."""

    _workbook_writer: Any

    @property
    def xlsx_blob(self) -> bytes:
        content = io.BytesIO()
        with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
            self._workbook_writer._populate_worksheet(workbook, add_sheet(workbook))
        return content.getvalue()


class _Categories(_TextStaysText, CategoryChartData):
    pass


class _Points(_TextStaysText, XyChartData):
    pass


def add_chart(slide: Any, figure: go.Figure, box: Box) -> None:
    bars = [trace for trace in figure.data if trace.type == "bar"]
    own = [bar for bar in bars if bar.legendgroup != "baseline"]
    if own and own[0].base is not None:
        chart = _floating_bars(slide, box, figure, own[0])
    elif own:
        stacked = figure.layout.barmode in ("stack", "relative")
        chart = _bars(slide, box, figure, own if stacked else _beside_twins(own, bars), stacked)
    elif all(trace.stackgroup for trace in figure.data):
        chart = _composition(slide, box, figure)
    else:
        chart = _scatter(slide, box, figure)
    chart.font.size, chart.font.color.rgb = Pt(12), INK
    title = figure.layout.title.text
    _write(chart.chart_title.text_frame, title, 14, bold=True)
    # Read aloud in place of the chart.
    slide.shapes[-1].element.xpath(".//p:cNvPr")[0].set("descr", _text(title))


def height_needed(figure: go.Figure) -> float:
    """In inches, for every row of horizontal bars to show its name and its labels."""
    bars = [trace for trace in figure.data if trace.type == "bar" and trace.orientation == "h"]
    return _FRAME + _ROW * len({name for bar in bars for name in bar.y})


def _scatter(slide: Any, box: Box, figure: go.Figure) -> Any:
    traces = [trace for trace in figure.data if len(_points(trace))]
    points = np.concatenate([_points(trace) for trace in traces])
    limits = _vertical_lines(figure)
    x_scale = _scale([*points[:, 0], *(shape.x0 for _, shape in limits)])
    y_scale = _scale(points[:, 1], room=0.06)
    if (ticks := figure.layout.xaxis.tickvals) is not None:
        x_scale = (ticks[0], ticks[-1], ticks[1] - ticks[0])
    for name, shape in limits:
        ends = {"x": [shape.x0] * 2, "y": y_scale[:2]}
        traces.append(go.Scatter(**ends, name=name, mode="lines", line=shape.line.to_plotly_json()))
    marks = [_points(trace)[0] for trace in traces if len(trace.x) == 1]
    reach = np.array([0.012 * (x_scale[1] - x_scale[0]), 0.03 * (y_scale[1] - y_scale[0])])
    drawn = [(trace, _clear_of(marks, reach, trace)) for trace in traces]
    # LibreOffice loses any series that comes before a longer one.
    drawn.sort(key=lambda pair: -len(pair[1]))
    data = _Points()
    for trace, kept in drawn:
        series = data.add_series(_text(trace.name))
        for x, y in kept.tolist():
            series.add_data_point(x, y)
    chart = slide.shapes.add_chart(XL_CHART_TYPE.XY_SCATTER_LINES, *box, data).chart
    for series, (trace, _) in zip(chart.series, drawn, strict=True):
        _style_points(series, trace, figure.layout.yaxis)
    _value_axis(chart.category_axis, figure.layout.xaxis, x_scale)
    _value_axis(chart.value_axis, figure.layout.yaxis, y_scale)
    if ticks is not None:
        chart.category_axis.tick_labels.number_format = "0"
        # The first point lies on the axis, and its label needs room.
        chart.value_axis.tick_labels.number_format += '"      "'
    _legend(chart, XL_LEGEND_POSITION.RIGHT)
    return chart


def _clear_of(marks: Sequence[np.ndarray], reach: np.ndarray, trace: Any) -> np.ndarray:
    """LibreOffice draws the first series on top, where a cloud would bury the named points."""
    points = _points(trace)
    if trace.mode != "markers" or len(points) <= _CLOUD:
        return points
    clear = np.all([np.hypot(*((points - mark) / reach).T) > 1 for mark in marks], axis=0)
    return points[clear] if marks and clear.any() else points


def _style_points(series: Any, trace: Any, axis: Any) -> None:
    mode, faint = trace.mode or "lines", trace.opacity or 1.0
    series.smooth = False
    line = series.format.line
    if "lines" in mode:
        line.color.rgb = colour(trace.line.color, faint)
        line.width = Pt(trace.line.width or 2)
        line.dash_style = _DASHES.get(trace.line.dash)
    else:
        line.fill.background()
    marker, symbol = series.marker, trace.marker.symbol or "circle"
    if "markers" not in mode or ("lines" in mode and len(trace.x) > _CLOUD):
        marker.style = XL_MARKER_STYLE.NONE
        return
    shade = colour(trace.marker.color or trace.line.color, faint)
    marker.style = _MARKERS.get(symbol, XL_MARKER_STYLE.CIRCLE)
    marker.size = 3 if len(trace.x) > _CLOUD else round(0.85 * (trace.marker.size or 8))
    marker.format.line.color.rgb = shade
    fill(marker.format, None if symbol.endswith("-open") else shade)
    if "lines" not in mode:
        # LibreOffice looks for a marker's colour here, and has no open markers.
        pale = colour(f"#{shade}", 0.45)
        fill(series.format, pale if symbol.endswith("-open") else shade)
    if "text" in mode:
        # python-pptx gives an XY series no labels of its own.
        labels = series._element.get_or_add_dLbls()
        _show_values(DataLabels(labels), _format(axis, 0), XL_LABEL_POSITION.ABOVE, shade)


def _beside_twins(own: Sequence[Any], bars: Sequence[Any]) -> list[Any]:
    """Each series, then its baseline: outlines look alike, and only their place tells whose."""
    earlier = {bar.name: [bar] for bar in bars if bar.legendgroup == "baseline"}
    return [each for bar in own for each in (bar, *earlier.get(f"Baseline: {bar.name}", []))]


def _bars(slide: Any, box: Box, figure: go.Figure, bars: Sequence[Any], stacked: bool) -> Any:
    along, across = _letters(bars[0])
    positions = list(dict.fromkeys(key for bar in bars for key in bar[across]))
    largest = max(float(np.abs(bar[along]).max()) for bar in bars)
    decimals = 1 if largest >= 20 else 2
    data = _Categories()
    names = _names(positions, figure.layout[f"{across}axis"])
    for line in figure.data if along == "y" else ():
        if line.type == "scatter" and line.legendgroup != "baseline":
            words = [f"{_text(line.name).lower()} {value:z,.{decimals}f}" for value in line.y]
            names = [f"{name} ({each})" for name, each in zip(names, words, strict=True)]
    data.categories = names
    for bar in bars:
        heights = dict(zip(bar[across], map(float, bar[along]), strict=True))
        data.add_series(_text(bar.name), [heights.get(key) for key in positions])
    chart = _bar_chart(slide, box, figure, data, bars[0], stacked)
    axis = figure.layout[f"{along}axis"]
    own = [bar for bar in bars if bar.legendgroup != "baseline"]
    labelled = own[-1:] if len(positions) <= 24 else []
    if len(positions) * len(bars) <= 18:
        labelled = list(bars)
    if len(own) > 1 and sum(len(bar[across]) for bar in own) == len(positions):
        # No two series share a name, so each bar fills its row, under its baseline's outline.
        chart.plots[0].overlap, labelled = 100, own
    for series, bar in zip(chart.series, bars, strict=True):
        _paint(series, bar)
        if stacked:
            # A label wider than its segment would run into its neighbours.
            least = f"{0.025 * largest:.6f}"
            number = _format(axis, 0 if axis.ticksuffix else decimals)
            shape = f'[>={least}]{number};[<=-{least}]-{number};""'
            _show_values(series.data_labels, shape, XL_LABEL_POSITION.CENTER, colour("#ffffff"))
        elif any(bar is each for each in labelled):
            shape = _format(axis, decimals)
            _show_values(series.data_labels, shape, XL_LABEL_POSITION.OUTSIDE_END, INK)
    _legend(chart, XL_LEGEND_POSITION.BOTTOM)
    return chart


def _floating_bars(slide: Any, box: Box, figure: go.Figure, bar: Any) -> Any:
    """Each bar stands on an invisible one. Office stacks the two sides of zero apart."""
    along, across = _letters(bar)
    start = np.asarray(bar.base, float)
    low, high = np.sort([start, start + np.asarray(bar[along], float)], axis=0)
    room = 0.08 * (max(high.max(), 0) - min(low.min(), 0))
    columns = {
        "Offset": np.maximum(low, 0) + np.minimum(high, 0),
        "Above zero": np.maximum(high, 0) - np.maximum(low, 0),
        "Below zero": np.minimum(low, 0) - np.minimum(high, 0),
        "Room for the label": np.where((high > 0) | (low == 0), room, -room),
    }
    data = _Categories()
    data.categories = _names(bar[across], figure.layout[f"{across}axis"])
    for name, values in columns.items():
        data.add_series(name, values.tolist())
    chart = _bar_chart(slide, box, figure, data, bar, stacked=True)
    offset, above, below, labels = chart.series
    for series in (offset, labels):
        fill(series.format, None)
    for series in (above, below):
        _paint(series, bar)
    for point, text in zip(labels.points, bar.text, strict=True):
        _write(point.data_label.text_frame, text, bold=True)
        point.data_label.position = XL_LABEL_POSITION.CENTER
    chart.has_legend = False
    return chart


def _composition(slide: Any, box: Box, figure: go.Figure) -> Any:
    """Office spaces categories evenly, so columns show the best allocation at even risk steps."""
    axis = figure.layout.xaxis
    sign = -1 if axis.autorange == "reversed" else 1
    risk = sign * np.asarray(figure.data[0].x, float)
    order = np.argsort(risk, kind="stable")
    step = _scale(risk, steps=_COLUMNS)[2]
    first, last = (math.ceil(end / step - 1e-9) for end in risk[order[[0, -1]]])
    levels = step * np.arange(first, last + 1)
    best = order[np.searchsorted(risk[order], levels + 2e-9 * step, side="right") - 1]
    data = _Categories()
    data.categories = [f"{sign * level:z,.{_decimals(step)}f}" for level in levels]
    for trace in figure.data:
        data.add_series(_text(trace.name), np.asarray(trace.y, float)[best].tolist())
    chart = _bar_chart(slide, box, figure, data, go.Bar(), stacked=True)
    chart.plots[0].gap_width = 12
    title, beyond = f"{axis.title.text}: the best allocation within each level", []
    for name, shape in _vertical_lines(figure):
        beyond = np.flatnonzero(risk[best] > sign * shape.x0).tolist()
        title += f", paler beyond the {name.lower()}" if beyond else ""
    _write(chart.category_axis.axis_title.text_frame, title)
    for series, trace in zip(chart.series, figure.data, strict=True):
        fill(series.format, colour(trace.line.color))
        for position in beyond:
            fill(series.points[position].format, colour(trace.line.color, 0.55))
    _legend(chart, XL_LEGEND_POSITION.BOTTOM)
    return chart


def _bar_chart(slide: Any, box: Box, figure: go.Figure, data: Any, bar: Any, stacked: bool) -> Any:
    along, across = _letters(bar)
    kind = f"{'BAR' if along == 'x' else 'COLUMN'}_{'STACKED' if stacked else 'CLUSTERED'}"
    chart = slide.shapes.add_chart(XL_CHART_TYPE[kind], *box, data).chart
    chart.plots[0].gap_width, chart.plots[0].vary_by_categories = 45, False
    values, names = figure.layout[f"{along}axis"], chart.category_axis
    _value_axis(chart.value_axis, values, values.range and _scale(values.range, room=0))
    _plain_axis(names)
    if along == "x":
        # Office would leave out every other name of a crowded chart.
        room = (box[3].inches - _FRAME) / (_ROW * len(data.categories))
        names.tick_labels.font.size = Pt(max(min(int(12 * room), 12), 5))
    if figure.layout[f"{across}axis"].autorange == "reversed" and along == "x":
        names.reverse_order = True
        chart.value_axis.tick_label_position = XL_TICK_LABEL_POSITION.HIGH
    return chart


def _paint(series: Any, bar: Any) -> None:
    shades = bar.marker.color
    if bar.legendgroup == "baseline":
        series.format.fill.background()
        series.format.line.color.rgb = colour(theme.MUTED)
    elif isinstance(shades, str):
        fill(series.format, colour(shades))
    else:
        fill(series.format, colour(theme.INK))
        for point, shade in zip(series.points, shades, strict=False):
            fill(point.format, colour(shade))
        # Without this, PowerPoint draws a negative bar of its own colour in white.
        for index in series._element.xpath("c:dPt/c:idx"):
            index.addnext(parse_xml(f'<c:invertIfNegative {nsdecls("c")} val="0"/>'))


def _value_axis(native: Any, axis: Any, scale: Sequence[float] | None) -> None:
    _plain_axis(native)
    native.has_major_gridlines = axis.showgrid is not False
    if native.has_major_gridlines:
        native.major_gridlines.format.line.color.rgb = LINE
    if scale:
        native.minimum_scale, native.maximum_scale, native.major_unit = map(float, scale)
        native.tick_labels.number_format = _format(axis, _decimals(scale[2]))
    native.reverse_order = axis.autorange == "reversed"
    if axis.title.text:
        _write(native.axis_title.text_frame, axis.title.text)


def _plain_axis(native: Any) -> None:
    native.format.line.color.rgb = LINE
    native.major_tick_mark = XL_TICK_MARK.NONE
    native.tick_label_position = XL_TICK_LABEL_POSITION.LOW


def _legend(chart: Any, position: XL_LEGEND_POSITION) -> None:
    chart.has_legend = True
    chart.legend.position, chart.legend.include_in_layout = position, False


def _show_values(labels: Any, shape: str, position: XL_LABEL_POSITION, shade: RGBColor) -> None:
    labels.show_value, labels.number_format, labels.position = True, shape, position
    labels.font.size, labels.font.bold, labels.font.color.rgb = Pt(12), True, shade


def _write(frame: Any, markup: str | None, size: int = 12, bold: bool = False) -> None:
    add_run(frame.paragraphs[0], Words(_text(markup), size, INK, bold))


def _text(markup: str | None) -> str:
    return one_line(plain_text(markup or ""))


def _letters(bar: Any) -> tuple[str, str]:
    """The axis of a bar's length, then that of its name."""
    return ("x", "y") if bar.orientation == "h" else ("y", "x")


def _names(positions: Sequence[Any], axis: Any) -> list[str]:
    names = dict(zip(axis.tickvals, axis.ticktext, strict=True)) if axis.ticktext else {}
    return [_text(str(names.get(position, position))) for position in positions]


def _points(trace: Any) -> np.ndarray:
    points = np.array([trace.x, trace.y], float).T
    return points[np.isfinite(points).all(axis=1)]


def _vertical_lines(figure: go.Figure) -> list[tuple[str, Any]]:
    names = {note.x: _text(note.text) for note in figure.layout.annotations}
    lines = [shape for shape in figure.layout.shapes if shape.x0 == shape.x1]
    return [(names.get(shape.x0, "Limit"), shape) for shape in lines]


def _scale(values: Any, room: float = 0.02, steps: int = 8) -> tuple[float, float, float]:
    """Round ends and a round step. Left to itself, Office starts most axes from zero."""
    low, high = float(np.min(values)), float(np.max(values))
    if math.isclose(low, high, rel_tol=1e-6, abs_tol=1e-6):
        low, high = low - max(abs(low) / 20, 0.5), high + max(abs(high) / 20, 0.5)
    span = high - low
    power = 10.0 ** math.floor(math.log10(span / steps))
    step = next(power * size for size in (1, 2, 5, 10) if power * size >= span / steps)
    start = math.floor((low - room * span) / step) * step
    end = math.ceil((high + room * span) / step) * step
    return (max(start, 0.0) if low >= 0 else start), end, step


def _decimals(step: float) -> int:
    return max(-math.floor(math.log10(step) + 1e-9), 0)


def _format(axis: Any, decimals: int) -> str:
    suffix = f'"{axis.ticksuffix}"' if axis.ticksuffix else ""
    return f"#,##0{'.' * bool(decimals)}{'0' * decimals}{suffix}"
