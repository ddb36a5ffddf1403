"""Parameters of the interest-rate models. Short rates are continuously compounded."""

import math
from typing import Literal, Self

from pydantic import model_validator

from alm_engine.section import Section, param

RateModelName = Literal[
    "black_karasinski", "hull_white", "vasicek", "cir", "cir_plus_plus", "nelson_siegel"
]
RATE_MODEL_LABELS: dict[str, str] = {
    "black_karasinski": "Two-factor Black-Karasinski",
    "hull_white": "Hull-White",
    "vasicek": "Vasicek",
    "cir": "CIR",
    "cir_plus_plus": "CIR++",
    "nelson_siegel": "Dynamic Nelson-Siegel",
}
# Beyond this, one path in a thousand has rates of 100% and the model means nothing.
MAX_LOG_RATE_DEVIATION = 1.0


def reversion(default: float, title: str = "Mean reversion", what: str = "a gap") -> float:
    return param(
        default,
        title,
        f"Yearly speed at which {what} to the long-run level closes.",
        low=0.001,
        high=5,
        french="vitesse de retour à la moyenne",
    )


def _rate(default: float, title: str, description: str, low: float = -0.1) -> float:
    return param(default, title, description, unit="%", low=low, high=0.3)


def _volatility(default: float, title: str, what: str) -> float:
    return param(default, title, f"Yearly volatility of {what}.", unit="%", low=0, high=0.05)


class BlackKarasinski(Section):
    """The logarithm of the shifted short rate reverts to a level, which itself reverts."""

    reversion: float = reversion(0.3, "Short-rate reversion", "the log rate's gap")
    volatility: float = param(
        0.14,
        "Short-rate volatility",
        "Yearly volatility of the logarithm of the shifted short rate.",
        unit="%",
        low=0,
        high=1,
    )
    level_reversion: float = param(
        0.08,
        "Level reversion",
        "Yearly speed at which the level that attracts the short rate returns to its trend.",
        low=0.01,
        high=5,
    )
    level_volatility: float = param(
        0.13,
        "Level volatility",
        "Yearly volatility of that level, which moves long rates.",
        unit="%",
        low=0,
        high=1,
    )
    shift: float = param(
        0.03, "Shift", "How far below zero rates can go.", unit="%", low=0, high=0.2
    )

    @model_validator(mode="after")
    def _rates_stay_meaningful(self) -> Self:
        passed_on = self.reversion / (self.reversion + self.level_reversion)
        deviation = math.sqrt(
            self.volatility**2 / (2 * self.reversion)
            + passed_on * self.level_volatility**2 / (2 * self.level_reversion)
        )
        if deviation > MAX_LOG_RATE_DEVIATION:
            raise ValueError(
                f"the log rate's long-run standard deviation would be {deviation:.2f}, and rates "
                f"explode above {MAX_LOG_RATE_DEVIATION:g}; lower a volatility or raise a reversion"
            )
        return self


class HullWhite(Section):
    reversion: float = reversion(0.05)
    volatility: float = _volatility(0.007, "Volatility", "the short rate")


class Vasicek(Section):
    initial: float = _rate(0.0188, "Opening short rate", "The short rate at the opening.")
    long_run: float = _rate(0.0396, "Long-run rate", "Risk-neutral mean of the short rate.")
    reversion: float = reversion(0.147)
    volatility: float = _volatility(0.009, "Volatility", "the short rate")


class Cir(Section):
    """The Feller condition is not required: the rate may touch zero."""

    initial: float = _rate(0.0188, "Opening short rate", "The square-root factor today.", 0)
    long_run: float = _rate(0.0396, "Long-run rate", "Risk-neutral mean of that factor.", 0)
    reversion: float = reversion(0.143)
    volatility: float = param(
        0.05, "Volatility", "Multiplies the square root of the rate.", unit="%", low=0, high=0.5
    )


class NelsonSiegel(Section):
    """Three mean-reverting factors, which start from the fit to the opening curve."""

    decay: float = param(
        0.3, "Decay", "Yearly rate at which the slope fades with maturity.", low=0.1, high=3
    )
    level: float = _rate(0.034, "Long-run level", "Mean of the longest rates.")
    slope: float = _rate(-0.012, "Long-run slope", "Mean of the short rate less the level.", -0.3)
    curvature: float = _rate(-0.005, "Long-run curvature", "Mean of the hump.", -0.3)
    level_reversion: float = reversion(0.08, "Level reversion", "the level's gap")
    slope_reversion: float = reversion(0.3, "Slope reversion", "the slope's gap")
    curvature_reversion: float = reversion(0.6, "Curvature reversion", "the curvature's gap")
    level_volatility: float = _volatility(0.005, "Level volatility", "the level")
    slope_volatility: float = _volatility(0.007, "Slope volatility", "the slope")
    curvature_volatility: float = _volatility(0.012, "Curvature volatility", "the curvature")


class Rates(Section):
    model: RateModelName = param(
        "black_karasinski",
        "Rate model",
        "Vasicek and CIR make their own opening curve; the others start from the study's.",
    )
    term_premium: float = param(
        0.08,
        "Term premium",
        "Market price of risk of each rate factor; when positive, long bonds beat cash on average.",
        low=-0.5,
        high=0.5,
        french="prime de portage",
    )
    black_karasinski: BlackKarasinski = param(
        BlackKarasinski(), "Black-Karasinski", "Two lognormal factors, shifted below zero."
    )
    hull_white: HullWhite = param(HullWhite(), "Hull-White", "One Gaussian factor.")
    vasicek: Vasicek = param(Vasicek(), "Vasicek", "One Gaussian factor with a constant mean.")
    cir: Cir = param(
        Cir(), "CIR and CIR++", "One square-root factor; CIR++ shifts it to the curve."
    )
    nelson_siegel: NelsonSiegel = param(
        NelsonSiegel(), "Dynamic Nelson-Siegel", "Level, slope and curvature; real world only."
    )
