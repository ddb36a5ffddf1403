"""The model of Longstaff, Mithal and Neis from CDS premiums and bond spreads.

A CDS pays for default alone, and a bond also for liquidity, so the two together split the spread.
"""

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.compute.cache import cached
from alm_engine.errors import InputError
from alm_engine.market.calibration.apply import under
from alm_engine.market.calibration.likelihood import unknown
from alm_engine.market.calibration.quotes import QuoteFit, Quotes, closest, require_valid
from alm_engine.market.credit.pricing import cds_premium, corporate_bond
from alm_engine.market.credit.section import Credit, Intensity
from alm_engine.market.curve import Curve

_RISK_FREE = Intensity(initial=0, long_run=0, liquidity=0, liquidity_volatility=0)


def bond_spread(model: Intensity, loss: float, curve: Curve, maturity: float) -> float:
    """The coupon that prices the bond at par, less that of a risk-free bond."""

    def par_coupon(issuer: Intensity) -> float:
        bare, full = (corporate_bond(issuer, loss, curve, maturity, coupon) for coupon in (0, 1))
        return (1 - bare) / (full - bare)

    return par_coupon(model) - par_coupon(_RISK_FREE)


@cached
def fit_credit(quotes: Quotes, rating: str, credit: Credit, curve: Curve) -> QuoteFit:
    """As many of the intensity's start, level and reversion as there are maturities.

    Liquidity is fitted where both kinds of quote are given. Volatilities stay, since the
    spreads of one day hardly depend on them.
    """
    require_valid("credit", quotes)
    current, loss = getattr(credit, rating.lower()).intensity, credit.loss_given_default
    cds, bonds = np.isfinite(quotes["cds"]), np.isfinite(quotes["bond"])
    if not (cds | bonds).any():
        raise InputError("There is neither a CDS premium nor a bond spread to fit.")
    swap_terms, bond_terms = quotes["maturity"][cds], quotes["maturity"][bonds]
    quoted = np.concatenate([quotes["cds"][cds], quotes["bond"][bonds]])

    def spreads(values: dict[str, float]) -> Floats:
        model = current.model_copy(update=_levelled(values))
        return np.array(
            [cds_premium(model, loss, curve, years) for years in swap_terms]
            + [bond_spread(model, loss, curve, years) for years in bond_terms]
        )

    shape = max(len(set(swap_terms)), len(set(bond_terms)))
    both = bool(cds.any() and bonds.any())
    keys = ["initial", "long_run", "reversion"][:shape] + ["liquidity"] * both
    level = max(quoted.mean() / loss, 1e-4)
    start = {"initial": level, "long_run": 1.2 * level, "reversion": 0.25, "liquidity": 0.0}
    unknowns = [unknown(Intensity, key) for key in keys]
    found = closest(spreads, quoted, unknowns, [[start[key] for key in keys]])
    notes = ["Applying it puts every rating on this model; the others keep their parameters."]
    if not both:
        notes.append("The liquidity spread stays as it is: fitting it takes both CDS and bonds.")
    changes = under(f"market.credit.{rating.lower()}.intensity", _levelled(found.values))
    return QuoteFit(
        found.noting(*notes),
        ("CDS premium",) * len(swap_terms) + ("Bond spread",) * len(bond_terms),
        np.concatenate([swap_terms, bond_terms]),
        quoted,
        spreads(found.values),
        {"market.credit.model": "lmn"} | changes,
    )


def _levelled(values: dict[str, float]) -> dict[str, float]:
    """One maturity shows no slope, so the intensity is then taken as level."""
    return {"long_run": values["initial"]} | values
