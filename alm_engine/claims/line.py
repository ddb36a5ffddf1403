"""One line of business. Its defaults are neutral: no expenses, inflation or reinsurance."""

from collections.abc import Callable, Collection
from numbers import Real
from typing import Any, Literal, Self

from pydantic import ValidationError, field_validator, model_validator

from alm_engine.claims.line_parts import ClaimsInflation, Reinsurance
from alm_engine.claims.reserving.section import Reserving
from alm_engine.claims.segments import Segment
from alm_engine.claims.severity import Severity
from alm_engine.errors import InputError, suggestion
from alm_engine.section import Display, Section, param, within_bounds

MAX_LAGS = 60
# Shares typed to one decimal of a percent seldom add up exactly.
_PATTERN_TOLERANCE = 0.005

# Keys that are not stored, since they follow from the others, with their units and bounds.
DERIVED_KEYS = {"premium": Display("€m", 0, 1e12, ""), "loss_ratio": Display("%", 0.01, 10, "S/P")}


class Line(Section):
    """Year 0 is the year that ends at the opening. Amounts are gross and at opening prices."""

    name: str = param("New line", "Name")
    """Name of the line on pages and reports."""
    segment: Segment = param("other_motor", "Segment", french="ligne d'activité")
    """Solvency II segment of the line."""
    policies: float = param(100e3, "Policies", "count", 0, 1e9, french="contrats")
    """Number of policies in force at the opening."""
    book: Literal["going_concern", "run_off"] = param("going_concern", "Book")
    """A going concern replaces its lapses and grows; a run-off only lapses."""
    growth: tuple[float, ...] = param((0.0,), "Growth", "%", -1, 1, french="croissance")
    """Growth in policies of a going concern in years 1, 2...; the last rate goes on."""
    volume_change: float = param(0.0, "Change in volume", "%", -1, 100)
    """Lasting step in the number of policies from year 1, on top of growth."""
    lapse_rate: float = param(0.05, "Lapse rate", "%", 0, 1, french="taux de résiliation")
    """Chance that a policy is not renewed in a year."""
    frequency: float = param(0.08, "Claim frequency", "%", 0, 100, french="fréquence")
    """Expected number of claims for a policy in a year."""
    dispersion: float = param(1.0, "Count dispersion", "×", 1, 1e4, french="surdispersion")
    """Variance of the number of claims over its mean, for the part that a larger book diversifies;
    1 is Poisson."""
    systematic_volatility: float = param(0.05, "Systematic volatility", "%", 0, 2)
    """Yearly standard deviation of the whole book's frequency, which no size diversifies."""
    frequency_trend: float = param(
        0.0, "Frequency trend", "%", -0.2, 0.2, french="dérive de fréquence"
    )
    """Yearly rise in frequency, which premiums do not follow."""
    severity: Severity = param(Severity(), "Cost of a claim")
    """Distribution of one claim's cost."""
    skew: Literal["natural", "chosen"] = param("natural", "Skew")
    """A year's claims keep the shape that counts and costs give, or take the chosen skewness."""
    skewness: float = param(0.0, "Chosen skewness", "", 0, 10, french="asymétrie")
    """Skewness given to a year's claims, at the same mean and variance; 0 is symmetric."""
    loading: float = param(0.45, "Premium loading", "%", -0.9, 100, french="chargement")
    """Premium over expected claims at opening prices, less one."""
    indexation: Literal["level", "claims_inflation"] = param("level", "Premium indexation")
    """The premium of a policy stays level, or follows claims inflation up to the year before."""
    guarantee_years: int = param(
        0, "Renewal guarantee", "years", 0, 50, french="provision pour risques croissants"
    )
    """Years for which policies can renew on these terms; expected losses are provided for."""
    unearned_share: float = param(0.0, "Unearned share", "%", 0, 1, french="PPNA")
    """Share of a year's written premium that covers the next year."""
    claims_basis: Literal["earned", "written"] = param("earned", "Claims basis")
    """A year's claims arise on the premium earned, or on the premium written."""
    expense_ratio: float = param(
        0.0, "Expense ratio", "%", 0, 1, french="frais d'acquisition et d'administration"
    )
    """Acquisition and administration costs over gross written premium."""
    claims_handling: float = param(
        0.0, "Claims handling", "%", 0, 1, french="frais de gestion des sinistres"
    )
    """Handling costs over gross claims paid."""
    pattern: tuple[float, ...] = param(
        (0.7, 0.25, 0.05), "Payment pattern", "%", -1, 2, french="cadence de règlement"
    )
    """Share of a year's claims paid in that year, the next, and so on."""
    past_years: int = param(MAX_LAGS, "Past years of business", "years", 0, MAX_LAGS)
    """Years for which the book has been written at its opening size; 0 for a new book."""
    past_claims: float = param(1.0, "Claims of past years", "×", 0, 1e4)
    """Claims of a past year over those now expected of the opening book, for reserves that are not
    entered."""
    opening_reserves: float = param(0.0, "Opening reserves", "€m", 0, 1e12, french="PSAP")
    """Expected gross payments on past claims, future inflation included, before handling and
    prudence; 0 takes them from the past years of business."""
    reserve_run_off: tuple[float, ...] = param(
        (), "Run-off of the opening reserves", "%", -1, 2, french="liquidation des PSAP"
    )
    """Share of the opening reserves paid in years 1, 2...; empty follows the payment pattern."""
    reserve_volatility: float = param(
        0.0, "Reserve volatility", "%", 0, 1, french="risque de réserve"
    )
    """Standard deviation of a year's revision of the unpaid claims."""
    prudence: float = param(0.0, "Prudence margin", "%", 0, 1, french="marge de prudence")
    """Margin of the statutory claims provision over expected payments."""
    inflation: ClaimsInflation = param(ClaimsInflation(), "Claims inflation")
    """How the cost of claims follows prices."""
    reinsurance: Reinsurance = param(Reinsurance(), "Reinsurance")
    """Quota share and per-claim excess of loss."""
    reserving: Reserving = param(Reserving(), "Reserving")
    """The triangle behind the pattern and reserves, if any."""
    stream: int = param(0, "Random stream", "count", 0, 1000)
    """Number of the line's random draws; 0 takes its position, from 1."""

    @model_validator(mode="wrap")
    @classmethod
    def _from_premium(cls, values: Any, build: Callable[[Any], Self]) -> Self:
        """A line may be stated by its `premium` and `loss_ratio`, from which its size follows."""
        if not isinstance(values, dict) or not values.keys() & set(DERIVED_KEYS):
            return build(values)
        values = dict(values)
        stated = {key: _checked(key, values.pop(key)) for key in DERIVED_KEYS if key in values}
        if "loss_ratio" in stated:
            if "loading" in values:
                raise ValueError("give loss_ratio or loading, not both")
            values["loading"] = 1 / stated["loss_ratio"] - 1
        line = build(values)
        if "premium" not in stated:
            return line
        return build(values | line._solved(stated["premium"], values))

    def _solved(self, premium: float, given: dict[str, Any]) -> dict[str, Any]:
        """The value that gives `premium`, of the first of its four factors that is not `given`."""
        free = [name for name in ("policies", "frequency", "loading") if name not in given]
        if "mean" not in dict(given.get("severity", {})) and not self.severity.tail_probability:
            free.append("severity.mean")
        if free == ["loading", "severity.mean"]:
            raise ValueError("beside premium, policies and frequency, give the loss_ratio too")
        if _as_stated(premium) == self.premium:
            return {}
        if not (free and self.premium):
            raise ValueError(
                f"the premium is {premium:,.2f}, but policies, frequency, severity and loss ratio "
                f"give {self.premium:,.2f}: leave out policies or frequency"
            )
        name, scale = free[0], premium / (self.expected_claims * (1 + self.loading))
        owner, field = (self.severity, "mean") if name == "severity.mean" else (self, name)
        value = getattr(owner, field) * scale + (scale - 1) * (name == "loading")
        value = _checked(f"for that premium, {name}", value, owner.display(field))
        return {name: value} if owner is self else {"severity": dict(owner) | {field: value}}

    @classmethod
    def _read(cls, values: dict[str, Any]) -> dict[str, Any]:
        for name in values.keys() - cls.model_fields.keys() - set(DERIVED_KEYS):
            hint = suggestion(str(name), [*cls.model_fields, *DERIVED_KEYS])
            raise ValueError(f"unknown key '{name}'. {hint}")
        return super()._read(values)

    @field_validator("name")
    @classmethod
    def _named(cls, name: str) -> str:
        if not 0 < len(name.strip()) <= 80:
            raise ValueError("must have from 1 to 80 characters")
        return name

    @model_validator(mode="after")
    def _complete_schedules(self) -> Self:
        if not 0 < len(self.growth) <= 100:
            raise ValueError("growth needs from 1 to 100 yearly rates")
        _check_shares("the payment pattern", self.pattern)
        if self.reserve_run_off:
            _check_shares("the run-off of the opening reserves", self.reserve_run_off)
        return self

    @property
    def claim_count(self) -> float:
        """Expected number of claims in a year, for the opening book."""
        return self.policies * self.frequency

    @property
    def expected_claims(self) -> float:
        return self.claim_count * self.severity.expected_cost

    @property
    def premium(self) -> float:
        """Gross premium written by the opening book in a year."""
        return _as_stated(self.expected_claims * (1 + self.loading))

    @property
    def loss_ratio(self) -> float:
        """At opening prices: inflation until the claims are paid comes on top."""
        return _as_stated(1 / (1 + self.loading))

    @property
    def payment_delay(self) -> float:
        """Mean years from a claim to its payment; 0 if all is paid in the year of the claim."""
        return sum(lag * share for lag, share in enumerate(self.pattern)) / sum(self.pattern)

    @property
    def has_non_proportional_cover(self) -> bool:
        return self.reinsurance.excess_limit > 0

    def changed(self, **values: Any) -> Self:
        """A checked copy. Raises InputError."""
        try:
            return self.model_validate(dict(self) | values)
        except ValidationError as error:
            first = error.errors()[0]
            key = ".".join(str(part) for part in (self.name, *first["loc"]))
            raise InputError(f"{key}: {first['msg'].removeprefix('Value error, ')}.") from None

    def with_derived(self, key: str, value: Any, beside: Collection[str] = ()) -> Self:
        """With another of the `DERIVED_KEYS`. It must not undo the fields changed `beside` it."""
        where = f"{self.name}.{key}:"
        for name in ("policies",) if key == "premium" else ("frequency", "loading"):
            if name in beside:
                raise InputError(f"{where} it sets {name}, so change one or the other.")
        try:
            number = _checked(where, value, DERIVED_KEYS[key])
        except ValueError as error:
            raise InputError(f"{error}.") from None
        return self.with_premium(number) if key == "premium" else self.with_loss_ratio(number)

    def with_premium(self, premium: float) -> Self:
        """More or fewer policies, at the same loss ratio."""
        per_policy = self.frequency * self.severity.expected_cost * (1 + self.loading)
        if not per_policy:
            raise InputError(f"{self.name} has no claims, so its loading gives no premium.")
        return self.changed(policies=premium / per_policy)

    def with_loss_ratio(self, loss_ratio: float) -> Self:
        """More or fewer claims, in past years too, for the same premium."""
        self._check_loss_ratio(loss_ratio)
        frequency = self.frequency * loss_ratio * (1 + self.loading)
        return self.changed(frequency=frequency, loading=1 / loss_ratio - 1)

    def with_future_loss_ratio(self, loss_ratio: float) -> Self:
        """The same from year 1, which leaves the opening reserves as they are."""
        return self._with_same_past(self.with_loss_ratio(loss_ratio))

    def with_future_claims(self, **values: Any) -> Self:
        """Another frequency or severity from year 1, for the same premium and opening reserves."""
        line = self.changed(**values)
        if not self.premium:
            return line
        self._check_loss_ratio(line.expected_claims / self.premium)
        return self._with_same_past(line.changed(loading=self.premium / line.expected_claims - 1))

    def _with_same_past(self, line: Self) -> Self:
        if self.opening_reserves or not self.past_years:
            return line
        ratio = self.past_claims * self.loss_ratio / line.loss_ratio
        return line.changed(past_claims=1.0 if abs(ratio - 1) < 1e-12 else ratio)

    def _check_loss_ratio(self, loss_ratio: float) -> None:
        if not 0.01 <= loss_ratio <= 10:
            raise InputError(f"{self.name}: the loss ratio must be between 1% and 1,000%.")

    def with_retention(self, retention: float) -> Self:
        """Another quota share from year 1, which leaves the opening balance sheet as it is."""
        change = self.reinsurance.past_retention - retention
        return self.changed(reinsurance=dict(self.reinsurance) | {"quota_share_change": change})


def _checked(name: str, given: Any, display: Display | None = None) -> float:
    try:
        if not isinstance(given, Real):
            raise ValueError(f"must be a number, not {given!r:.60}")
        return within_bounds(display or DERIVED_KEYS[name], given, float)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"{name} {error}") from None


def _as_stated(value: float) -> float:
    """Free of binary dust, so that a stated premium or loss ratio comes back as it was typed."""
    return float(f"{value:.14g}")


def _check_shares(what: str, shares: tuple[float, ...]) -> None:
    if len(shares) > MAX_LAGS:
        raise ValueError(f"{what} has at most {MAX_LAGS} years, not {len(shares)}")
    if abs(sum(shares) - 1) > _PATTERN_TOLERANCE:
        raise ValueError(f"{what} must add up to 100%, not {sum(shares) * 100:.4g}%")
