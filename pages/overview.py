from alm_engine.ui.frontier.overview import show

show()
