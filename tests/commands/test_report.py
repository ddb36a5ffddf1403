import os

import pytest

from alm_engine.reports import content
from alm_engine.study.file import load_study
from tests.commands.alm import alm
from tests.reports.studies import QUICK, quick

SETTINGS = [f"--set={key}={value}" for key, value in QUICK.items()]


def test_a_report_is_a_study_for_the_next_command(tmp_path):
    page, book = tmp_path / "board.HTML", tmp_path / "board.xlsx"
    written = alm("report", "demo", *SETTINGS, "--output", page, "-o", book, "--json").json
    assert any("below the 180% target" in warning for warning in written.pop("warnings"))
    assert written == {"files": [str(page), str(book)], "parts": ["non_life"]}
    assert load_study(page) == quick()
    assert alm("plan", page, "--json").json == alm("plan", "demo", *SETTINGS, "--json").json

    again = alm("report", page, "--baseline", page, "--set", "solvency.rules=2027", "-o", page)
    assert again.code == 0
    assert "One assumption differs from the baseline" in page.read_text(encoding="utf-8")
    assert sorted(tmp_path.iterdir()) == [page, book]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("report.pdf", "ends in .html, .xlsx, .pptx"),
        ("report", "ends in .html, .xlsx, .pptx"),
        ("missing/report.html", "Cannot write"),
        ("folder.html", "it is a folder"),
        ("x" * 300 + ".html", "Cannot write"),
    ],
)
def test_a_bad_destination_is_refused_before_computing(tmp_path, monkeypatch, name, message):
    monkeypatch.setattr(content, "build_report", lambda *_: pytest.fail("computed"))
    (tmp_path / "folder.html").mkdir()
    refused = alm("report", "demo", "-o", tmp_path / "good.html", "-o", tmp_path / name)
    assert refused.code == 2
    assert message in refused.err
    assert [path.name for path in tmp_path.iterdir()] == ["folder.html"]


def test_flags_choose_the_parts(tmp_path):
    target = ["-o", tmp_path / "report.html"]
    flags = ["--allocation", "--no-non-life", "--set=portfolio.step=0.05", "--json"]
    assert alm("report", "demo", *SETTINGS, *flags, *target).json["parts"] == ["allocation"]
    assert "Nothing is left" in alm("report", "savings", "--no-life", *target).err


def test_a_full_disk_leaves_the_earlier_report(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    page = tmp_path / "report.html"
    page.write_text("earlier")
    monkeypatch.setattr(os, "fsync", full)
    failed = alm("report", "demo", *SETTINGS, "-o", page)
    assert (failed.code, page.read_text()) == (2, "earlier")
    assert "No space left on device" in failed.err
    assert list(tmp_path.iterdir()) == [page]
