"""The market assumptions of a Study."""

from collections.abc import Mapping
from datetime import date
from typing import Any, Literal, Self, TypeVar

from pydantic import field_validator, model_validator

from alm_engine.market.correlation import correlation_problem
from alm_engine.market.credit.section import Credit
from alm_engine.market.curve import Curve
from alm_engine.market.euro_curve import EURO_2025
from alm_engine.market.imported_section import ImportedScenarios
from alm_engine.market.rates.section import Rates
from alm_engine.market.scenarios import Measure
from alm_engine.section import Section, param

AnySection = TypeVar("AnySection", bound=Section)
# The order of the correlation matrix. One-factor rate models read only the short rate's row.
FACTORS = (
    "short_rate",
    "long_rate",
    "inflation",
    "equity",
    "property",
    "credit",
    "curvature",
    "liquidity",
)
FACTOR_LABELS = tuple(name.replace("_", " ").capitalize() for name in FACTORS)


class Inflation(Section):
    model: Literal["mean_reverting", "linked"] = param("mean_reverting", "Inflation model")
    """Mean-reverting alone, or also carrying part of each move in nominal rates."""
    initial: float = param(0.018, "Opening inflation", "%", -0.1, 0.3)
    """Annual rate today."""
    long_run: float = param(0.02, "Long-run inflation", "%", -0.05, 0.2, french="inflation (IPC)")
    """Annual rate to which inflation reverts in the real world."""
    reversion: float = param(0.35, "Inflation reversion", "", 0.05, 5)
    """Yearly speed at which a gap to long-run inflation closes."""
    volatility: float = param(0.01, "Inflation volatility", "%", 0, 0.05)
    """Yearly volatility of the inflation rate."""
    risk_premium: float = param(0.001, "Inflation risk premium", "bp", -0.02, 0.02)
    """Long-run inflation priced by linkers, less the real-world one."""
    surprise: float = param(0.0, "Inflation surprise", "%", -0.1, 0.2)
    """Extra inflation that strikes just after the opening and fades; opening prices ignore it."""
    beta: float = param(0.5, "Real-rate β", "%", 0, 1)
    """In the linked model, the share of a nominal move that goes to real rates, not inflation."""


class Jumps(Section):
    """Merton's normal jumps in the log price, sized so that total volatility is unchanged."""

    intensity: float = param(1.5, "Jumps a year", "", 0.01, 50)
    """Mean number of jumps."""
    variance_share: float = param(0.5, "Variance from jumps", "%", 0, 1)
    """Share of the total variance."""
    bias: float = param(-0.5, "Jump bias", "", -1, 1)
    """Mean jump over its root mean square: 0 is symmetric, −1 is always the same fall."""


class Regimes(Section):
    """Hardy's calm and stressed regimes, which keep the average variance and premium."""

    to_stress: float = param(0.04, "Entering stress", "%", 0.001, 1)
    """Monthly chance when calm."""
    to_calm: float = param(0.2, "Leaving stress", "%", 0.001, 1)
    """Monthly chance when stressed."""
    volatility_ratio: float = param(2.2, "Stress volatility", "×", 1, 10)
    """As a multiple of the calm one."""
    return_gap: float = param(0.3, "Stress return gap", "%", -1, 2)
    """Yearly real-world return when calm, less that when stressed."""


class RiskyAsset(Section):
    model: Literal["lognormal", "merton", "regimes"] = param("lognormal", "Model")
    """Lognormal, with Merton jumps, or switching between two regimes."""
    risk_premium: float = param(0.045, "Risk premium", "%", -0.2, 0.3, french="prime de risque")
    """Expected total return over cash, continuously compounded."""
    volatility: float = param(0.18, "Volatility", "%", 0, 0.8)
    """Total yearly volatility over cash, jumps and regimes included."""
    income_yield: float = param(0.03, "Income yield", "%", 0, 0.2, french="dividendes, loyers")
    """Dividends or rents, as part of the total return."""
    jumps: Jumps = param(Jumps(), "Jumps")
    """Read by the Merton model."""
    regimes: Regimes = param(Regimes(), "Regimes")
    """Read by the two-regime model."""


class Dependence(Section):
    copula: Literal["gaussian", "student", "clayton"] = param("gaussian", "Copula")
    """How real-world shocks are joined; prices always use the Gaussian."""
    degrees_of_freedom: float = param(4.0, "Degrees of freedom", "", 2, 100)
    """Fewer make joint extremes likelier (Student)."""
    clayton_theta: float = param(1.0, "Clayton θ", "", 0.05, 10)
    """Ties losses on bonds, equity, property and credit; Kendall's τ is θ / (θ + 2)."""
    correlations: tuple[tuple[float, ...], ...] = param(
        (
            (1.0, 0.2, 0.3, 0.05, 0.0, -0.1, 0.0, 0.0),
            (0.2, 1.0, 0.25, 0.05, 0.0, -0.1, 0.0, 0.0),
            (0.3, 0.25, 1.0, -0.05, 0.15, 0.0, 0.0, 0.0),
            (0.05, 0.05, -0.05, 1.0, 0.4, -0.55, 0.0, 0.0),
            (0.0, 0.0, 0.15, 0.4, 1.0, -0.3, 0.0, 0.0),
            (-0.1, -0.1, 0.0, -0.55, -0.3, 1.0, 0.0, 0.0),
            (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0),
            (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0),
        ),
        "Correlations",
        "",
        -1,
        1,
        about=f"Between the shocks to {', '.join(FACTOR_LABELS).lower()}, in that order.",
    )

    @field_validator("correlations")
    @classmethod
    def _valid_matrix(cls, matrix: tuple[tuple[float, ...], ...]) -> tuple[tuple[float, ...], ...]:
        if problem := correlation_problem(matrix, [label.lower() for label in FACTOR_LABELS]):
            raise ValueError(problem)
        return matrix

    def under(self, measure: Measure) -> Self:
        """Prices use the Gaussian copula, which keeps every closed form and martingale."""
        return self if measure == "real_world" else self.model_copy(update={"copula": "gaussian"})


class Target(Section):
    median: float = param(..., "Median", "%", -0.5, 0.5)
    """Half the paths lie below."""
    low: float = param(..., "Low quantile", "%", -0.95, 0.5)
    """At the targets' probability."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.low > self.median:
            raise ValueError("the low quantile cannot be above the median")
        return self


class Targets(Section):
    """What the real-world scenarios are meant to show. They change no model until calibrated to."""

    horizon: int = param(10, "Target year", "years", 1, 50)
    """Year at which rates and spreads are read; returns are yearly ones up to it."""
    probability: float = param(0.02, "Quantile", "%", 0.005, 0.25)
    """Probability of the low quantiles."""
    equity: Target = param(Target(median=0.055, low=-0.27), "Equity return")
    """Yearly, total."""
    property: Target = param(Target(median=0.045, low=-0.15), "Property return")
    """Yearly, total."""
    short_rate: Target = param(Target(median=0.028, low=0.002), "1-year rate")
    """Annual spot rate."""
    long_rate: Target = param(Target(median=0.032, low=0.008), "10-year rate")
    """Annual spot rate."""
    spread: Target = param(Target(median=0.01, low=0.0015), "Spread A")
    """Of bonds rated A."""


class Market(Section):
    valuation_date: date = param(date(2025, 12, 31), "Valuation date")
    """The day of the opening curve and balance sheet."""
    curve: Curve = param(EURO_2025, "Opening curve")
    """Risk-free rates at the valuation date."""
    rates: Rates = param(Rates(), "Interest rates")
    """The model of nominal rates."""
    inflation: Inflation = param(Inflation(), "Inflation")
    """The model of CPI and real rates."""
    equity: RiskyAsset = param(RiskyAsset(), "Equity", french="actions")
    """Listed shares."""
    property: RiskyAsset = param(
        RiskyAsset(risk_premium=0.025, volatility=0.1, income_yield=0.035),
        "Property",
        french="immobilier",
    )
    """Direct property."""
    credit: Credit = param(Credit(), "Credit")
    """Corporate spreads and defaults, by rating."""
    dependence: Dependence = param(Dependence(), "Dependence")
    """How the shocks move together."""
    sampling: Literal["random", "antithetic", "sobol"] = param("random", "Sampling")
    """Independent draws, mirrored pairs, or scrambled Sobol points."""
    targets: Targets = param(Targets(), "Targets")
    """Medians and low quantiles to calibrate to."""
    imported: ImportedScenarios = param(ImportedScenarios(), "Imported scenarios")
    """The company's own set, which replaces the models under its measure."""

    @field_validator("curve")
    @classmethod
    def _own_credentials(cls, curve: Curve) -> Curve:
        """A curve typed over the default one must not pass for EIOPA's."""
        if curve.name != EURO_2025.name or curve.rates == EURO_2025.rates:
            return curve
        inherited = ("ultimate_forward_rate", "last_liquid_point", "convergence", "alpha")
        changes: dict[str, object] = {"name": "Edited curve"}
        if curve.maturities != EURO_2025.maturities:
            changes |= {k: 0.0 for k in inherited if getattr(curve, k) == getattr(EURO_2025, k)}
        return curve.model_copy(update=changes)


def changed(section: AnySection, changes: Mapping[str, Any]) -> AnySection:
    """A checked copy with new values at dotted keys, such as `rates.model` in a Market."""
    values = dict(section)
    for key, value in changes.items():
        name, _, rest = key.partition(".")
        values[name] = changed(values[name], {rest: value}) if rest else value
    return type(section)(**values)
