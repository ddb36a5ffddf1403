"""The life company's headline figures, and what each of them means."""

from functools import partial
from typing import Any

from alm_engine.section import Unit
from alm_engine.views.view import Headline

_MEANINGS = {
    "best_estimate": "Risk-neutral value of benefits and expenses, less premiums.",
    "own_funds": "Assets less best estimate, risk margin and deferred tax (fonds propres).",
    "scr": "Net of profit sharing and tax.",
    "mcev": "Market-consistent embedded value: net assets plus value in force.",
    "assets": "At market value, units included.",
    "solvency_one": "4% of euro provisions, 1% of units and 0.3% of capital at risk (EMS).",
    "sales_margin": "Value added by the new business, over the present value of its premiums.",
    "pvscr": "Present value of the SCR held in each year of the run-off.",
    "rorc": "Value in force, before the cost of non-hedgeable risk, over the PVSCR.",
    "margin": "Present value of the provisions' income less interest and profit share, with the "
    "last year's unrealised gains (marge financière).",
    "book_yield": "Investment income over the assets' book value (taux de rendement comptable).",
    "loss_chance": "Share of real-world scenarios with at least one year of negative margin.",
    "value": "Real-world present value of the euro fund's profits over the projection, before tax.",
    "margin_risk": "Standard deviation of the discounted financial margin.",
    "proxy_error": "Root mean square gap between their own funds, path by path.",
    "standard_formula": "The market module, net of profit sharing.",
}


def figure(key: str, label: str, value: Any, unit: Unit = "€m", **more: Any) -> Headline:
    """A key such as `rorc.euro` takes the meaning of `rorc`."""
    meaning = _MEANINGS.get(key.partition(".")[0], "")
    return Headline(label, float(value), unit, help=meaning, key=f"life_{key}", **more)


gain, cost = partial(figure, better="higher"), partial(figure, better="lower")
