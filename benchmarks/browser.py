"""From a slider to the first updated chart, in Chromium, beside an empty Streamlit page."""

import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import Row
from tests.browser.driver import Dashboard, chromium, free_port, serve

_MOVES = 4
_EMPTY_PAGE = """
import plotly.graph_objects as go
import streamlit as st

top = st.slider("Top", 0, 20, 10, key="field:top")
st.plotly_chart(go.Figure(go.Scatter(y=[0, top])))
"""
# The clock stops on the frame after the one in which the first chart holds other points.
_STOPWATCH = """() => {
    const points = () => {
        const traces = document.querySelector('.js-plotly-plot')?._fullData;
        return traces?.map(trace => Array.from(trace.y ?? []).slice(0, 50)).join();
    };
    const before = points();
    window.elapsed = new Promise(resolve => addEventListener('pointerup', () => {
        const start = performance.now();
        const look = () => requestAnimationFrame(
            points() && points() !== before ? () => resolve(performance.now() - start) : look);
        look();
    }, {once: true, capture: true}));
}"""


def _drag(user: Dashboard, slider: str, share: float) -> float:
    """Seconds from letting the handle go at `share` of its track to the first new chart."""
    widget = user.page.locator(slider)
    track, handle = widget.bounding_box(), widget.get_by_role("slider").bounding_box()
    assert track and handle
    height = handle["y"] + handle["height"] / 2
    user.page.evaluate(_STOPWATCH)
    user.page.mouse.move(handle["x"] + handle["width"] / 2, height)
    user.page.mouse.down()
    user.page.mouse.move(track["x"] + share * track["width"], height)
    user.page.mouse.up()
    seconds = user.page.evaluate("window.elapsed") / 1000
    user.settle()
    return seconds


def _sweep(user: Dashboard, slider: str) -> float:
    return statistics.median(_drag(user, slider, 0.125 * (n + 1) - 0.05) for n in range(_MOVES))


def run() -> list[Row]:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        script, port = Path(folder, "empty.py"), free_port()
        script.write_text(_EMPTY_PAGE)
        flags = [f"--server.port={port}", "--server.address=127.0.0.1", "--server.headless=true"]
        flags.append("--browser.gatherUsageStats=false")
        command = [sys.executable, "-m", "streamlit", "run", str(script), *flags]
        with serve(folder, port, command=command) as server:
            user = Dashboard(browser, server).open()
            user.page.locator(".js-plotly-plot").wait_for()
            empty = _sweep(user, ".st-key-field-top")
            user.close()
        with serve(folder) as server:
            user = Dashboard(browser, server).open("presentation")
            slider = ".st-key-lever-rates"
            new = _sweep(user, slider)
            first_visit = user.traces("frontier")
            revisited = _sweep(user, slider)
            assert user.traces("frontier") == first_visit
    against, note = "an empty Streamlit chart page", f"Presentation page, median of {_MOVES} moves"
    return [
        Row("Slider to first chart, new setting", new, against, empty, note),
        Row("Slider to chart, revisited setting", revisited, against, empty, note),
    ]


if __name__ == "__main__":
    for row in run():
        print(row)
