"""The dashboard's pages, and where its files lie."""

from pathlib import Path
from typing import NamedTuple

_PACKAGE = Path(__file__).parents[1]
# A wheel carries app.py, the pages and the theme inside the package; a checkout has them beside it.
ROOT = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
FRAME = Path(__file__).with_name("frame.py")


class Place(NamedTuple):
    link: str
    title: str
    non_life: bool = False  # whether it has nothing to show without that business


# By address, which is also the name of the page's script.
PAGES = {
    "overview": Place("Overview", "Overview", non_life=True),
    "liabilities": Place("Liabilities", "Liabilities", non_life=True),
    "scenarios": Place("Scenarios", "Asset scenarios"),
    "frontier": Place("Frontier", "Efficient frontier", non_life=True),
    "solvency": Place("Solvency", "Solvency and plan", non_life=True),
    "capital": Place("Capital", "Capital allocation"),
    "life": Place("Life", "Life savings"),
    "allocation": Place("Allocation", "Asset allocation"),
    "presentation": Place("Presentation", "Presentation", non_life=True),
    "studies": Place("Studies", "Studies"),
}


def script(page: str) -> Path:
    return ROOT / "pages" / f"{page}.py"
