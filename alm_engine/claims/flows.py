"""What the lines of business hand to the projections."""

from dataclasses import dataclass
from functools import reduce

import numpy as np

from alm_engine.arrays import Floats


@dataclass(frozen=True)
class LiabilityFlows:
    """Yearly accounts of the lines, in euros, net of reinsurance unless named gross.

    Arrays are (line, scenario, year), with `years + 1` entries on the last axis. Entry 0 holds the
    opening provisions and the flows of the year before the opening, which no projection pays.
    Provisions stand at year end, and flows fall at mid-year. Handling costs and prudence are on
    the gross claims and are not ceded, so gross less net is what reinsurers are expected to pay.
    """

    premium_written: Floats
    premium_earned: Floats
    claims_paid: Floats
    expenses: Floats  # acquisition, administration and handling, less reinsurance commission
    unearned_premium: Floats
    unexpired_risk: Floats
    increasing_risk: Floats
    claims_provision: Floats  # statutory: undiscounted, with handling costs and prudence
    gross_premium_written: Floats
    gross_premium_earned: Floats
    gross_claims_paid: Floats
    gross_claims_provision: Floats
    # The expected final cost of the year's own claims, as seen at its end, without handling.
    gross_claims_incurred: Floats
    gross_unearned_premium: Floats
    commission: Floats  # received from the quota share, and already taken off the expenses
    # (line, scenario, year, lag): expected payments with handling costs and inflation, no
    # prudence, lag + ½ years ahead.
    claims_run_off: Floats  # of the claims incurred
    gross_claims_run_off: Floats
    unearned_run_off: Floats  # of the cover that the unearned premium has still to give
    gross_unearned_run_off: Floats

    @property
    def provision_parts(self) -> list[Floats]:
        for_premiums = [self.unearned_premium, self.unexpired_risk, self.increasing_risk]
        return [*for_premiums, self.claims_provision]

    @property
    def provisions(self) -> Floats:
        return reduce(np.add, self.provision_parts)

    @property
    def cash_flow(self) -> Floats:
        return self.premium_written - self.claims_paid - self.expenses
