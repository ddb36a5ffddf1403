"""What the fund kernel reads. Everything that no allocation changes is worked out beforehand.

Dates are half-years from the opening. Amounts are euros.
"""

from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats, Ints
from alm_engine.nonlife.year_end import YearEndRules
from alm_engine.solvency.own_funds import McrCorridor, OwnFundsRules, TierAmounts
from alm_engine.solvency.rules import TierLimits

STEPS_PER_YEAR = 2
DEFAULT_YEARS = 3  # an injection in each of these first years counts as default
BONDS, LINKERS, FIRST_FUND = 0, 1, 2  # positions on the kernel's class axis
UP, DOWN = 0, 1
MARKET_RISKS = 6  # equity of type 1 and of type 2, property, spread, concentration, currency
_2D, _3D, _4D = (np.zeros((0,) * axes) for axes in (2, 3, 4))
CENT = 0.01  # a smaller amount is rounding
# The kernel's record of one year, in the order it writes it.
ACCOUNT_ITEMS = (
    "equity",
    "capitalisation_reserve",
    "liquidity_provision",
    "tax_credit",
    "book_value",
    "investment_income",
    "realised_gains",
    "technical_result",
    "tax",
    "net_result",
    "unrealised_gain",
    "dividend",
    "injection",
    "provisions",
    "target_margin",
    "discount_factor",
    "bond_duration",
    "scr",
)


class BondMarket(NamedTuple):
    """Zero-coupons, each in one slot for life, in order of maturity.

    At a date, slots from `first[date]` have not matured, and position 0 of a `live` axis is that
    slot. Nominal bonds and linkers differ only in these numbers.
    """

    first: Ints  # (date,)
    end: Ints  # (date,) one past the last slot that may be held after that date's trades
    strata: Ints  # (date, edge) slots that bound the strata; the last edge repeats to fill the row
    profile: Floats  # (date, live) target shares of the class; what they leave is cash
    price: Floats  # (scenario, date, live) of one unit of face
    purchase_yield: Floats  # (scenario, date, live) for half a year; real for linkers
    indexation: Floats  # (scenario, step) growth of the book value with prices
    redemption: Floats  # (scenario, slot) paid for one unit of face
    opening_face: Floats  # (slot,)
    opening_book: Floats
    opening_yield: Floats


class Funds(NamedTuple):
    """The classes held as units at one average cost: all but government bonds and linkers."""

    growth: Floats  # (scenario, step, fund) of the price
    income: Floats  # (scenario, step, fund) paid at the end of the step, on its opening value
    opening_value: Floats  # (fund,)
    opening_book: Floats
    harvest_share: Floats
    traded: int  # how many come first; the others are held and never traded


class CapFlows(NamedTuple):
    """(scenario, step). The premium is paid as the step starts, the payoff as it ends."""

    premium: Floats  # also has the date of the horizon
    payoff: Floats
    closing_value: Floats
    amortisation: Floats
    closing_book: Floats


class BusinessFlows(NamedTuple):
    """(scenario, year) with entry 0 for the opening; all lines together."""

    cash_flow: Floats  # at mid-year
    provisions: Floats
    target_margin: Floats


class CapitalDrivers(NamedTuple):
    """The parts of the SCR at each turn of the year. It is left empty if none is wanted."""

    bond_loss: Floats = _4D  # (scenario, year, direction, live) for one unit of face
    linker_loss: Floats = _4D
    fund_loss: Floats = _4D  # (scenario, year, direction, fund) for one euro
    other_loss: Floats = _3D  # (scenario, year, direction) on the liabilities and the caps
    cross: Floats = _2D  # (scenario, year) BSCR² = market² + 2·market·cross + rest
    rest: Floats = _2D
    operational: Floats = _2D  # before its cap
    provisions: Floats = _2D  # best estimate and risk margin
    linear_mcr: Floats = _2D
    mcr_floor: float = 0.0
    operational_cap: float = 0.0  # share of the BSCR
    recoverable_tax: float = 0.0  # relief that counts beyond the deferred tax liability
    keep_larger_total: bool = False  # the market total picks the shock, not the interest charge
    correlation: Floats = _3D  # (direction, risk, risk) among the market's sub-modules
    equity_correlation: float = 0.0
    limits: OwnFundsRules = OwnFundsRules(TierLimits(0.0, 0.0, 0.0, 0.0), McrCorridor(0.0, 0.0))
    tiers: TierAmounts = TierAmounts(0.0, 0.0, 0.0, 0.0)


class FundRules(NamedTuple):
    opening_cash: float
    opening_equity: float
    opening_reserve: float
    final_tax_rate: float
    sell_pro_rata: bool
    discount_at_fund_return: bool
    cost_of_capital: float


class FundInputs(NamedTuple):
    cash_growth: Floats  # (scenario, step)
    bonds: BondMarket
    linkers: BondMarket
    funds: Funds
    caps: CapFlows
    business: BusinessFlows
    capital: CapitalDrivers
    rules: FundRules
    year_end: YearEndRules


class WeightTargets(NamedTuple):
    """The allocations. Both arrays end in an allocation axis."""

    weights: Floats  # (year, class, allocation) of the traded assets; the last year then holds
    # (year, part × risk, allocation) the market charges other than interest, for one euro of each
    # part: the traded assets together, then each fund that is never traded.
    market_risk: Floats
