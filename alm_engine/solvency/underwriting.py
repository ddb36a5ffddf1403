"""Non-life and non-SLT health risk, and the other charges that the lines of business bring."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from alm_engine.arrays import Floats
from alm_engine.solvency.aggregation import (
    Amount,
    Charges,
    combine_sub_modules,
    correlated,
    operational_charge,
)
from alm_engine.solvency.counterparty import reinsurance_loss, reinsurers_and_banks, type2_charge
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import Solvency

_QUANTILE = NormalDist().inv_cdf(0.995)


class Volume(NamedTuple):
    """Of one segment: the premium volume, the claims best estimate, and its excess cover."""

    premium: Amount
    reserve: Amount
    non_proportional_cover: bool = False


class PremiumReserve(NamedTuple):
    non_life: Floats
    health: Floats


class LineTerms(NamedTuple):
    segments: tuple[str, ...]
    non_proportional_cover: tuple[bool, ...]
    reinsurer_ratings: tuple[str, ...]


class Business(NamedTuple):
    """Amounts (line, ...), either all net or all gross of reinsurance."""

    premium_next: Floats  # to be earned in the coming year
    premium_last: Floats  # earned in the past year
    premium_written: Floats
    claims_best_estimate: Floats
    premium_best_estimate: Floats
    unearned_profit: Floats  # unearned premium less its best estimate, where positive
    catastrophe: Floats
    health_catastrophe: Floats

    @property
    def best_estimate(self) -> Floats:
        return self.claims_best_estimate + self.premium_best_estimate


class LineExposures(NamedTuple):
    """All that the standard formula reads from the lines. Amounts (line, ...) add up over lines."""

    net: Business
    gross: Business
    gross_premium_before: Floats  # earned in the year before the past one
    rate_loss_up: Floats  # rise of the net best estimate under the shock; usually negative
    rate_loss_down: Floats


@dataclass(frozen=True)
class Underwriting:
    """The company's charges before its assets are known."""

    charges: Charges  # all modules but market risk, of which it holds the liabilities' part
    operational: Floats  # before its cap


def premium_reserve(
    rules: Rules, volumes: dict[str, Volume], geographic_concentration: float = 1.0
) -> PremiumReserve:
    """Art. 115-117 and 146-148, from the volumes keyed by segment."""
    table = rules.premium_reserve
    deviations: dict[str, Floats] = {}
    sizes: dict[str, Floats] = {}
    for name, volume in volumes.items():
        segment = table.segments[name]
        relieved = volume.non_proportional_cover or not table.non_proportional_needs_cover
        sigma = segment.premium * (segment.non_proportional if relieved else 1.0)
        scale = 0.75 + 0.25 * geographic_concentration if segment.regional else 1.0
        premium, reserve = np.maximum(volume.premium, 0.0), np.maximum(volume.reserve, 0.0)
        on_premium, on_reserve = scale * sigma * premium, scale * segment.reserve * reserve
        deviations[name] = np.sqrt(on_premium * (on_premium + on_reserve) + on_reserve**2)
        sizes[name] = scale * (premium + reserve)

    def module(names: list[str], correlation: Floats) -> Floats:
        deviation = correlated([deviations.get(name, 0.0) for name in names], correlation)
        if not table.lognormal:
            return 3 * deviation
        volume = sum(sizes.get(name, 0.0) for name in names)
        log_variance = np.log1p((deviation / np.where(volume > 0, volume, 1.0)) ** 2)
        return volume * np.expm1(_QUANTILE * np.sqrt(log_variance) - log_variance / 2)

    health = [name for name, segment in table.segments.items() if segment.health]
    non_life = [name for name in table.segments if name not in health]
    return PremiumReserve(
        module(non_life, np.array(table.correlation)),
        module(health, np.where(np.eye(len(health)), 1.0, table.health_correlation)),
    )


def underwriting(
    rules: Rules, solvency: Solvency, terms: LineTerms, lines: LineExposures
) -> Underwriting:
    net = _insurance_charges(rules, solvency, terms, lines.net)
    uncovered = terms._replace(non_proportional_cover=(False,) * len(terms.segments))
    gross = _insurance_charges(rules, solvency, uncovered, lines.gross)
    mitigation = np.maximum(_insurance_total(rules, gross) - _insurance_total(rules, net), 0.0)
    gross_best_estimate = lines.gross.best_estimate
    parties = solvency.counterparties
    written = _total(lines.gross.premium_written)
    owed = parties.receivables * written
    type1 = mitigation
    if parties.method == "regulation":
        recoverables = gross_best_estimate - lines.net.best_estimate
        losses = _reinsurers_losses(rules, terms, recoverables, mitigation)
        type1 = reinsurers_and_banks(rules, parties, losses, parties.bank_balances * written)
    return Underwriting(
        charges=Charges(
            interest_up=_total(lines.rate_loss_up),
            interest_down=_total(lines.rate_loss_down),
            default_type1=type1,
            default_type2=type2_charge(rules, owed * (1 - parties.overdue), owed * parties.overdue),
            **net,
        ),
        operational=operational_charge(
            rules,
            non_life_premium=_total(lines.gross.premium_last),
            previous_non_life_premium=_total(lines.gross_premium_before),
            non_life_provisions=_total(gross_best_estimate),
        ),
    )


def _insurance_charges(
    rules: Rules, solvency: Solvency, terms: LineTerms, business: Business
) -> dict[str, Floats]:
    table = rules.premium_reserve
    volumes = {}
    for segment in dict.fromkeys(terms.segments):
        members = [i for i, name in enumerate(terms.segments) if name == segment]
        premiums = _total(business.premium_next, members), _total(business.premium_last, members)
        reserve = _total(business.claims_best_estimate, members)
        covered = all(terms.non_proportional_cover[i] for i in members)
        volumes[segment] = Volume(np.maximum(*premiums), reserve, covered)
    risk = premium_reserve(rules, volumes, solvency.geographic_concentration)
    health = [i for i, name in enumerate(terms.segments) if table.segments[name].health]
    non_life = [i for i in range(len(terms.segments)) if i not in health]
    lapse = table.lapse if solvency.lapse else 0.0
    return {
        "premium_reserve": risk.non_life,
        "non_life_catastrophe": _total(business.catastrophe),
        "non_life_lapse": lapse * _total(business.unearned_profit, non_life),
        "health_premium_reserve": risk.health,
        "health_catastrophe": _total(business.health_catastrophe),
        "health_lapse": lapse * _total(business.unearned_profit, health),
    }


def _reinsurers_losses(
    rules: Rules, terms: LineTerms, recoverables: Floats, mitigation: Floats
) -> dict[str, Floats]:
    """By rating; the capital that reinsurance saves is shared as the recoverables (Art. 107)."""
    ratings = np.array(terms.reinsurer_ratings)
    owed = {
        rating: np.maximum(recoverables[ratings == rating].sum(axis=0), 0.0)
        for rating in dict.fromkeys(terms.reinsurer_ratings)
    }
    total = sum(owed.values())
    divisor, losses = np.where(total > 0, total, 1.0), {}
    for rating, amount in owed.items():
        share = np.where(total > 0, amount / divisor, 1 / len(owed))
        losses[rating] = reinsurance_loss(rules, amount, mitigation * share)
    return losses


def _insurance_total(rules: Rules, charges: dict[str, Floats]) -> Floats:
    # Art. 196 adds the relief on each underwriting module.
    modules = combine_sub_modules(rules, charges, np.array(False))
    return modules["non_life"] + modules["health"]


def _total(amounts: Floats, lines: list[int] | None = None) -> Floats:
    return (amounts if lines is None else amounts[lines]).sum(axis=0)
