from alm_engine.ui.scenarios.page import show

show()
