"""Who consumes the capital, the risk budgets, and what to change."""

from alm_engine.ui.capital.page import show

show()
