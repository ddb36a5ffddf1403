"""The BSCR as a cost game, with modules, sub-modules, lines or asset classes as its players."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.capital.allocation import Cost
from alm_engine.solvency.aggregation import aggregate, basic_scr, combine_sub_modules
from alm_engine.solvency.company import AssetExposures, company_charges
from alm_engine.solvency.rules import Rules, rule_set
from alm_engine.solvency.section import Solvency
from alm_engine.solvency.underwriting import Business, LineExposures, LineTerms, underwriting


class Exposures(NamedTuple):
    """The company at one date: amounts are (line,) in `lines` and (class,) in `assets`."""

    terms: LineTerms
    lines: LineExposures
    assets: AssetExposures


def module_cost(rules: Rules, amounts: dict[str, float]) -> Cost:
    return lambda present: basic_scr(rules, _weighted(amounts, present))


def sub_module_cost(rules: Rules, amounts: dict[str, float], rates_fall: bool) -> Cost:
    """The company's interest shock, and so its market matrix, holds in every coalition."""

    def cost(present: Floats) -> Floats:
        charges = _weighted(amounts, present)
        return basic_scr(rules, combine_sub_modules(rules, charges, np.array(rates_fall)))

    return cost


def company_cost(solvency: Solvency, company: Exposures, lines: Floats, classes: Floats) -> Cost:
    """The whole formula on what a coalition owns.

    `lines` (line, player) and `classes` (class, player) are 1 where the player owns the item.
    The owners of the lines come first in a coalition, then those of the classes.
    """
    rules, insurers = rule_set(solvency.rules), lines.shape[1]
    # Added up by player first, so that a coalition's cost does not grow with the table of classes.
    owned = np.array(company.assets) @ classes
    squares = company.assets.concentration**2 @ classes

    def cost(present: Floats) -> Floats:
        written, held = lines @ present[:insurers], present[insurers:]
        kept = map_lines(company.lines, lambda amount: amount[:, None] * written)
        concentration = np.sqrt(squares @ held**2)[:, None]
        assets = AssetExposures(*(owned @ held)[..., None])._replace(concentration=concentration)
        risks = underwriting(rules, solvency, company.terms, kept)
        return aggregate(rules, company_charges(risks, assets)).bscr

    return cost


def map_lines(lines: LineExposures, change: Callable[[Floats], Floats]) -> LineExposures:
    net, gross = (Business(*map(change, side)) for side in (lines.net, lines.gross))
    return LineExposures(net, gross, *map(change, lines[2:]))


def _weighted(amounts: dict[str, float], present: Floats) -> dict[str, Floats]:
    return {name: amounts[name] * row for name, row in zip(amounts, present, strict=True)}
