def test_a_claims_listing_is_fitted_and_applied(dashboard, reference_data):
    dashboard.open("liabilities", example="demo", tab="severity")
    page = dashboard.page
    page.locator("input[type=file]").set_input_files(reference_data / "claims/freMTPL2sev.csv")
    page.get_by_text("26,639", exact=True).wait_for()
    dashboard.settle()
    page.get_by_role("button", name="Apply to Home").click()
    dashboard.settle()
    page.get_by_role("tab", name="Distribution").click()
    page.get_by_text("99.5% quantile").wait_for()
    dashboard.settle()
    assert "63.6" in dashboard.metric("Mean")  # 24,000 claims at the fitted €2,649
