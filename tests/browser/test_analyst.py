"""An analyst's whole path, on a cold server opened straight at the frontier page."""

from io import BytesIO

from pptx import Presentation

from alm_engine.units import money, percent
from tests.browser.driver import Dashboard, serve
from tests.commands.alm import alm


def upload(user, path, button):
    user.page.locator("input[type=file]").first.set_input_files(path)
    user.page.get_by_text(path.name[:10]).first.wait_for(state="attached")
    user.settle().click(button)


def test_curve_triangle_frontier_adopt_coverage_shapley_link_deck(
    browser, reference_data, tmp_path
):
    curve = reference_data / "eiopa/EIOPA_RFR_20251231_Term_Structures.xlsx"
    triangle = reference_data / "triangles/genins.csv"
    command = alm("frontier", "motor-runoff", "--curve", curve, "--triangle", triangle, "--json")
    best = command.json["optimal"]

    with serve(tmp_path) as server:
        user = Dashboard(browser, server).open("frontier", example="motor-runoff")
        before = user.metric("Shareholder value")

        user.click("Scenarios", "link").click("Curve", "tab")
        upload(user, curve, "Use this curve")
        user.click("Liabilities", "link").click("Reserving", "tab")
        upload(user, triangle, "Apply to the line")

        user.click("Frontier", "link")
        value = user.metric("Shareholder value")
        assert value != before
        assert value.startswith(money(best["mean"]))
        coverage = user.metric("Solvency II coverage")
        assert coverage == percent(best["coverage"], 0)

        user.click("Adopt this allocation")
        assert user.page.get_by_text("already holds the recommended allocation").count() == 1
        user.click("Solvency", "link")
        assert user.metric("Coverage 2025") == coverage
        assert user.metric("SCR 2025") == money(best["scr"])

        user.click("Capital", "link")
        shapley = user.traces("capital-allocation")
        assert "Shapley" in [trace["name"] for trace in shapley]

        user.click("Share")
        link = user.page.get_by_test_id("stCode").inner_text().strip()
        user.close()
        colleague = Dashboard(browser, server).visit(link)
        assert colleague.traces("capital-allocation") == shapley

        colleague.click("Report")
        with colleague.page.expect_download() as saving:
            colleague.page.get_by_role("button", name="PowerPoint").click()
        deck = Presentation(BytesIO(saving.value.path().read_bytes()))
        colleague.close()

    shapes = [shape for slide in deck.slides for shape in slide.shapes]
    assert any(shape.has_chart for shape in shapes)
    words = " ".join(shape.text_frame.text for shape in shapes if shape.has_text_frame)
    assert money(best["mean"]) in words
