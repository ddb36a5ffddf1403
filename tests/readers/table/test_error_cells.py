from pathlib import Path

import pytest

from alm_engine.errors import InputError
from alm_engine.readers.table import limits
from alm_engine.readers.table.file import UserFile
from tests.readers.workbooks import ods, ods_row


def test_an_xls_shows_its_errors():
    """Saved by LibreOffice, with =1/0 and =NA() on its second sheet."""
    file = UserFile.open(Path(__file__).with_name("errors.xls"))
    assert file.sheet("Notes").height == 1
    grid = file.sheet("Data")
    assert grid.cells(range(1, 5), 1).text().tolist() == ["10", "#DIV/0!", "#N/A", "40"]
    assert grid.row(5) == ["5", "#DIV/0!", "#DIV/0!"]
    with pytest.raises(InputError, match="row 3, column B: '#DIV/0!' is not a number"):
        grid.cells(range(1, 5), 1).numbers(blanks=True)


def test_an_xls_keeps_to_the_limits_and_is_refused_if_cut_short(monkeypatch):
    content = Path(__file__).with_name("errors.xls").read_bytes()
    with pytest.raises(InputError, match="cannot be opened"):
        UserFile(content[: len(content) // 2], "short.xls").sheet("Data")
    monkeypatch.setattr(limits, "MAX_WORKBOOK_CELLS", 10)
    with pytest.raises(InputError, match="reaches column C and row 6, beyond the limit"):
        UserFile(content, "errors.xls").sheet("Data")


@pytest.mark.parametrize(
    "stored", ['"string" office:string-value=""', '"float" office:value="0"'], ids=["blank", "zero"]
)
def test_an_ods_shows_its_errors(stored):
    broken = (
        '<table:table-row><table:table-cell table:number-columns-repeated="2"/>'
        f'<table:table-cell table:formula="of:=1/0" office:value-type={stored}>'
        "<text:p>#DIV/0!</text:p></table:table-cell></table:table-row>"
    )
    grid = UserFile(ods(ods_row(1, 2, rows=3) + broken), "book.ods").grid()
    assert [grid.row(2), grid.row(3)] == [["1", "2", ""], ["", "", "#DIV/0!"]]
