"""A typed study gets a real curve and a class of its own, on the pages alone."""

import os
from pathlib import Path

from alm_engine import load_study
from alm_engine.study.store import Store

MUTUAL = Path(__file__).parents[1] / "study" / "mutual.toml"


def test_the_mutual_gets_a_frontier_on_a_real_curve_with_a_class_of_its_own(
    dashboard, reference_data
):
    study = load_study(MUTUAL).with_values({"simulation.scenarios": 128, "frontier.step": 0.2})
    store = Store(Path(os.environ["ALM_HOME"], "studies.sqlite"))
    dashboard.open("scenarios", study=store.share(study), tab="curve")
    page, workbook = dashboard.page, "EIOPA_RFR_20241231_Term_Structures.xlsx"
    page.locator("input[type=file]").first.set_input_files(reference_data / "eiopa" / workbook)
    dashboard.click("Use this curve")
    dashboard.click("Frontier", "link")
    assert dashboard.metric("Shareholder value")
    assert "risk-free curve" not in page.get_by_test_id("stMain").inner_text().replace("\u2060", "")

    page.get_by_text("Asset classes", exact=True).first.click()
    dashboard.settle()
    stated = {"label": "Toll roads", "risk_premium": 5, "volatility": 6, "highest": 40}
    for name, value in stated.items():
        box = page.locator(f".st-key-class-{name} input")
        box.fill(str(value))
        box.press("Enter")
        dashboard.settle()
    page.locator(".st-key-class-treatment input").click()
    page.get_by_role("option", name="Property", exact=True).click()
    dashboard.settle()
    dashboard.click("Add this class")
    assert "40% toll roads" in page.get_by_test_id("stMain").inner_text().replace("\u2060", "")
