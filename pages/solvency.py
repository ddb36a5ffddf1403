from alm_engine.ui.solvency.page import show

show()
