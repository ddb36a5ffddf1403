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

    multiple: float = param(
        1.0,
        "Target margin",
        "Equity to hold, as a multiple of the required Solvency I margin.",
        unit="×",
        low=0,
        high=10,
        french="MSR cible",
    )
    premium_threshold: float = param(
        57.5e6,
        "Premium threshold",
        "Premium above which the margin's rate falls from 18% to 16%.",
        unit="€m",
        low=0,
        high=1e12,
    )
    claims_threshold: float = param(
        40.3e6,
        "Claims threshold",
        "Claims above which the margin's rate falls from 26% to 23%.",
        unit="€m",
        low=0,
        high=1e12,
    )
    minimum: float = param(
        2.5e6,
        "Minimum margin",
        "Floor of the required margin.",
        unit="€m",
        low=0,
        high=1e12,
        french="fonds de garantie",
    )


class MarginThresholds(Section):
    """Thresholds on equity with unrealised gains, as multiples of the target margin."""

    inject_below: float = param(
        0.8,
        "Inject capital below",
        "Shareholders restore the target margin when unrealised losses take cover below this.",
        unit="×",
        low=0,
        high=1,
        french="abondement",
    )
    pay_above: float = param(
        1.5,
        "Pay dividends above",
        "The year's result is paid out as far as cover stays above this.",
        unit="×",
        low=1,
        high=100,
    )
    pay_all_above: float = param(
        4.0,
        "Pay out all above",
        "Everything above this cover is paid out, realising gains if needed.",
        unit="×",
        low=1,
        high=100,
    )
    gain_threshold: float = param(
        0.2,
        "Realise gains above",
        "Unrealised gain of a class held at average cost, over book value, that is left alone.",
        unit="%",
        low=0,
        high=10,
    )
    gain_share: float = param(
        0.0,
        "Share of gains realised",
        "Part of the gain above that threshold realised at each year end.",
        unit="%",
        low=0,
        high=1,
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.pay_all_above < self.pay_above:
            raise ValueError(
                f"pay_all_above ({self.pay_all_above:g}) must be at least "
                f"pay_above ({self.pay_above:g})"
            )
        return self


class Policy(Section):
    dividends: Literal["papers", "solvency2", "solvency1"] = param(
        "papers",
        "Dividend rule",
        "Pay a share of the result while Solvency II coverage stays at its target, or steer by "
        "the Solvency I margin; the papers take the first in the plan and the second in the fund.",
    )
    target_coverage: float = param(
        1.8,
        "Target coverage",
        "Own funds over SCR that the company aims to keep.",
        unit="%",
        low=1,
        high=10,
        french="appétence au risque",
    )
    alert_coverage: float = param(
        1.4,
        "Alert coverage",
        "Own funds over SCR below which management must act.",
        unit="%",
        low=1,
        high=10,
        french="seuil d'alerte",
    )
    payout: float = param(
        0.7,
        "Dividend payout",
        "Share of the net result that the Solvency II rule pays, as far as coverage stays at "
        "its target.",
        unit="%",
        low=0,
        high=1,
        french="taux de distribution",
    )
    gain_realisation: float = param(
        0.2,
        "Gains realised",
        "Share of the unrealised gain on equity that the Solvency II rule realises each year.",
        unit="%",
        low=0,
        high=1,
        french="réalisation de plus-values",
    )
    margin: Margin = param(Margin(), "Solvency I margin", "The margin to hold.", french="MSR")
    thresholds: MarginThresholds = param(
        MarginThresholds(), "Solvency I thresholds", "The year-end decisions of that rule."
    )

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
