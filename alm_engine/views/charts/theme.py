"""The colours of every chart.

Backgrounds are transparent and colours are mid-tones, so one figure serves both themes. The hues
are those of Okabe and Ito and of Paul Tol, chosen for colour-blind readers.
"""

_BLUE, _SKY, _ORANGE, _GREEN = "#1b7fc4", "#56b4e9", "#e69f00", "#009e73"
_PINK, _VERMILION, _SAND, _WINE = "#cc79a7", "#d55e00", "#c9bb5a", "#a8447c"

PRIMARY, ACCENT, GOOD, BAD = _BLUE, _ORANGE, _GREEN, _VERMILION
INK = "#737d8c"
MUTED = "#9aa3af"
PALE = "#e4e4e4"
GRID = "rgba(128,136,148,0.2)"
CLEAR = "rgba(0,0,0,0)"
SERIES = (_BLUE, _ORANGE, _GREEN, _PINK, _SKY, _VERMILION, _SAND, _WINE, MUTED)
HEIGHT = 380

_COLOURS = {
    "market": _BLUE,
    "default": _SAND,
    "life": _GREEN,
    "health": _PINK,
    "non_life": _VERMILION,
    "operational": MUTED,
    # A market risk takes the colour of the assets that bear it.
    "interest": _BLUE,
    "equity": _ORANGE,
    "property": _GREEN,
    "spread": _PINK,
    "currency": _SAND,
    "concentration": _WINE,
}


def series(position: int) -> str:
    return SERIES[position % len(SERIES)]


def colour(key: str, position: int = 0) -> str:
    """The colour of a risk module or a market risk; for anything else, that of its position."""
    return _COLOURS.get(key, series(position))


def faded(hex_colour: str, alpha: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour[1:])
    return f"rgba({red},{green},{blue},{alpha})"
