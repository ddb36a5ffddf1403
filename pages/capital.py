from alm_engine.ui.capital.page import show

show()
