import csv

from alm_engine.study.file import example, to_toml
from alm_engine.study.store import Store
from tests.browser.driver import Dashboard, serve

NAME = "=1+1 </script> **x** :smile: $a$ [b](c)"
SMALL = example("demo").with_values(
    {"name": NAME, "simulation.scenarios": 384, "frontier.step": 0.1, "fund.horizon": 5}
)
# Notes every state that the frontier goes through, once a frame.
WATCH = """() => {
    window.seen = [];
    (function look() {
        const plot = document.querySelector('[data-chart=frontier] .js-plotly-plot');
        const state = !plot?.querySelector('.point') ? 'blank' : String(plot._fullData.at(-1).y);
        if (state !== seen.at(-1)) seen.push(state);
        requestAnimationFrame(look);
    })();
}"""


def shown(user):
    text = user.page.get_by_test_id("stMetric").all_inner_texts()
    return text, user.traces("frontier")


def test_a_what_if_is_shared_into_a_second_browser_across_a_restart(browser, tmp_path):
    key = Store(tmp_path / "studies.sqlite").share(SMALL)
    with serve(tmp_path) as server:
        sender = Dashboard(browser, server).open("frontier", study=key)
        page, value = sender.page, sender.metric("Shareholder value")
        sender.click("Pin baseline")
        page.evaluate(WATCH)
        sender.nudge("market.equity.risk_premium")
        assert "blank" not in page.evaluate("seen")
        assert sender.metric("Shareholder value") != value
        assert "Baseline: Efficient frontier" in [t["name"] for t in sender.traces("frontier")]

        spot = sender.chart("frontier").locator(".scatterlayer .point").nth(60).bounding_box()
        page.mouse.click(spot["x"] + spot["width"] / 2, spot["y"] + spot["height"] / 2, delay=80)
        page.wait_for_url("**point=*")
        sent = shown(sender.settle())
        assert "Selected" in [trace["name"] for trace in sent[1]]
        sender.click("Share")
        link = page.get_by_test_id("stCode").inner_text().strip()
        assert link == page.url
        page.keyboard.press("Escape")

    with serve(tmp_path, server.port) as server:
        reader = Dashboard(browser, server).visit(link)
        assert shown(reader) == sent
        reader.click("What if: 1 change")
        assert reader.page.get_by_text("Market › Equity › ").count() == 1
        reader.click("Undo")
        assert reader.metric("Shareholder value") == value
        assert shown(reader.visit(link)) == sent
        reader.close()

        # The sender's tab stayed open, and finds its own study again on the new server.
        assert shown(sender.settle()) == sent
        assert page.url == link
        sender.close()


def test_names_stay_text_and_charts_download(dashboard, tmp_path):
    page = dashboard.open("studies", study="unknown").page
    assert "This server has no study 'unknown'" in page.get_by_role("alert").inner_text()
    dashboard.click("Start afresh")

    (tmp_path / "sent.toml").write_text(to_toml(SMALL), encoding="utf-8")
    page.locator("input[type=file]").set_input_files(tmp_path / "sent.toml")
    page.locator(".st-key-apply-upload button").click()
    dashboard.settle().click("Save under this name")
    assert NAME in [entry.name for entry in Store().named()]
    dashboard.click("Presentation", "link")
    assert NAME in page.locator(".st-key-toolbar").inner_text().replace("\u2060", "")

    files = {}
    for kind in ("PNG", "SVG", "CSV"):
        with page.expect_download() as saving:
            dashboard.chart("frontier").get_by_role("button", name=kind).click()
        assert saving.value.suggested_filename == f"frontier.{kind.lower()}"
        files[kind] = saving.value.path().read_bytes()
    assert files["PNG"].startswith(b"\x89PNG")
    assert b"Efficient frontier</text>" in files["SVG"]
    rows = list(csv.reader(files["CSV"].decode("utf-8-sig").splitlines()))
    (best,) = [float(row[2]) for row in rows if row[0] == "Recommended"]
    assert dashboard.metric("Shareholder value").startswith(f"€{best:.1f}m")
