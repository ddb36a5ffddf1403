"""The Study: every assumption, in one frozen document."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import ValidationError

from alm_engine.allocation.section import Portfolio
from alm_engine.assets.section import Company
from alm_engine.capital.section import Capital
from alm_engine.claims.section import Liabilities
from alm_engine.compute.streams import Simulation
from alm_engine.errors import InputError, suggestion
from alm_engine.life.section import Life
from alm_engine.market.section import Market
from alm_engine.nonlife.plan.section import Plan
from alm_engine.nonlife.section import FrontierSearch, Fund
from alm_engine.section import Section, param
from alm_engine.solvency.section import Solvency


class Study(Section):
    """Keys are dotted paths, with positions from 0 in lists: `liabilities.lines.0.policies`."""

    name: str = param("Untitled", "Name", "Title on pages and reports.")
    notes: str = param("", "Notes", "What the study is, and where its figures come from.")
    simulation: Simulation = param(Simulation(), "Simulation", "Number of paths and their seed.")
    market: Market = param(Market(), "Market", "The curve and the scenario models.")
    liabilities: Liabilities = param(Liabilities(), "Liabilities", "The non-life lines.")
    company: Company = param(Company(), "Company", "Own funds and holdings.")
    fund: Fund = param(Fund(), "Fund", "Management and accounting rules of the non-life fund.")
    frontier: FrontierSearch = param(FrontierSearch(), "Frontier", "Which allocations to compare.")
    solvency: Solvency = param(Solvency(), "Solvency", "Rule set and standard-formula inputs.")
    plan: Plan = param(Plan(), "Plan", "The business plan and the risk appetite.")
    capital: Capital = param(Capital(), "Capital", "Capital allocation and its optimisers.")
    life: Life = param(Life(), "Life", "Savings and pension business.")
    portfolio: Portfolio = param(Portfolio(), "Portfolio", "The asset-only allocation problem.")

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        """A study from nested tables; what they leave out takes its default."""
        try:
            return cls.model_validate(dict(values))
        except ValidationError as error:
            raise InputError(_explained(error)) from None

    def value(self, key: str) -> Any:
        node: Any = self
        for part in key.split("."):
            children = _opened(node)
            node = children[_position(children, part, key)]
        return node

    def with_values(self, changes: Mapping[str, Any]) -> Self:
        """A copy with the given keys changed together. Raises InputError if it is not valid."""
        root = dict(self)
        for key, value in changes.items():
            *parents, last = key.split(".")
            node: Any = root
            for part in parents:
                position = _position(node, part, key)
                node[position] = _opened(node[position])
                node = node[position]
            node[_position(node, last, key)] = value
        return self.from_values(root)


def _opened(node: Any) -> Any:
    """A shallow, editable copy; untouched sections are not validated again."""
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
    message = f"{key}: {reason}" if key else reason[0].upper() + reason[1:]
    return message if message.endswith((".", "?")) else f"{message}."
