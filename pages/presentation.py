from alm_engine.ui.presentation.page import show

show()
