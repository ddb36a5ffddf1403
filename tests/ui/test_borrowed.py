import pytest

from tests.ui.pages import open_page


@pytest.mark.parametrize(
    ("name", "said"), [("pension", True), ("demo", False), ("three-lines", False)]
)
def test_a_life_study_does_not_pass_the_demos_lines_off_as_its_own(name, said):
    page = open_page("liabilities", name, tab="assumptions")
    assert any("illustrative non-life company" in note.value for note in page.caption) == said
