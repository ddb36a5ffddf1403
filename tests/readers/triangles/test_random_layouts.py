import contextlib

import numpy as np
import pytest

from alm_engine.claims.reserving.development import as_matrix
from alm_engine.claims.reserving.estimate import estimate_reserves
from alm_engine.claims.reserving.section import Reserving
from alm_engine.errors import InputError
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.preview import preview
from alm_engine.readers.table.record import Ambiguity
from alm_engine.readers.triangles.reader import read_triangle
from tests.readers.triangles.layouts import random_triangle

SCRAPS = [
    *(bytes([byte]) for byte in b'",;\t\n\r\0 -%.019e\xff\xe9'),
    *(
        b"\n\n",
        b"Total",
        b"1e308",
        b"nan",
        b"2020",
        b"N+1",
        b"#REF!",
        b"Q5",
        b"99999999999999999999",
    ),
    *(b"31/02/2020", b"2020-T1", b"origin;lag;paid\n", "٣²".encode()),
]


def reads_back(seed, workbook=False):
    written = random_triangle(seed, workbook)
    triangle = read_triangle(UserFile(written.content, "file", written.options))
    np.testing.assert_allclose(as_matrix(triangle), written.cumulative, rtol=1e-12)
    assert (triangle.origin_months, triangle.development_months) == written.months
    assert triangle.first_age == written.months[1]
    assert triangle.premiums == written.premiums


@pytest.mark.parametrize("seed", range(150))
def test_a_random_triangle_in_a_random_layout_reads_back(seed):
    reads_back(seed, workbook=seed % 25 == 0)


def damaged(seed):
    rng = np.random.default_rng(seed)
    content = bytearray(random_triangle(seed, workbook=seed % 60 == 0).content)
    for _ in range(rng.integers(1, 6)):
        start = rng.integers(len(content) + 1) // rng.choice([1, 1, 10])
        length = rng.choice([0, 1, 1, 8, 60, 5000])
        content[start : start + length] = SCRAPS[rng.integers(len(SCRAPS))] * rng.integers(3)
    return bytes(content)


def projected(content):
    """The reserve of a file, taking the first choice whenever the reader asks."""
    options = {}
    while True:
        file = UserFile(content, "file", options)
        try:
            return estimate_reserves(Reserving(triangle=read_triangle(file)))
        except Ambiguity as doubt:
            if doubt.question.key in options:
                raise
            options[doubt.question.key] = next(iter(doubt.question.choices))
        finally:
            if file.last_grid:
                preview(file.last_grid)


def survives(seed):
    """Whether the damaged file still gave a reserve. Any fault but InputError fails the test."""
    content = damaged(seed)
    with contextlib.suppress(InputError):
        table = UserFile(content, "file").table()
        for cells in map(table.column, range(min(len(table.headers), 3))):
            for read in (cells.amounts, cells.rates, cells.dates):
                with contextlib.suppress(InputError):
                    assert not np.isinf(read(blanks=True)).any()
    try:
        reserves = projected(content)
    except InputError:
        return False
    assert np.isfinite([reserves.reserve, reserves.mack.total, reserves.one_year.total]).all()
    return True


@pytest.mark.filterwarnings("error")
def test_damaged_files_give_finite_results_or_an_input_error():
    outcomes = [survives(seed) for seed in range(120)]
    assert 12 < sum(outcomes) < 108
