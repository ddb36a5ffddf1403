from alm_engine.ui.allocation.page import show

show()
