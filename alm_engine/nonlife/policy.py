"""How the non-life company is run: its dividends, capital injections and coverage levels."""

from typing import Literal, Self

from pydantic import model_validator

from alm_engine.section import Section, param

DividendRule = Literal["solvency2", "solvency1"]
_READ_BY = {
    "solvency2": ("payout", "target_coverage", "gain_realisation"),
    "solvency1": ("margin", "thresholds"),
}


class Margin(Section):
    """The Solvency I margin that the dividend rules steer by (Code des assurances, R334-5)."""

    multiple: float = param(1.0, "Target margin", "×", 0, 10, french="MSR cible")
    """Equity to hold, as a multiple of the required Solvency I margin."""
    premium_threshold: float = param(57.5e6, "Premium threshold", "€m", 0, 1e12)
    """Premium above which the margin's rate falls from 18% to 16%."""
    claims_threshold: float = param(40.3e6, "Claims threshold", "€m", 0, 1e12)
    """Claims above which the margin's rate falls from 26% to 23%."""
    minimum: float = param(2.5e6, "Minimum margin", "€m", 0, 1e12, french="fonds de garantie")
    """Floor of the required margin."""


class MarginThresholds(Section):
    """Thresholds on equity with unrealised gains, as multiples of the target margin."""

    inject_below: float = param(0.8, "Inject capital below", "×", 0, 1, french="abondement")
    """Shareholders restore the target margin when unrealised losses take cover below this."""
    pay_above: float = param(1.5, "Pay dividends above", "×", 1, 100)
    """The year's result is paid out as far as cover stays above this."""
    pay_all_above: float = param(4.0, "Pay out all above", "×", 1, 100)
    """Everything above this cover is paid out, realising gains if needed."""
    gain_threshold: float = param(0.2, "Realise gains above", "%", 0, 10)
    """Unrealised gain of a class held at average cost, over book value, that is left alone."""
    gain_share: float = param(0.0, "Share of gains realised", "%", 0, 1)
    """Part of the gain above that threshold realised at each year end."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.pay_all_above < self.pay_above:
            raise ValueError(
                f"pay_all_above ({self.pay_all_above:g}) must be at least "
                f"pay_above ({self.pay_above:g})"
            )
        return self


class Policy(Section):
    dividends: Literal["papers", "solvency2", "solvency1"] = param("papers", "Dividend rule")
    """Pay a share of the result while Solvency II coverage stays at its target, or steer by the
    Solvency I margin; the papers take the first in the plan and the second in the fund."""
    target_coverage: float = param(1.8, "Target coverage", "%", 1, 10, french="appétence au risque")
    """Own funds over SCR that the company aims to keep."""
    alert_coverage: float = param(1.4, "Alert coverage", "%", 1, 10, french="seuil d'alerte")
    """Own funds over SCR below which management must act."""
    payout: float = param(0.7, "Dividend payout", "%", 0, 1, french="taux de distribution")
    """Share of the net result that the Solvency II rule pays, as far as coverage stays at its
    target."""
    gain_realisation: float = param(
        0.2, "Gains realised", "%", 0, 1, french="réalisation de plus-values"
    )
    """Share of the unrealised gain on equity that the Solvency II rule realises each year."""
    margin: Margin = param(Margin(), "Solvency I margin", french="MSR")
    """The margin to hold."""
    thresholds: MarginThresholds = param(MarginThresholds(), "Solvency I thresholds")
    """The year-end decisions of that rule."""

    @model_validator(mode="after")
    def _levels_in_order(self) -> Self:
        if self.alert_coverage > self.target_coverage:
            raise ValueError(
                f"the alert coverage ({self.alert_coverage:.0%}) cannot be above the target "
                f"({self.target_coverage:.0%})"
            )
        return self

    @property
    def fund_rule(self) -> DividendRule:
        return "solvency1" if self.dividends == "papers" else self.dividends

    @property
    def plan_rule(self) -> DividendRule:
        return "solvency2" if self.dividends == "papers" else self.dividends

    def under(self, rule: DividendRule) -> "Policy":
        """That rule and only the fields it reads, so that no other edit misses a cache."""
        read = {name: getattr(self, name) for name in _READ_BY[rule]}
        return Policy().model_copy(update=read | {"dividends": rule})
