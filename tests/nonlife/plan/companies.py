"""Small companies whose plans can be worked out by hand."""

from alm_engine.claims.line import Line
from alm_engine.study.document import Study

EVERY_CLASS = {
    "bonds": 0.3,
    "linkers": 0.1,
    "equity": 0.1,
    "property": 0.1,
    "corporate": 0.15,
    "corporate_bbb": 0.1,
    "high_yield": 0.1,
    "cash": 0.05,
}
NO_GAINS = {"bonds": 0.0, "linkers": 0.0, "equity": 0.0, "property": 0.0}
NO_LINE = Line(policies=0)


def weights(**shares):
    return dict.fromkeys(EVERY_CLASS, 0.0) | shares


def one_year_line(**values):
    """€100m of premium, 70% in claims paid within the year, and 20% in expenses."""
    line = Line(pattern=(1.0,), expense_ratio=0.2, systematic_volatility=0.0)
    return line.with_loss_ratio(0.7).with_premium(100e6).changed(**values)


def company(line=NO_LINE, rate=0.0, changes=None, **shares):
    """€100m of equity, by default all in cash, on a flat curve that never moves."""
    market = {
        "curve": {"maturities": [1.0], "rates": [rate]},
        "rates": {"model": "hull_white", "term_premium": 0.0, "hull_white": {"volatility": 0.0}},
        "inflation": {"initial": 0.0, "long_run": 0.0, "volatility": 0.0, "risk_premium": 0.0},
    }
    study = Study.from_values(
        {
            "market": market,
            "liabilities": {"lines": [line]},
            "company": {
                "equity": 100e6,
                "tax_rate": 0.25,
                "bond_duration": 4.0,
                "unrealised_gains": NO_GAINS,
                "weights": weights(**(shares or {"cash": 1.0})),
            },
            "solvency": {
                "catastrophe": {"non_life": 0.0},
                "counterparties": {"receivables": 0.0, "bank_balances": 0.0},
            },
            "plan": {"payout": 0.0, "gain_realisation": 0.0, "property_life": 0},
        }
    )
    return study.with_values(changes or {})


def corporate(value, **terms):
    amounts = {"nominal": value, "book_value": value, "market_value": value}
    return {"government": False, "rating": "A", "maturity": 5.0, "coupon": 0.03} | amounts | terms
