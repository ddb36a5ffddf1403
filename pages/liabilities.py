from alm_engine.ui.liabilities.page import show

show()
