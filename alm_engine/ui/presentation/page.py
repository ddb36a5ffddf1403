"""The Presentation page: one screen for a projector, and what matters most."""

from alm_engine.ui import kit as ui
from alm_engine.ui.frontier.inputs import appetite_slider
from alm_engine.ui.presentation.board import board
from alm_engine.ui.presentation.drivers import drivers
from alm_engine.ui.what_if import SLIDERS, stories, story_slider


def show() -> None:
    tab = ui.tabs({"board": "The answer", "drivers": "What matters most"})
    with ui.inputs():
        stories("presentation")
        for size in SLIDERS:
            story_slider(size)
        appetite_slider()
    if tab == "board":
        board()
    else:
        drivers()
