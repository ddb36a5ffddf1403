"""Tables of one number for each asset class: weights, bounds and gains."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, WrapValidator, model_validator

from alm_engine.arrays import Floats
from alm_engine.assets.classes import AssetClasses, built_in
from alm_engine.section import Display, Keyed, within_bounds

_SHARE, _GAIN = Display("%", 0, 1, ""), Display("%", -0.9, 5, "PMVL")
_Share = Annotated[float, WrapValidator(partial(within_bounds, _SHARE))]
_Gain = Annotated[float, WrapValidator(partial(within_bounds, _GAIN))]


class ByClass(Keyed):
    """A class that is left out has the value `neutral`."""

    neutral: ClassVar[float] = 0.0
    entry: ClassVar[Display] = _SHARE

    @classmethod
    def display(cls, name: str) -> Display:
        return cls.entry

    @classmethod
    def _read(cls, values: dict[str, Any]) -> dict[str, Any]:
        return dict.fromkeys(built_in(), cls.neutral) | values

    @classmethod
    def of(cls, classes: AssetClasses, vector: Floats) -> Self:
        return cls.model_validate(dict(zip(classes.names, vector.tolist(), strict=True)))

    def __getitem__(self, key: str) -> float:
        return super().__getitem__(key) if key in self else self.neutral

    def vector(self, classes: AssetClasses) -> Floats:
        """(class,)"""
        return np.array([self[key] for key in classes.names])

    @property
    def total(self) -> float:
        return sum(value for _, value in self)


class Shares(ByClass):
    __pydantic_extra__: dict[str, _Share] = Field(init=False)


class Ceilings(Shares):
    neutral = 1.0


class Weights(Shares):
    """They add up to 100%, or are all zeros where none are stated."""

    def completed(self, given: Mapping[str, Any]) -> dict[str, Any]:
        total = sum(x for x in given.values() if isinstance(x, int | float) and 0 <= x <= 1)
        return dict(given) if abs(total - 1) <= 1e-9 else super().completed(given)

    @model_validator(mode="after")
    def _fully_invested(self) -> Self:
        if self.total and abs(self.total - 1) > 1e-9:
            raise ValueError(f"the weights must add up to 100%, not {self.total * 100:.10g}%")
        return self


class UnrealisedGains(ByClass):
    __pydantic_extra__: dict[str, _Gain] = Field(init=False)
    entry = _GAIN

    @model_validator(mode="after")
    def _none_on_cash(self) -> Self:
        if self["cash"]:
            raise ValueError("cash has no unrealised gain")
        return self
