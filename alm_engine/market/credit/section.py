"""Parameters of the credit models. Spreads and intensities are continuously compounded."""

from typing import Literal

from alm_engine.market.rates.section import reversion
from alm_engine.market.scenarios import RATINGS
from alm_engine.section import Section, param


class Spread(Section):
    initial: float = param(
        0.008, "Opening spread", "Over the risk-free curve.", unit="bp", low=-0.01, high=0.3
    )
    long_run: float = param(
        0.01, "Long-run spread", "Level to which it reverts.", unit="bp", low=-0.01, high=0.3
    )
    reversion: float = reversion(0.35)
    volatility: float = param(
        0.0035, "Spread volatility", "Yearly volatility of the spread.", unit="bp", low=0, high=0.1
    )


class Intensity(Section):
    """Longstaff, Mithal and Neis: a square-root default intensity and a Brownian liquidity cost."""

    initial: float = param(
        0.008, "Opening intensity", "Risk-neutral default rate today.", unit="bp", low=0, high=1
    )
    long_run: float = param(
        0.011, "Long-run intensity", "Level to which it reverts.", unit="bp", low=0, high=1
    )
    reversion: float = reversion(0.25)
    volatility: float = param(
        0.07,
        "Intensity volatility",
        "Multiplies the square root of the intensity.",
        unit="%",
        low=0,
        high=1,
    )
    liquidity: float = param(
        0.0025,
        "Liquidity spread",
        "Part of the opening spread that is not for default.",
        unit="bp",
        low=-0.02,
        high=0.1,
    )
    liquidity_volatility: float = param(
        0.0004,
        "Liquidity volatility",
        "Yearly volatility of the liquidity spread.",
        unit="bp",
        low=0,
        high=0.02,
    )


class Rating(Section):
    spread: Spread = param(Spread(), "Spread", "Read by the mean-reverting model.")
    intensity: Intensity = param(Intensity(), "Intensity", "Read by the LMN model.")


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
    return param(default, name, f"Corporate bonds rated {name}.")


class Credit(Section):
    model: Literal["spread", "lmn"] = param(
        "spread",
        "Credit model",
        "A mean-reverting spread, or default and liquidity after Longstaff, Mithal and Neis.",
    )
    maturity: int = param(
        5,
        "Corporate maturity",
        "Maturity of the zero-coupon bond that each credit index rolls.",
        unit="years",
        low=1,
        high=15,
    )
    default_share: float = param(
        0.4,
        "Real-world losses",
        "Share of the spread (in LMN, of its default part) lost to defaults and downgrades.",
        unit="%",
        low=0,
        high=2,
    )
    loss_given_default: float = param(
        0.6,
        "Loss given default",
        "Share of a bond lost at default, in the LMN model.",
        unit="%",
        low=0.01,
        high=1,
    )
    aaa: Rating = _rating("AAA", 0.0035, 0.004, 0.0014)
    aa: Rating = _rating("AA", 0.0055, 0.0065, 0.0023)
    a: Rating = _rating("A", 0.008, 0.01, 0.0035)
    bbb: Rating = _rating("BBB", 0.011, 0.015, 0.0055)
    bb: Rating = _rating("BB", 0.022, 0.03, 0.011)
    b: Rating = _rating("B", 0.04, 0.05, 0.018)

    def ratings(self) -> list[Rating]:
        """In the order of `RATINGS`."""
        return [getattr(self, name.lower()) for name in RATINGS]
