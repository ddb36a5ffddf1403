from tests.reports.studies import quick
from tests.ui.pages import checked, open_page


def opened(app, allow_errors=False):
    app.session_state["report"] = True
    return checked(app.run(), allow_errors)


def downloads(app):
    labels = {button.proto.label for button in app.get("download_button")}
    return labels & {"Web page", "Excel", "PowerPoint"}


def test_the_button_offers_three_files_once_opened():
    app = open_page("studies", quick(), baseline=quick())
    assert not downloads(app)
    assert len(downloads(opened(app))) == 3
    assert {box.label: box.value for box in app.checkbox} == {
        "Non-life company": True,
        "Life savings and pensions": False,
        "Asset-only allocation": False,
        "Changes from the baseline": True,
    }
    app.checkbox[0].uncheck()
    assert not downloads(opened(app))


def test_a_study_that_the_engine_refuses_is_explained_and_not_offered():
    study = quick().with_values({"frontier.min_coverage": 10})
    app = opened(open_page("studies", study), allow_errors=True)
    assert "No allocation meets" in app.error[0].value
    assert not downloads(app)
