"""A zero-coupon curve, read at any maturity."""

from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from alm_engine.arrays import Floats
from alm_engine.section import Section, param

MAX_POINTS = 2000
LONGEST_MATURITY = 200
LOWEST_RATE, HIGHEST_RATE = -0.1, 0.8


class Curve(Section):
    """Annually compounded spot rates. Forward rates are constant between the given maturities,
    and the last one continues beyond them."""

    name: str = param("", "Name")
    """Where the curve comes from."""
    maturities: tuple[float, ...] = param(..., "Maturities", "years", 0.001, LONGEST_MATURITY)
    """Maturities of the rates, in rising order."""
    rates: tuple[float, ...] = param(
        ..., "Spot rates", "%", LOWEST_RATE, HIGHEST_RATE, french="courbe des taux"
    )
    """Annually compounded zero-coupon rates, with the volatility adjustment if there is one."""
    shift: float = param(0.0, "Rate shift", "bp", -0.05, 0.05)
    """Added to every spot rate, to ask what if the curve moved."""
    basic_rates: tuple[float, ...] = param((), "Basic rates", "%", LOWEST_RATE, HIGHEST_RATE)
    """The rates without the volatility adjustment; empty when the curve has none."""
    volatility_adjustment: float = param(
        0.0, "Volatility adjustment", "bp", -0.05, 0.05, french="correction pour volatilité"
    )
    """The adjustment that the spot rates include."""
    ultimate_forward_rate: float = param(
        0.0, "Ultimate forward rate", "%", 0, 0.2, french="taux forward ultime"
    )
    """The rate towards which the publisher extrapolated; 0 when unknown."""
    last_liquid_point: float = param(0.0, "Last liquid point", "years", 0, LONGEST_MATURITY)
    """The maturity after which the publisher extrapolated; 0 when unknown."""
    convergence: float = param(0.0, "Convergence period", "years", 0, LONGEST_MATURITY)
    """Time from the last liquid point to the ultimate forward rate; 0 when unknown."""
    alpha: float = param(0.0, "Alpha", "", 0, 2)
    """Smith-Wilson speed of the basic curve; 0 when unknown."""

    @model_validator(mode="after")
    def _one_rate_a_maturity(self) -> Self:
        count = len(self.maturities)
        if not 1 <= count <= MAX_POINTS:
            raise ValueError(f"a curve has 1 to {MAX_POINTS:,} maturities, not {count:,}")
        for rates in (self.rates, self.basic_rates or self.rates):
            if len(rates) != count:
                raise ValueError(f"there are {count} maturities but {len(rates)} rates")
        for earlier, later in pairwise(self.maturities):
            if later <= earlier:
                raise ValueError(f"maturities must rise, but {later:g} follows {earlier:g}")
        return self

    @classmethod
    def flat(cls, rate: float) -> Self:
        return cls(name=f"Flat at {rate:.2%}", maturities=(1.0,), rates=(rate,))

    @classmethod
    def from_rates(cls, maturities: ArrayLike, rates: ArrayLike, name: str = "") -> Self:
        return cls(
            name=name,
            maturities=tuple(np.asarray(maturities, float).tolist()),
            rates=tuple(np.asarray(rates, float).tolist()),
        )

    def basic(self) -> Self:
        """The same curve without its volatility adjustment."""
        rates = self.basic_rates or tuple(r - self.volatility_adjustment for r in self.rates)
        changes = {"rates": rates, "basic_rates": (), "volatility_adjustment": 0.0}
        return self.model_copy(update=changes)

    def unshifted(self) -> Self:
        return self.model_copy(update={"shift": 0.0})

    def log_discount(self, maturity: ArrayLike) -> Floats:
        times = np.asarray(maturity, float)
        knots = np.array((0.0, *self.maturities))
        logs = -knots * np.log1p(np.array((0.0, *self.rates)) + self.shift)
        last_slope = (logs[-1] - logs[-2]) / (knots[-1] - knots[-2])
        return np.interp(times, knots, logs) + last_slope * np.maximum(times - knots[-1], 0.0)

    def discount(self, maturity: ArrayLike) -> Floats:
        return np.exp(self.log_discount(maturity))

    def spot(self, maturity: ArrayLike) -> Floats:
        """Annually compounded."""
        times = np.maximum(np.asarray(maturity, float), self.maturities[0])
        return np.expm1(-self.log_discount(times) / times)

    def forward(self, start: ArrayLike, end: ArrayLike) -> Floats:
        """The annually compounded rate agreed today for a loan from `start` to a later `end`."""
        length = np.asarray(end, float) - np.asarray(start, float)
        return np.expm1((self.log_discount(start) - self.log_discount(end)) / length)
