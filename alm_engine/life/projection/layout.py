"""What the kernel reads and writes. Paths come in groups of WIDTH, one to a lane.

Arrays of lane records have the group as their first axis. A year runs from one date to the next.
"""

from typing import NamedTuple

from alm_engine.life.projection.records import Records, of_lanes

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
    "balance_error",  # no present value: the largest so far, relative to the balance sheet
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
    """What all paths share, as tables of numbers. Years count from the valuation date."""

    rules: Records  # (1,) see `rules_of`
    points: Records  # (point,) see `point_terms`
    point_years: Records  # (year, point) see `point_years`
    annuity_years: Records  # (year, technical rate) see `Annuitants.years`
    classes: Records  # (class,) these three are made with the `Book`
    lines: Records  # (line,)
    bonds: Records  # (bond class,)


class Paths(NamedTuple):
    """Scenarios as ratios to the path that their opening curve implies, on which all are 1.

    Multiplied by another curve's forwards they give arbitrage-free scenarios for that curve, so
    shocked, future and nested valuations all run on the same draws.
    """

    prices: Records  # PRICE (group, date, maturity)
    moves: Records  # MOVE (group, year)
    growth: Records  # AMOUNT (group, year, class of holding): total return
    spreads: Records  # AMOUNT (group, year, bond class): exp(−the rise in its spread)
