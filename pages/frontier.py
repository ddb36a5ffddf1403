from alm_engine.ui.frontier.page import show

show()
