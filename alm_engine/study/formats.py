"""The formats of a study. All that is known of format 1 is here, and in format1.toml.

In format 2, what a study leaves out is absent, or is a model choice with a stated default. In
format 1 it was the demo company's.
"""

import tomllib
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from math import comb
from pathlib import Path
from typing import Any

from alm_engine.assets.section import Company
from alm_engine.claims.line import Line
from alm_engine.nonlife.section import FrontierSearch
from alm_engine.section import Keyed, Section, param

FORMAT_VERSION = 2
# Keys of format 1, which keep working, and where their values now are.
MOVED_KEYS = {
    "plan.target_coverage": "policy.target_coverage",
    "plan.alert_coverage": "policy.alert_coverage",
    "plan.payout": "policy.payout",
    "plan.gain_realisation": "policy.gain_realisation",
    "fund.margin": "policy.margin",
    "fund.payout": "policy.thresholds",
}
_STEPS, _USUAL_GRID = (0.05, 0.1, 0.2, 0.25, 0.5), 5000
_CURVE_PRICED = ("bonds", "linkers", "corporate", "corporate_bbb", "high_yield")
# The life fund had fewer classes, so an asset-only allocation sent it these in place of those.
FORMAT1_IN_LIFE = {"corporate_bbb": "corporate", "high_yield": "private_debt"}


class Origin(Section):
    """Written by the product, so that a saved study still tells what its author never gave."""

    format: int = param(FORMAT_VERSION, "First format", "count", 1, FORMAT_VERSION)
    """The format in which the study was first written, whose defaults it took."""
    left_out: tuple[str, ...] = param((), "Left out")
    """The keys that it did not give."""


@cache
def format1_defaults() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("format1.toml").read_text(encoding="utf-8"))


def current_key(key: str) -> str:
    for old, new in MOVED_KEYS.items():
        if f"{key}.".startswith(f"{old}."):
            return new + key.removeprefix(old)
    return key


def with_keys_moved(values: Mapping[str, Any]) -> dict[str, Any]:
    """A value given at its former key goes over the one at its present key."""
    moved = dict(values)
    for old, new in MOVED_KEYS.items():
        (source, name), (target, new_name) = old.split("."), new.split(".")
        given, home = moved.get(source), moved.get(target, {})
        if isinstance(given, dict) and name in given and isinstance(home, dict | Section):
            moved[source] = {key: value for key, value in given.items() if key != name}
            moved[target] = dict(home) | {new_name: given[name]}
    return moved


def left_out(kind: type[Section], given: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    """The highest keys that `given` is silent on. Of lists, only the lines are looked into."""
    for name, field in kind.model_fields.items():
        value, key = given.get(name), prefix + name
        if name not in given:
            yield key
        elif isinstance(field.default, Section) and not isinstance(field.default, Keyed):
            if isinstance(value, dict):
                yield from left_out(type(field.default), value, f"{key}.")
        elif key == "liabilities.lines" and isinstance(value, list | tuple):
            for position, line in enumerate(value):
                if isinstance(line, dict):
                    yield from left_out(Line, line, f"{key}.{position}.")


def require_company_facts(values: Mapping[str, Any]) -> None:
    """In format 2, no default stands in for the size of a business."""
    liabilities, company = values.get("liabilities"), values.get("company", {})
    lines = liabilities.get("lines") if isinstance(liabilities, dict) else None
    if not lines or not isinstance(lines, list | tuple):
        return
    for position, line in enumerate(lines):
        given = line.keys() if isinstance(line, dict) else Line.model_fields.keys()
        priced = given & {"loss_ratio", "loading"} or {"premium", "policies", "frequency"} <= given
        sized = "premium" in given or {"policies", "frequency", "severity"} <= given
        if not (sized and priced):
            raise ValueError(f"liabilities.lines.{position}: give its premium and its loss_ratio")
    if isinstance(company, dict) and "equity" not in company:
        raise ValueError("company.equity: a value is required, since the study has lines")


def usual_search(search: FrontierSearch, held: Sequence[str], keep_step: bool) -> FrontierSearch:
    """In format 2, a frontier that names no classes also searches those that the company holds."""
    classes = tuple(dict.fromkeys([*search.classes, *held]))
    sizes = {step: comb(round(1 / step) + len(classes) - 1, len(classes) - 1) for step in _STEPS}
    step = next((step for step, size in sizes.items() if size <= _USUAL_GRID), _STEPS[-1])
    bounded = search.minimum.total or any(share < 1 for _, share in search.maximum)
    return search.model_copy(
        update={"classes": classes, "step": search.step if keep_step or bounded else step}
    )


def holds_rate_shift(company: Company) -> bool:
    """Whether a company of format 1 is stated after its curve's shift.

    The pages and --set wrote a shift into the gains and into the allocation held. Files and
    Python did not, which left the bonds unmoved; those studies are now repriced.
    """
    gains = company.bonds or any(company.unrealised_gains[key] for key in _CURVE_PRICED)
    one_class = any(share == 1 for _, share in company.weights)
    return bool(gains and (company.held.total or one_class))
