from functools import cache

import pytest

from alm_engine.errors import InputError
from alm_engine.reports.page import to_html
from alm_engine.study.file import from_toml
from tests.reports.studies import hostile, hostile_report


@cache
def page():
    return to_html(hostile_report())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_page_reopens_as_the_same_study_however_it_was_saved(encoding):
    assert from_toml(page().decode().replace("\n", "\r\n").encode(encoding)) == hostile()


def test_a_page_with_no_study_or_a_damaged_one_is_refused():
    with pytest.raises(InputError, match=r"news\.html carries no study"):
        from_toml(b"<!doctype html><p>News</p>", "news.html")
    with pytest.raises(InputError, match="is damaged"):
        from_toml(page().replace(b'id="alm-study">"', b'id="alm-study">'))
    with pytest.raises(InputError, match="is damaged"):
        from_toml(page()[:5000])
    with pytest.raises(InputError, match="format version 99"):
        from_toml(page().replace(b"format_version = 2", b"format_version = 99"))
