from alm_engine.ui.borrowed import mention_demo_company
from alm_engine.ui.life.page import show

mention_demo_company(life=True)
show()
