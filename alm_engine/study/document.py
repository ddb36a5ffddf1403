"""The Study: every assumption, in one frozen document."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, Self

from pydantic import ValidationError, model_validator

from alm_engine.allocation.section import Portfolio
from alm_engine.assets.by_class import ByClass
from alm_engine.assets.classes import AssetClasses
from alm_engine.assets.returns import price_sensitivity
from alm_engine.assets.section import Company
from alm_engine.capital.section import Capital
from alm_engine.claims.line import DERIVED_KEYS, Line
from alm_engine.claims.section import Liabilities
from alm_engine.compute.streams import Simulation
from alm_engine.errors import InputError, suggestion
from alm_engine.life.section import Life
from alm_engine.market.section import Market
from alm_engine.nonlife.plan.section import Plan
from alm_engine.nonlife.policy import Policy
from alm_engine.nonlife.section import FrontierSearch, Fund
from alm_engine.section import FORMER_KEYS, Keyed, Section, param
from alm_engine.solvency.section import Solvency
from alm_engine.study.class_keys import named_classes
from alm_engine.study.formats import (
    FORMAT_VERSION,
    MOVED_KEYS,
    Origin,
    current_key,
    format1_defaults,
    holds_rate_shift,
    left_out,
    require_company_facts,
    usual_search,
    with_keys_moved,
)


class Study(Section):
    """Keys are dotted paths, with positions from 0 in lists: `liabilities.lines.0.policies`."""

    name: str = param("Untitled", "Name")
    """Title on pages and reports."""
    notes: str = param("", "Notes")
    """What the study is, and where its figures come from."""
    simulation: Simulation = param(Simulation(), "Simulation")
    """Number of paths and their seed."""
    market: Market = param(Market(), "Market")
    """The curve and the scenario models."""
    asset_classes: AssetClasses = param(AssetClasses(), "Asset classes")
    """The built-in classes and the user's own, by key."""
    liabilities: Liabilities = param(Liabilities(), "Liabilities")
    """The non-life lines."""
    company: Company = param(Company(), "Company")
    """Own funds and holdings."""
    policy: Policy = param(Policy(), "Policy")
    """Dividends, injections and coverage levels."""
    fund: Fund = param(Fund(), "Fund")
    """Management and accounting rules of the non-life fund."""
    frontier: FrontierSearch = param(FrontierSearch(), "Frontier")
    """Which allocations to compare."""
    solvency: Solvency = param(Solvency(), "Solvency")
    """Rule set and standard-formula inputs."""
    plan: Plan = param(Plan(), "Plan")
    """The business plan and the risk appetite."""
    capital: Capital = param(Capital(), "Capital")
    """Capital allocation and its optimisers."""
    life: Life = param(Life(), "Life")
    """Savings and pension business."""
    portfolio: Portfolio = param(Portfolio(), "Portfolio")
    """The asset-only allocation problem."""
    origin: Origin = param(Origin(), "Origin")
    """What the author of the study left out."""

    @model_validator(mode="wrap")
    @classmethod
    def _in_current_format(cls, values: Any, build: Callable[[Any], Self]) -> Self:
        """Tables with neither a `format_version` nor an `origin` are of format 1."""
        if not isinstance(values, dict):
            return build(values)
        values = with_keys_moved(values)
        version = values.pop("format_version", FORMAT_VERSION if "origin" in values else 1)
        if type(version) is not int or not 1 <= version <= FORMAT_VERSION:
            raise ValueError(f"format_version: must be 1 to {FORMAT_VERSION}, not {version!r:.20}")
        if "origin" in values:
            if getattr(values["origin"], "format", None) == FORMAT_VERSION:  # An edit.
                require_company_facts(values)
            return build(values)._checked()
        missing = tuple(left_out(cls, values | {"origin": None}))
        values["origin"] = Origin(format=version, left_out=missing)
        if version == FORMAT_VERSION:
            require_company_facts(values)
        study = build(values if version == FORMAT_VERSION else defaults(1).completed(values))
        # The study is still being built, so nobody has seen it frozen.
        if version == FORMAT_VERSION and {"frontier", "frontier.classes"} & set(missing):
            keep_step = not {"frontier", "frontier.step"} & set(missing)
            held = [key for key, share in study.company.weights if share]
            study.__dict__["frontier"] = usual_search(study.frontier, held, keep_step)
        elif version == 1 and study.market.curve.shift and holds_rate_shift(study.company):
            stated = study.company.model_copy(update={"priced_at_shift": study.market.curve.shift})
            study.__dict__["company"] = stated
        return study._checked()

    def _checked(self) -> Self:
        """The checks that span sections; then format 1's keys are made attributes again."""
        classes = self.asset_classes
        if self.has_non_life and not self.company.weights.total:
            raise ValueError("company.weights: the weights must add up to 100%, not 0%")
        for key, name in named_classes(self):
            if name not in classes:
                hint = suggestion(name, classes.names)
                raise ValueError(f"{key}: there is no asset class '{name}'. {hint}")
        for bond in (*self.company.bonds, *self.life.assets.bonds):
            if bond.asset_class and not classes[bond.asset_class].is_bond:
                raise ValueError(f"the class '{bond.asset_class}' cannot hold bonds line by line")
        price_sensitivity(classes, self.market)  # Refuses correlations that cannot hold together.

        former: dict[str, dict[str, Any]] = defaultdict(dict)
        for key in MOVED_KEYS:
            section, name = key.split(".")
            former[section][name] = self.value(key)
        for section, held in former.items():
            copy = self.__dict__[section] = getattr(self, section).model_copy()
            copy.__dict__[FORMER_KEYS] = held
        return self

    @property
    def has_non_life(self) -> bool:
        return bool(self.liabilities.lines)

    @property
    def has_life(self) -> bool:
        return bool(self.life.savings or self.life.annuities)

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        """A study from nested tables, of format 1 unless they hold a `format_version`."""
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            raise InputError(_explained(error)) from None

    def value(self, key: str) -> Any:
        node: Any = self
        for part in current_key(key).split("."):
            if isinstance(node, Line) and part in DERIVED_KEYS:
                node = getattr(node, part)
            elif isinstance(node, ByClass) and part in self.asset_classes:
                node = node[part]
            else:
                children = _opened(node)
                node = children[_position(children, part, key)]
        return node

    def with_values(self, changes: Mapping[str, Any]) -> Self:
        """A copy with the given keys changed together. Raises InputError if it is not valid."""
        root, derived = dict(self), {}
        for key, value in changes.items():
            *parents, last = current_key(key).split(".")
            if parents[:-1] == ["liabilities", "lines"] and last in DERIVED_KEYS:
                derived[key] = value
                continue
            node: Any = root
            for part in parents:
                if isinstance(node, _OpenTable):
                    node.setdefault(part, _OpenTable())
                position = _position(node, part, key)
                node[position] = _opened(node[position])
                node = node[position]
            if isinstance(value, dict):
                value = self._completed(current_key(key), value)
            elif isinstance(value, Section) and FORMER_KEYS in vars(value):
                value = dict(value) | vars(value)[FORMER_KEYS]
            node[last if isinstance(node, _OpenTable) else _position(node, last, key)] = value
        study = self.from_values(root)
        for key, value in derived.items():
            line, _, name = key.rpartition(".")
            beside = [other.removeprefix(f"{line}.") for other in changes]
            study = study.with_values({line: study.value(line).with_derived(name, value, beside)})
        return study

    def _completed(self, key: str, table: dict[str, Any]) -> dict[str, Any]:
        """A partial table takes the defaults of the study's own format."""
        default: Any = defaults(self.origin.format)
        for part in key.split("."):
            default = dict(default).get(part) if isinstance(default, Section) else None
        return default.completed(table) if isinstance(default, Section) else table


@cache
def defaults(version: int) -> Study:
    """The study that gives nothing, in that format."""
    tables = format1_defaults() if version == 1 else {}
    return Study.model_validate(tables | {"origin": Origin(format=version)})


class _OpenTable(dict[str, Any]):
    """A table to which keys may be added; validation then judges them."""


def _opened(node: Any) -> Any:
    """A shallow, editable copy; untouched sections are not validated again."""
    if isinstance(node, Keyed | _OpenTable):
        return _OpenTable(node)
    if isinstance(node, Section | dict):
        return dict(node)
    return list(node) if isinstance(node, tuple | list) else node


def _position(node: Any, part: str, key: str) -> Any:
    if isinstance(node, dict):
        if part not in node:
            raise InputError(f"{key}: unknown key '{part}'. {suggestion(part, node)}")
        return part
    if not isinstance(node, list):
        raise InputError(f"{key}: '{part}' follows a single value, which has no keys.")
    if not (part.isdecimal() and int(part) < len(node)):
        raise InputError(f"{key}: '{part}' is not a position in a list of {len(node)}, from 0.")
    return int(part)


def _explained(error: ValidationError) -> str:
    first = error.errors()[0]
    if first["type"] == "value_error":
        reason = str(first["ctx"]["error"])
    elif first["type"] == "missing":
        reason = "a value is required"
    else:
        expected = first["msg"].replace("Input should", "must").replace("valid tuple", "list")
        reason = f"{expected}, not {first['input']!r:.60}"
    key = ".".join(str(part) for part in first["loc"])
    keyed = re.match(r"[\w.]+: ", reason)
    message = f"{key}: {reason}" if key else reason if keyed else reason[0].upper() + reason[1:]
    return message if message.endswith((".", "?")) else f"{message}."
