"""What the fund kernel reads. Everything that no allocation changes is worked out beforehand.

Dates are half-years from the opening. Amounts are euros.
"""

from typing import NamedTuple

from alm_engine.arrays import Floats, Ints

STEPS_PER_YEAR = 2
DEFAULT_YEARS = 3  # an injection in each of these first years counts as default
BONDS, LINKERS, FIRST_FUND = 0, 1, 2  # positions on the kernel's class axis
UP, DOWN = 0, 1
# The kernel's record of one year, in the order it writes it.
ACCOUNT_ITEMS = (
    "investment_income",
    "realised_gains",
    "technical_result",
    "tax",
    "net_result",
    "dividend",
    "injection",
    "book_value",
    "market_value",
    "provisions",
    "liquidity_provision",
    "capitalisation_reserve",
    "equity",
    "tax_credit",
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
    """Classes held as units with one average cost: equity, property, credit and cash."""

    growth: Floats  # (scenario, step, fund) of the price
    income: Floats  # (scenario, step, fund) paid at the end of the step, on its opening value
    opening_value: Floats  # (fund,)
    opening_book: Floats


class CapFlows(NamedTuple):
    """(scenario, step). The premium is paid as the step starts, the payoff as it ends."""

    premium: Floats
    opening_value: Floats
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
    """The parts of the SCR at the start of each year. The year axis is empty if none is wanted."""

    bond_loss: Floats  # (scenario, year, direction, live) for one unit of face
    linker_loss: Floats
    fund_loss: Floats  # (scenario, year, direction, fund) for one euro
    other_loss: Floats  # (scenario, year, direction) on the liabilities and the caps
    cross: Floats  # (scenario, year) BSCR² = market² + 2·market·cross + rest
    rest: Floats
    operational: Floats  # before its cap
    provisions: Floats  # best estimate and risk margin
    operational_cap: float  # share of the BSCR
    recoverable_tax: float  # relief that counts beyond the deferred tax liability
    keep_larger_total: bool  # whether the market total, not the interest charge, picks the shock


class FundRules(NamedTuple):
    opening_cash: float
    opening_equity: float
    opening_reserve: float
    tax_rate: float
    final_tax_rate: float
    use_reserve: bool
    sell_pro_rata: bool
    discount_at_fund_return: bool
    inject_below: float
    pay_above: float
    pay_all_above: float
    gain_threshold: float
    gain_share: float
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


class WeightTargets(NamedTuple):
    """The allocations. Both arrays end in an allocation axis."""

    weights: Floats  # (year, class, allocation); the last year holds afterwards
    # (year, 3, allocation), for one euro of assets: the market charges other than interest,
    # weighted by their correlation with it when up is retained, and when down is; and the
    # square of their own aggregate.
    market_risk: Floats
