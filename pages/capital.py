"""Who consumes the capital, the risk budgets, and what to change."""

from alm_engine.ui.borrowed import mention_demo_company
from alm_engine.ui.capital.page import show

mention_demo_company()
show()
