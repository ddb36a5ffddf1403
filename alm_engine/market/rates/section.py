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
    about = f"Yearly speed at which {what} to the long-run level closes."
    return param(default, title, "", 0.001, 5, french="vitesse de retour à la moyenne", about=about)


def _volatility(default: float, title: str, what: str) -> float:
    return param(default, title, "%", 0, 0.05, about=f"Yearly volatility of {what}.")


class BlackKarasinski(Section):
    """The logarithm of the shifted short rate reverts to a level, which itself reverts."""

    reversion: float = reversion(0.3, "Short-rate reversion", "the log rate's gap")
    volatility: float = param(0.14, "Short-rate volatility", "%", 0, 1)
    """Yearly volatility of the logarithm of the shifted short rate."""
    level_reversion: float = param(0.08, "Level reversion", "", 0.01, 5)
    """Yearly speed at which the level that attracts the short rate returns to its trend."""
    level_volatility: float = param(0.13, "Level volatility", "%", 0, 1)
    """Yearly volatility of that level, which moves long rates."""
    shift: float = param(0.03, "Shift", "%", 0, 0.2)
    """How far below zero rates can go."""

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
    initial: float = param(0.0188, "Opening short rate", "%", -0.1, 0.3)
    """The short rate at the opening."""
    long_run: float = param(0.0396, "Long-run rate", "%", -0.1, 0.3)
    """Risk-neutral mean of the short rate."""
    reversion: float = reversion(0.147)
    volatility: float = _volatility(0.009, "Volatility", "the short rate")


class Cir(Section):
    """The Feller condition is not required: the rate may touch zero."""

    initial: float = param(0.0188, "Opening short rate", "%", 0, 0.3)
    """The square-root factor today."""
    long_run: float = param(0.0396, "Long-run rate", "%", 0, 0.3)
    """Risk-neutral mean of that factor."""
    reversion: float = reversion(0.143)
    volatility: float = param(0.05, "Volatility", "%", 0, 0.5)
    """Multiplies the square root of the rate."""


class NelsonSiegel(Section):
    """Three mean-reverting factors, which start from the fit to the opening curve."""

    decay: float = param(0.3, "Decay", "", 0.1, 3)
    """Yearly rate at which the slope fades with maturity."""
    level: float = param(0.034, "Long-run level", "%", -0.1, 0.3)
    """Mean of the longest rates."""
    slope: float = param(-0.012, "Long-run slope", "%", -0.3, 0.3)
    """Mean of the short rate less the level."""
    curvature: float = param(-0.005, "Long-run curvature", "%", -0.3, 0.3)
    """Mean of the hump."""
    level_reversion: float = reversion(0.08, "Level reversion", "the level's gap")
    slope_reversion: float = reversion(0.3, "Slope reversion", "the slope's gap")
    curvature_reversion: float = reversion(0.6, "Curvature reversion", "the curvature's gap")
    level_volatility: float = _volatility(0.005, "Level volatility", "the level")
    slope_volatility: float = _volatility(0.007, "Slope volatility", "the slope")
    curvature_volatility: float = _volatility(0.012, "Curvature volatility", "the curvature")


class Rates(Section):
    model: RateModelName = param("black_karasinski", "Rate model")
    """Vasicek and CIR make their own opening curve; the others start from the study's."""
    term_premium: float = param(0.08, "Term premium", "", -0.5, 0.5, french="prime de portage")
    """Market price of risk of each rate factor; when positive, long bonds beat cash on average."""
    black_karasinski: BlackKarasinski = param(BlackKarasinski(), "Black-Karasinski")
    """Two lognormal factors, shifted below zero."""
    hull_white: HullWhite = param(HullWhite(), "Hull-White")
    """One Gaussian factor."""
    vasicek: Vasicek = param(Vasicek(), "Vasicek")
    """One Gaussian factor with a constant mean."""
    cir: Cir = param(Cir(), "CIR and CIR++")
    """One square-root factor; CIR++ shifts it to the curve."""
    nelson_siegel: NelsonSiegel = param(NelsonSiegel(), "Dynamic Nelson-Siegel")
    """Level, slope and curvature; real world only."""
