from alm_engine.ui.studies.page import show

show()
