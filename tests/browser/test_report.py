from alm_engine import __version__
from alm_engine.reports.formats import save_report
from alm_engine.study.file import from_toml, load_study
from tests.reports.studies import LINES, TITLE, hostile, hostile_report


def test_the_html_report_works_with_the_network_blocked(browser, tmp_path):
    path = tmp_path / "report.html"
    save_report(hostile_report(), path)
    with browser.new_context(offline=True, viewport={"width": 1366, "height": 768}) as context:
        context.set_default_timeout(120_000)
        page, problems, requests = context.new_page(), [], []
        page.on("pageerror", lambda error: problems.append(str(error)))
        # A request that the page's own policy stops is reported here.
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-drawn='11']")
        assert requests == [path.as_uri()]

        assert page.title() == page.locator("h1").inner_text() == TITLE
        assert __version__ in page.locator("header").inner_text()
        ticks = page.locator("[data-chart=capital-3] .ytick").all_text_contents()
        assert set(LINES) <= set(ticks)
        assert page.evaluate("window.ran") is None

        frontier = page.locator("[data-chart=frontier-1]")
        frontier.locator(".scatterlayer .point").last.hover(force=True)
        frontier.locator(".hovertext", has_text="Mean shareholder value").wait_for()

        def downloaded(button):
            with page.expect_download() as started:
                button.click()
            return started.value.path()

        assert downloaded(frontier.get_by_text("PNG")).read_bytes().startswith(b"\x89PNG")
        rows = downloaded(page.locator("[data-chart=capital-3]").get_by_text("CSV"))
        assert ",'=1+1" in rows.read_text(encoding="utf-8")
        assert load_study(downloaded(page.get_by_text("Download the study"))) == hostile()
        assert from_toml(page.content()) == hostile()  # as "Save page as" writes it
        assert not problems
