"""Each limit refuses by name, in a process that has too little memory to do otherwise."""

import io
import os
import struct
import subprocess
import sys
import zipfile

import pytest

from alm_engine.errors import InputError
from alm_engine.readers.table import limits
from alm_engine.readers.table.file import UserFile
from tests.readers.workbooks import ods, ods_row, xlsx

READ_UNDER_A_CAP = """
import resource, sys
import psutil
from alm_engine.errors import InputError
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.triangles.reader import TEMPLATE, read_triangle

read_triangle(UserFile.pasted(TEMPLATE))
cap = psutil.Process().memory_info().vms + 300 * 2**20
resource.setrlimit(resource.RLIMIT_AS, (cap, resource.getrlimit(resource.RLIMIT_AS)[1]))
for path in sys.argv[1:]:
    try:
        print(read_triangle(UserFile.open(path)).name)
    except InputError as error:
        print(error)
"""


def declaring(size):
    """A small workbook whose directory says that its first part unpacks to `size`."""
    content = bytearray(xlsx(Data=[[1]]))
    struct.pack_into("<I", content, content.index(b"PK\x01\x02") + 24, size)
    return bytes(content)


def test_oversize_input_is_refused_under_a_memory_cap(tmp_path):
    long = "origin,lag,paid\n"
    cases = {
        "larger than the limit of 100 MB": b"",
        "rows, more than the limit": b"1\n" * (limits.MAX_ROWS + 1),
        "columns, more than the limit": b"a;" * limits.MAX_COLUMNS,
        "more cells than the limit": b";" * (limits.MAX_CELLS + 1),
        "cells (rows × columns)": b"a;" * 16_000 + b"\n1;2" * 100_000,
        "unpacks to 4,000 MB": declaring(4000 * 2**20),
        "reaches column XFD and row 1,048,576": xlsx(Data={(0, 0): 1, (1_048_575, 16_383): 2}),
        "more tables than the limit": b"a;1;2;3\n" * 9000,
        "300 different origins": (long + "".join(f"{n},1,5\n" for n in range(300))).encode(),
        "the limit is 240 of each": (long + "1,1,5\n1,2,6\n1,9999,7\n2,1,5").encode(),
    }
    paths = [tmp_path / str(number) for number in range(len(cases))]
    for path, content in zip(paths, cases.values(), strict=True):
        path.write_bytes(content)
    os.truncate(paths[0], 5 * 2**30)
    done = subprocess.run(
        [sys.executable, "-c", READ_UNDER_A_CAP, *paths],
        capture_output=True,
        encoding="utf-8",
        env=os.environ | {"PYTHONUTF8": "1", "ARROW_DEFAULT_MEMORY_POOL": "system"},
    )
    assert done.returncode == 0, done.stderr
    for message, line in zip(cases, done.stdout.splitlines(), strict=True):
        assert message in line


def understating(size):
    """A workbook whose shared text unpacks to `size` while its directory says 100 bytes."""
    source, buffer = zipfile.ZipFile(io.BytesIO(xlsx(Data=[["a"]]))), io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in source.namelist():
            content = source.read(name)
            shared = name == "xl/sharedStrings.xml"
            archive.writestr(name, content.replace(b">a<", b">%b<" % (b"a" * size * shared)))
        archive.getinfo("xl/sharedStrings.xml").file_size = 100
    return buffer.getvalue()


@pytest.mark.parametrize(
    "write", [lambda: understating(60 * 2**20), lambda: ods(ods_row(1, rows=20_000, columns=1000))]
)
def test_a_workbook_that_hides_its_size_fails_in_its_own_process(monkeypatch, write):
    monkeypatch.setattr(limits, "WORKBOOK_MEMORY_BYTES", 100 * 2**20)
    assert UserFile(xlsx(Data=[[1]]), "small").grid().row(0) == ["1"]
    with pytest.raises(InputError, match="cannot be opened"):
        UserFile(write(), "book").grid()
