"""One way in for every life file: its headers say what it holds."""

from collections.abc import Mapping
from typing import NamedTuple

from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.holding import Holding
from alm_engine.life.contracts import AnnuityPoint, SavingsPoint
from alm_engine.life.tables import MortalityTable
from alm_engine.readers.life import holdings, model_points, mortality
from alm_engine.readers.life.columns import sex_of
from alm_engine.readers.life.holdings import BondFile
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.table import FileTable

CONTENTS = {
    "bonds": "Bonds",
    "holdings": "Other holdings",
    "savings": "Savings model points",
    "annuities": "Annuity model points",
    "mortality": "Mortality table",
}
_EXPECTED = {*holdings.COLUMNS, *model_points.COLUMNS, mortality.AGE, mortality.VALUES}


class LifeFile(NamedTuple):
    """`content` is a key of CONTENTS, and names the one field that is filled."""

    content: str
    bonds: BondFile | None = None
    holdings: tuple[Holding, ...] = ()
    savings: tuple[SavingsPoint, ...] = ()
    annuities: tuple[AnnuityPoint, ...] = ()
    mortality: Mapping[str, MortalityTable] | None = None


def _content(table: FileTable) -> str | None:
    if table.has(holdings.COUPON) or table.has(holdings.NOMINAL):
        return "bonds"
    if table.has(model_points.ANNUITY):
        return "annuities"
    if table.has(model_points.EURO) or table.has(model_points.UNITS):
        return "savings"
    if table.has(holdings.MARKET):
        return "holdings"
    by_sex = table.has(mortality.AGE) and mortality.sex_columns(table)
    if table.has(mortality.VALUES) or by_sex or len(mortality.generation_columns(table)) > 1:
        return "mortality"
    return None


def read_life_file(file: UserFile, classes: AssetClasses | None = None) -> LifeFile:
    """Holdings may be of any of `classes`, by default the built-in ones."""
    sheets = [] if "sheet" in file.record.options else file.sheet_names
    # A workbook of mortality tables has a sheet for each sex, and both are wanted.
    paired = sorted(sex_of(name) or "" for name in sheets) == ["female", "male"]
    tables = [FileTable(grid, _EXPECTED) for grid in (file.grids() if paired else [file.grid()])]
    reason = f"{file.name}: the headers do not say what the file holds."
    content = file.record.choose("content", "Content", CONTENTS, _content(tables[0]), reason)
    if content == "mortality":
        return LifeFile(content, mortality=mortality.read_mortality(file, tables))
    table = file.table(*_EXPECTED) if paired else tables[0]
    if content == "bonds":
        return LifeFile(content, bonds=holdings.read_bonds(table))
    if content == "holdings":
        return LifeFile(content, holdings=holdings.read_holdings(table, classes or AssetClasses()))
    if content == "savings":
        return LifeFile(content, savings=model_points.read_savings(table))
    return LifeFile(content, annuities=model_points.read_annuities(table))
