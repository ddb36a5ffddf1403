"""What the kernel reads and writes. Paths come in groups of WIDTH, one to a lane.

Arrays of lane records have the group as their first axis. A year runs from one date to the next.
"""

from typing import NamedTuple

from alm_engine.life.projection.records import Records, of_lanes, of_numbers

# The class axis is that of `ClassAxis`: the ladders of bonds come first and cash last.
CASH = -1
# Savers compare their rate with the par yield of this maturity, which stands for the TME.
REFERENCE_MATURITY = 10

FUND = of_lanes(
    "equity",
    "capitalisation_reserve",
    "liquidity_provision",
    "bond_gains",  # realised, and waiting for the year's accounts
    "other_gains",
    "tax_credit",
    "legal_deficit",  # debit balance of the profit-sharing account, carried forward
    "book_yield",
    "shared",  # part of last year's income that belonged with the technical provisions
    "prices",  # index of the expense per policy
    "expense_level",  # 1 unless shocked
    "balance_error",  # largest so far, relative to the balance sheet
)
# Present values since the start of the run, path by path. Profits are before tax.
VALUES = of_lanes(
    "deflator",
    "euro_outgo",
    "guaranteed_outgo",
    "unit_outgo",
    "floor_claims",
    "euro_profit",
    "unit_profit",
    "tax",
)
AMOUNT = of_lanes("amount")
POINT = of_lanes(
    "euro",
    "guaranteed",  # the euro account as it would be with no future profit share
    "units",
    "floor",
    "euro_in_force",  # share of the opening policies
    "unit_in_force",
    "credited",  # last year's net rate
    "unit_profit",  # present value since the start of the run
)
ANNUITY = of_lanes("level", "guaranteed_level")
ASSET_CLASS = of_lanes(
    "market",
    "book",
    "target",
    "timed",  # bonds: market value times duration
    "spread_factor",  # bonds: exp(−spread)
    "sold",  # share sold, and amount bought, in the trade under way
    "bought",
)
# Rung k holds the flow due in k years, and the book value just after it.
RUNG = of_lanes("fixed", "floating", "book")
LINE = of_lanes("market", "cost", "impairment")
PRICE = of_lanes("nominal", "real")
MOVE = of_lanes("deflator", "inflation", "units")

# One year of the accounts. Outgoes and profits are valued at the end of the year.
YEAR = of_lanes(
    "interest_rate",
    "inflation",
    "expected_rate",
    "opening_provisions",
    "opening_book",
    "premiums",  # into the euro fund, less their commission
    "paid",  # by the euro fund in mid-year
    "guaranteed_paid",
    "paid_at_end",  # maturities, net switches and reserve that no account is left to take
    "guaranteed_paid_at_end",
    "surrenders",
    "savings",  # euro accounts; the three totals are as at the latest step
    "annuities",
    "units",
    "technical_result",
    "technical_interest",  # guaranteed interest and indexation, with the loading
    "wanted",  # needed to reach the target rate
    "income",
    "book_yield",
    "financial_result",  # income less the move of the PRE
    "reserved_gains",  # bond gains, before tax, that the capitalisation reserve took
    "profit_share",
    "financial_margin",
    "credited_rate",
    "profit_reserve",
    "floor_claims",
    "unit_outgo",
    "unit_profit",
    "euro_outgo",
    "euro_profit",
    "net_result",
    "market_value",
    "book_value",
    "duration",
    "deflator",
)

RULES = of_numbers(
    "profit_share",
    "legal_share",  # 0 switches the legal minimum off
    "indexation",
    "surrender_penalty",
    "premium_commission",
    "euro_commission",
    "unit_commission",
    "policy_expense",
    "provision_expense",
    "excess_inflation",
    "shock_inflation",
    "euro_withdrawals",
    "unit_withdrawals",
    "switches_to_units",
    "switches_to_euro",
    "competitor_margin",
    "most_extra_lapses",
    "most_lapses_avoided",
    "alpha",
    "beta",
    "gamma",
    "delta",
    "largest_lapse_fall",
    "ratchet",
    "floor_on_exit",
    "rebalancing",
    "impairment_threshold",
    "low_band",
    "high_band",
    "low_realised",
    "high_realised",
    "yield_corridor",
    "smoothing",
    "reserve_ceiling",
    "tax_rate",
    "trade_at_once",  # 1 rebalances in a run of no years
    "retained",  # 1 keeps each year's result in equity; 0 settles it with the shareholders
)
POINT_TERMS = of_numbers(
    "euro_policies",
    "unit_policies",
    "euro_premium",
    "unit_premium",
    "premium_loading",
    "euro_loading",
    "unit_loading",
    "euro_lapse_factor",  # 1 unless shocked
    "unit_lapse_factor",
)
POINT_YEAR = of_numbers(
    "euro_death", "unit_death", "lapse", "guaranteed_rate", "pays_premium", "covered", "matures"
)
# For a level of 1, and the annuities of one technical rate.
ANNUITY_YEAR = of_numbers(
    "technical_rate", "paid", "policies", "interest", "opening_provision", "closing_provision"
)
CLASS_TERMS = of_numbers("traded")
LINE_TERMS = of_numbers("asset_class", "income_yield", "share_of_purchases", "traded")
BOND_TERMS = of_numbers("indexed", "floating", "last_maturity", "reinvestment", "default_share")


class State(NamedTuple):
    """All that a path carries from one date to the next. The kernel changes it in place."""

    fund: Records  # FUND (group,)
    values: Records  # VALUES (group,)
    reserve: Records  # AMOUNT (group, age): the PPB, oldest first
    points: Records  # POINT (group, point)
    annuities: Records  # ANNUITY (group, technical rate)
    classes: Records  # ASSET_CLASS (group, class)
    rungs: Records  # RUNG (group, bond class, maturity)
    lines: Records  # LINE (group, line)


class Terms(NamedTuple):
    """What all paths share. Years count from the valuation date."""

    rules: Records  # RULES (1,)
    points: Records  # POINT_TERMS (point,)
    point_years: Records  # POINT_YEAR (year, point)
    annuity_years: Records  # ANNUITY_YEAR (year, technical rate)
    classes: Records  # CLASS_TERMS (class,)
    lines: Records  # LINE_TERMS (line,)
    bonds: Records  # BOND_TERMS (bond class,)


class Paths(NamedTuple):
    """Scenarios as ratios to the path that their opening curve implies, on which all are 1.

    Multiplied by another curve's forwards they give arbitrage-free scenarios for that curve, so
    shocked, future and nested valuations all run on the same draws.
    """

    prices: Records  # PRICE (group, date, maturity)
    moves: Records  # MOVE (group, year)
    growth: Records  # AMOUNT (group, year, class of holding): total return
    spreads: Records  # AMOUNT (group, year, bond class): exp(−the rise in its spread)
