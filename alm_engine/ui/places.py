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


# By address, which is also the name of the page's script.
PAGES = {
    "overview": Place("Overview", "Overview"),
    "liabilities": Place("Liabilities", "Liabilities"),
    "scenarios": Place("Scenarios", "Asset scenarios"),
    "frontier": Place("Frontier", "Efficient frontier"),
    "solvency": Place("Solvency", "Solvency and plan"),
    "capital": Place("Capital", "Capital allocation"),
    "life": Place("Life", "Life savings"),
    "allocation": Place("Allocation", "Asset allocation"),
    "presentation": Place("Presentation", "Presentation"),
    "studies": Place("Studies", "Studies"),
}


def script(page: str) -> Path:
    return ROOT / "pages" / f"{page}.py"
