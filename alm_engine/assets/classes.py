"""Asset classes: one table, whose built-in rows and users' rows are alike."""

import re
import tomllib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator
from typing_extensions import TypeAliasType

from alm_engine.errors import InputError, suggestion
from alm_engine.section import Keyed, Section, param

# A field of this type names a row of the study's table, which the Study checks.
ClassKey = TypeAliasType("ClassKey", str)
ReturnModel = Literal[
    "own", "credit", "floating", "equity", "property", "mix", "government", "linkers", "cash"
]
Treatment = Literal[
    "government",
    "sovereign",
    "corporate",
    "covered",
    "loan",
    "equity",
    "equity_type2",
    "strategic",
    "infrastructure",
    "infrastructure_corporate",
    "property",
    "look_through",
]
MAX_CLASSES = 40
SPREAD_TREATMENTS = ("sovereign", "corporate", "covered", "loan")
# Each of these models belongs to one built-in row, for which the projections keep a special book.
SINGLE_MODELS = {"bonds": "government", "linkers": "linkers", "cash": "cash"}
_READ_BY = {
    "risk_premium": ("own",),
    "volatility": ("own",),
    "correlations": ("own",),
    "follows": ("mix",),
    "income_yield": ("own", "mix"),
    "duration": ("own", "credit", "floating"),
}
_SPARE_COLOURS = ("#aa4499", "#999933", "#117733", "#cc6677", "#4477aa", "#ddaa33", "#882255")


def unread(model: str) -> tuple[str, ...]:
    """The fields of a class for which that model has no use."""
    return tuple(name for name, models in _READ_BY.items() if model not in models)


def _correlation(title: str, what: str) -> float:
    description = f"Correlation with {what}; 0 leaves it to follow from the others."
    return param(0.0, title, "%", -1, 1, about=description)


class FactorCorrelations(Section):
    """With the shocks to the market's factors."""

    equity: float = _correlation("With equity", "listed shares")
    property: float = _correlation("With property", "property")
    credit: float = _correlation("With spreads", "a widening of spreads")
    short_rate: float = _correlation("With the short rate", "a rise in short rates")
    long_rate: float = _correlation("With the long rate", "a rise in long rates")
    inflation: float = _correlation("With inflation", "a rise in inflation")


def _followed(title: str, what: str) -> float:
    return param(0.0, title, "%", 0, 3, about=f"Exposure to {what}, for one euro.")


class IndexMix(Section):
    """Cash takes the rest, or is borrowed."""

    equity: float = _followed("Follows equity", "listed shares")
    property: float = _followed("Follows property", "property")
    credit: float = _followed("Follows credit", "corporate bonds of the class's rating")


class AssetClass(Section):
    label: str = param(..., "Name")
    """Name on pages and reports."""
    colour: str = param("", "Colour")
    """Colour on charts, such as #1b7fc4; if empty, a spare one."""
    model: ReturnModel = param("own", "Earns as")
    """Its own premium, volatility and correlations; fixed or floating bonds of its rating; the
    market's equity or property; or a mix of those indices."""
    risk_premium: float = param(0.0, "Risk premium", "%", -0.2, 0.3, french="prime de risque")
    """Expected return, after defaults, over government bonds of its duration; continuous."""
    volatility: float = param(0.0, "Volatility", "%", 0, 0.8)
    """Yearly volatility in euros, on top of what interest rates do through its duration."""
    correlations: FactorCorrelations = param(FactorCorrelations(), "Correlations")
    """Of that volatility with the market's factors."""
    follows: IndexMix = param(IndexMix(), "Indices followed")
    """What a mix is made of."""
    income_yield: float = param(0.0, "Income", "%", 0, 0.2)
    """Part of the return paid out each year."""
    duration: float = param(0.0, "Duration", "years", 0, 20)
    """Kept constant, to the nearest half-year; for bonds, 0 takes market.credit.maturity."""
    rating: Literal["AAA", "AA", "A", "BBB", "BB", "B"] = param("BBB", "Rating")
    """Sets the spread that bonds earn, and the spread charge."""
    treatment: Treatment = param(..., "Capital treatment")
    """The standard formula's shock: none on EEA governments; a spread shock on other states,
    corporate and covered bonds and unrated loans; an equity shock; the property shock; or those of
    the indices followed."""
    currency: str = param("EUR", "Currency")
    """Any other than EUR is unhedged, and bears the currency charge."""
    traded: bool = param(True, "Traded")
    """If off, what is held is never bought or sold."""

    @classmethod
    def _read(cls, values: dict[str, Any]) -> dict[str, Any]:
        read = super()._read(values)
        if read.get("model", "own") == "own" and not {"risk_premium", "volatility"} <= set(read):
            raise ValueError("give its risk_premium and its volatility, or another model")
        return read

    @field_validator("label", "colour", "currency")
    @classmethod
    def _well_formed(cls, text: str, info: Any) -> str:
        pattern, wanted = {
            "label": (r"\S.{0,59}", "have from 1 to 60 characters"),
            "colour": (r"(#[0-9a-fA-F]{6})?", "be written like #1b7fc4"),
            "currency": (r"[A-Z]{3}", "be a code of three capitals, such as USD"),
        }[info.field_name]
        if not re.fullmatch(pattern, text):
            raise ValueError(f"must {wanted}")
        return text

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        for name in unread(self.model):
            if getattr(self, name) != type(self).model_fields[name].default:
                models = " or ".join(_READ_BY[name])
                raise ValueError(f"the model '{self.model}' has no {name}: only {models} has")
        if self.treatment == "look_through" and self.model != "mix":
            raise ValueError("only a mix can be looked through")
        if self.is_bond and self.treatment not in ("government", *SPREAD_TREATMENTS):
            raise ValueError(f"bonds cannot take the capital treatment '{self.treatment}'")
        if self.is_bond and not self.traded:
            raise ValueError("bonds are repaid and bought again, so they are always traded")
        if self.treatment in SPREAD_TREATMENTS and not (
            self.is_credit or self.duration or self.follows.credit
        ):
            raise ValueError(f"the capital treatment '{self.treatment}' needs a duration")
        return self

    @property
    def is_credit(self) -> bool:
        return self.model in ("credit", "floating")

    @property
    def is_bond(self) -> bool:
        """Booked at amortised cost; the other classes are booked at their average cost."""
        return self.is_credit or self.model in ("government", "linkers")

    def term(self, credit_maturity: float) -> float:
        """Years to maturity of the zero-coupon that stands for its debt; 0 if it has none."""
        if self.duration:
            return max(int(2 * self.duration + 0.5), 1) / 2
        return credit_maturity if self.is_credit or self.follows.credit else 0.0


@cache
def built_in() -> dict[str, AssetClass]:
    rows = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {key: AssetClass.model_validate(row) for key, row in rows.items()}


class AssetClasses(Keyed):
    """The built-in classes, then the user's. Their order is that of every class axis."""

    __pydantic_extra__: dict[str, AssetClass] = Field(init=False)

    @classmethod
    def _read(cls, values: dict[str, Any]) -> dict[str, Any]:
        rows: dict[str, Any] = dict(built_in())
        for key, row in values.items():
            if not re.fullmatch(r"[a-z][a-z0-9_]{0,39}", str(key)):
                raise ValueError(
                    f"'{key:.60}' cannot be a key: use up to 40 small letters, digits and _"
                )
            if isinstance(row, dict):
                label = key.replace("_", " ").capitalize()
                row = rows[key].completed(row) if key in rows else {"label": label} | row
            rows[key] = row
        if len(rows) > MAX_CLASSES:
            raise ValueError(f"at most {MAX_CLASSES} classes, not {len(rows)}")
        return rows

    @model_validator(mode="after")
    def _distinct(self) -> Self:
        labels = [row.label.casefold() for row in self.rows]
        for position, (key, row) in enumerate(self):
            if key in SINGLE_MODELS:
                usual = built_in()[key].model_copy(
                    update={"label": row.label, "colour": row.colour}
                )
                if row != usual:
                    raise ValueError(f"only the label and the colour of '{key}' can be changed")
            elif row.model in SINGLE_MODELS.values():
                raise ValueError(
                    f"'{key}' cannot take the model '{row.model}', which only its built-in class "
                    "has. Take 'credit' or 'own', with the treatment 'government'"
                )
            elif key in built_in() and row.model != built_in()[key].model:
                raise ValueError(f"'{key}' keeps its model. Add a class of your own instead")
            if labels[position] in labels[:position]:
                raise ValueError(f"two classes have the name '{row.label}'")
        return self

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __len__(self) -> int:
        return len(self.__pydantic_extra__)

    @property
    def names(self) -> tuple[str, ...]:
        """The keys."""
        return tuple(self.__pydantic_extra__)

    @property
    def rows(self) -> tuple[AssetClass, ...]:
        return tuple(self.__pydantic_extra__.values())

    @property
    def labels(self) -> dict[str, str]:
        return {key: row.label for key, row in self}

    @property
    def colours(self) -> dict[str, str]:
        spare = _SPARE_COLOURS
        return {key: row.colour or spare[n % len(spare)] for n, (key, row) in enumerate(self)}

    def position(self, key: str) -> int:
        if key not in self:
            raise InputError(f"There is no asset class '{key}'. {suggestion(key, self.names)}")
        return self.names.index(key)

    def positions(self, test: Callable[[AssetClass], object]) -> list[int]:
        return [position for position, row in enumerate(self.rows) if test(row)]


BONDS, LINKERS, CASH = (list(built_in()).index(key) for key in SINGLE_MODELS)
