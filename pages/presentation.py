from alm_engine.ui.borrowed import mention_demo_company
from alm_engine.ui.presentation.page import show

mention_demo_company()
show()
