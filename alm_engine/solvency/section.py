"""The Solvency II choices of a Study."""

from typing import Literal, Self, get_args

from pydantic import model_validator

from alm_engine.section import Section, param

RuleSetName = Literal["2026", "2027", "qis5"]
RULE_SETS: tuple[RuleSetName, ...] = get_args(RuleSetName)
Rating = Literal["AAA", "AA", "A", "BBB", "BB", "B", "CCC", "unrated"]
# Credit quality steps 0 to 6; step 7 stands for "unrated".
CREDIT_STEPS: dict[str, int] = {rating: step for step, rating in enumerate(get_args(Rating))}


class Catastrophe(Section):
    """Perils are not modelled: these are the user's figures, which then follow written premium."""

    non_life: float = param(0.0, "Non-life catastrophe", "€m", 0, 1e12)
    """Opening non-life catastrophe charge, net of reinsurance."""
    health: float = param(0.0, "Health catastrophe", "€m", 0, 1e12)
    """Opening health catastrophe charge, net of reinsurance."""
    ceded: float = param(0.0, "Ceded catastrophe", "€m", 0, 1e12)
    """What reinsurance takes off the non-life catastrophe charge."""


class Counterparties(Section):
    method: Literal["regulation", "gross_less_net"] = param("regulation", "Default risk method")
    """The regulation, or Gondran and Lagresle's shortcut: the underwriting charge gross of
    reinsurance less the net one."""
    reinsurers: int = param(3, "Reinsurers", "count", 1, 100)
    """Number of reinsurers of each rating, who share the treaties equally."""
    bank_balances: float = param(0.0, "Cash at bank", "%", 0, 1)
    """Working balances as a share of gross written premium; invested cash is treasury bills."""
    bank_rating: Rating = param("A", "Bank rating")
    """Credit rating of the banks."""
    banks: int = param(2, "Banks", "count", 1, 100)
    """Number sharing the cash equally."""
    receivables: float = param(0.0, "Receivables", "%", 0, 1)
    """Amounts due from policyholders and intermediaries, as a share of gross written premium."""
    overdue: float = param(0.05, "Overdue receivables", "%", 0, 1)
    """Share owed by intermediaries for more than three months."""


class Tiers(Section):
    """Own funds are unrestricted tier 1 unless listed here; a net deferred tax asset is tier 3."""

    restricted_tier1: float = param(0.0, "Restricted tier 1", "€m", 0, 1e12)
    """Part of the equity that is preference shares or hybrid debt."""
    tier2: float = param(0.0, "Tier 2", "€m", 0, 1e12, french="TSDI")
    """Part of the equity that is tier 2 subordinated debt."""
    tier3: float = param(0.0, "Tier 3", "€m", 0, 1e12)
    """Part of the equity that is tier 3 subordinated debt."""
    ancillary: float = param(
        0.0, "Ancillary own funds", "€m", 0, 1e12, french="fonds propres auxiliaires"
    )
    """Approved callable capital, off the balance sheet, counted as tier 2 for the SCR only."""


class Solvency(Section):
    rules: RuleSetName = param("2026", "Rule set")
    """The rules in force in 2026, those from 30 January 2027, or the 2010 impact study QIS5."""
    symmetric_adjustment: float = param(
        0.0, "Symmetric adjustment", "%", -0.25, 0.25, french="ajustement symétrique"
    )
    """Added to the equity shock, within the corridor of the rule set, in every year."""
    long_market_rates: tuple[float, ...] = param((), "Long market rates", "%", -0.05, 0.2)
    """Zero rates at 25, 30, 40 and 50 years for the 2027 extrapolation; left empty, they are read
    from the curve."""
    type2_equity: float = param(0.0, "Type 2 equity", "%", 0, 1)
    """Share of equity that is unlisted or listed outside the OECD."""
    long_term_equity: float = param(0.0, "Long-term equity", "%", 0, 1)
    """Share of equity that is long-term or strategic, shocked by 22%."""
    foreign_equity: float = param(0.0, "Foreign equity", "%", 0, 1)
    """Share of equity held unhedged in foreign currencies."""
    foreign_bonds: float = param(0.0, "Foreign bonds", "%", 0, 1)
    """Share of corporate bonds held unhedged in foreign currencies."""
    catastrophe: Catastrophe = param(Catastrophe(), "Catastrophe")
    """Entered catastrophe charges."""
    geographic_concentration: float = param(
        1.0, "Geographic concentration", "%", 1 / 18, 1, french="DIV"
    )
    """Sum of the squared regional shares of the business; 100% is a single region."""
    lapse: bool = param(True, "Non-life lapse")
    """Charge for losing the profit expected on unearned premium."""
    counterparties: Counterparties = param(Counterparties(), "Counterparties")
    """Reinsurers, banks and debtors."""
    tax_absorption: Literal["deferred_liability", "full", "none"] = param(
        "deferred_liability", "Tax absorption", french="capacité d'absorption des impôts différés"
    )
    """Tax relief on the SCR loss: up to the net deferred tax liability plus the recoverable tax, in
    full, or none."""
    recoverable_tax: float = param(0.0, "Recoverable tax", "€m", 0, 1e12)
    """Further tax relief that future profits are shown to support."""
    risk_margin: Literal["cost_of_capital", "flat"] = param(
        "cost_of_capital", "Risk margin method", french="marge de risque"
    )
    """The cost of the run-off's capital, or a flat share of the net best estimate."""
    flat_risk_margin: float = param(0.08, "Flat risk margin", "%", 0, 1)
    """Share of the net best estimate under the flat method."""
    absolute_floor: bool = param(True, "Absolute MCR floor")
    """Hold the MCR above the floor in euros that the law sets."""
    tiers: Tiers = param(Tiers(), "Tiers")
    """Own funds of lower quality."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.type2_equity + self.long_term_equity > 1 + 1e-9:
            raise ValueError("type 2 and long-term equity together cannot exceed 100% of equity")
        if len(self.long_market_rates) not in (0, 4):
            raise ValueError("give the long market rates at 25, 30, 40 and 50 years, or none")
        return self
