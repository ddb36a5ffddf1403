"""The largest input that the table reader accepts."""

from alm_engine.errors import InputError

MAX_FILE_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 500 * 2**20
MAX_ROWS = 5_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 30_000_000  # rows × columns, blank cells included
MAX_WORKBOOK_CELLS = 10_000_000
MAX_SHEETS = 500
MAX_TABLES = 200  # on one sheet
WORKBOOK_MEMORY_BYTES = 2 * 2**30
WORKBOOK_SECONDS = 120


def refuse_more(name: str, what: str, count: int, limit: int) -> None:
    if count > limit:
        raise InputError(f"{name} has more {what} than the limit of {limit:,}.")
