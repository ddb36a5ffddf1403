def test_an_eiopa_workbook_becomes_the_curve_and_its_scenarios_validate(dashboard, reference_data):
    dashboard.open("scenarios", example="demo", tab="curve")
    page = dashboard.page
    workbook = reference_data / "eiopa" / "EIOPA_RFR_20151231_Term_Structures.xlsx"
    page.locator("input[type=file]").first.set_input_files(workbook)
    use = page.get_by_role("button", name="Use this curve")
    use.wait_for()
    dashboard.settle()
    page.get_by_role("combobox", name="Volatility adjustment").click()
    page.get_by_role("option", name="with", exact=True).click()
    page.get_by_text("2015-12-31, with VA (not yet in use)").wait_for()
    use.click()
    page.get_by_role("heading").filter(has_text="1.14%").wait_for()
    dashboard.settle()
    assert "22 bp" in dashboard.metric("Volatility adjustment")

    page.get_by_role("tab", name="Validation").click()
    page.get_by_text("checks pass").wait_for()
    dashboard.settle()
