from alm_engine.ui.life.page import show

show()
