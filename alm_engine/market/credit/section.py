"""Parameters of the credit models. Spreads and intensities are continuously compounded."""

from typing import Literal

from alm_engine.market.rates.section import reversion
from alm_engine.market.scenarios import RATINGS
from alm_engine.section import Section, param


class Spread(Section):
    initial: float = param(0.008, "Opening spread", "bp", -0.01, 0.3)
    """Over the risk-free curve."""
    long_run: float = param(0.01, "Long-run spread", "bp", -0.01, 0.3)
    """Level to which it reverts."""
    reversion: float = reversion(0.35)
    volatility: float = param(0.0035, "Spread volatility", "bp", 0, 0.1)
    """Yearly volatility of the spread."""


class Intensity(Section):
    """Longstaff, Mithal and Neis: a square-root default intensity and a Brownian liquidity cost."""

    initial: float = param(0.008, "Opening intensity", "bp", 0, 1)
    """Risk-neutral default rate today."""
    long_run: float = param(0.011, "Long-run intensity", "bp", 0, 1)
    """Level to which it reverts."""
    reversion: float = reversion(0.25)
    volatility: float = param(0.07, "Intensity volatility", "%", 0, 1)
    """Multiplies the square root of the intensity."""
    liquidity: float = param(0.0025, "Liquidity spread", "bp", -0.02, 0.1)
    """Part of the opening spread that is not for default."""
    liquidity_volatility: float = param(0.0004, "Liquidity volatility", "bp", 0, 0.02)
    """Yearly volatility of the liquidity spread."""


class Rating(Section):
    spread: Spread = param(Spread(), "Spread")
    """Read by the mean-reverting model."""
    intensity: Intensity = param(Intensity(), "Intensity")
    """Read by the LMN model."""


def _rating(name: str, spread: float, long_run: float, volatility: float) -> Rating:
    """Both models start near the same spread, of which 30% pays for liquidity."""
    default = Rating(
        spread=Spread(initial=spread, long_run=long_run, volatility=volatility),
        intensity=Intensity(
            initial=round(spread, 5),
            long_run=round(long_run * 7 / 6, 5),
            volatility=round(0.7 * long_run**0.5, 3),
            liquidity=round(0.3 * spread, 5),
            liquidity_volatility=round(0.04 * spread, 5),
        ),
    )
    return param(default, name, about=f"Corporate bonds rated {name}.")


class Credit(Section):
    model: Literal["spread", "lmn"] = param("spread", "Credit model")
    """A mean-reverting spread, or default and liquidity after Longstaff, Mithal and Neis."""
    maturity: int = param(5, "Corporate maturity", "years", 1, 15)
    """Maturity of the zero-coupon bond that each credit index rolls."""
    default_share: float = param(0.4, "Real-world losses", "%", 0, 2)
    """Share of the spread (in LMN, of its default part) lost to defaults and downgrades."""
    loss_given_default: float = param(0.6, "Loss given default", "%", 0.01, 1)
    """Share of a bond lost at default, in the LMN model."""
    aaa: Rating = _rating("AAA", 0.0035, 0.004, 0.0014)
    aa: Rating = _rating("AA", 0.0055, 0.0065, 0.0023)
    a: Rating = _rating("A", 0.008, 0.01, 0.0035)
    bbb: Rating = _rating("BBB", 0.011, 0.015, 0.0055)
    bb: Rating = _rating("BB", 0.022, 0.03, 0.011)
    b: Rating = _rating("B", 0.04, 0.05, 0.018)

    def ratings(self) -> list[Rating]:
        """In the order of `RATINGS`."""
        return [getattr(self, name.lower()) for name in RATINGS]
