"""Kernel steps: a year in the life of the policies, before profit sharing."""

from typing import Any

import numpy as np

from alm_engine.compute.jit import bare_step
from alm_engine.compute.lanes import Lanes
from alm_engine.life.projection.records import Records, lanes


@bare_step
def _ramp(value: Lanes) -> Lanes:
    return np.minimum(np.maximum(value, 0.0), 1.0)


@bare_step
def _shocked(rules: Any, lapse: Any, factor: float) -> Any:
    return np.minimum(np.maximum(lapse * factor, lapse - rules.largest_lapse_fall), 1.0)


@bare_step
def target_rate(rules: Any, point: Any, year: Any) -> Lanes:
    return rules.smoothing * point.credited + (1 - rules.smoothing) * year.expected_rate


@bare_step
def run_euro_accounts(
    rules: Any, terms: Records, yearly: Records, points: Records, fund: Any, year: Any
) -> None:
    """Premiums come first; deaths and surrenders in mid-year, with half a year's interest."""
    rise = 1 / (rules.alpha - rules.beta)
    fall = 1 / (rules.delta - rules.gamma)
    for i in range(len(points)):
        point, fixed, now = lanes(points[i]), terms[i], yearly[i]
        gap = point.credited - year.expected_rate
        dynamic = rules.most_extra_lapses * _ramp((gap - rules.beta) * rise)
        dynamic -= rules.most_lapses_avoided * _ramp((gap - rules.gamma) * fall)
        lapse = _shocked(rules, _ramp(now.lapse + dynamic), fixed.euro_lapse_factor)
        withdrawal = _shocked(rules, rules.euro_withdrawals, fixed.euro_lapse_factor)
        in_force = (1 - now.euro_death) * (1 - lapse)
        staying = in_force * (1 - withdrawal)
        surrendered = 1 - now.euro_death - staying

        premium = point.euro_in_force * (fixed.euro_premium * now.pays_premium)
        invested = premium * (1 - fixed.premium_loading)
        account, guaranteed = point.euro + invested, point.guaranteed + invested
        mean_account = account * (0.5 + 0.5 * staying)
        policies = point.euro_in_force * (0.5 + 0.5 * in_force) * fixed.euro_policies
        expenses = policies * fund.prices * rules.policy_expense
        expenses += mean_account * rules.provision_expense
        expenses = expenses * fund.expense_level + mean_account * rules.euro_commission
        kept = surrendered * rules.surrender_penalty
        leaving = (1 - staying) * (1 + 0.5 * now.guaranteed_rate) - kept

        year.premiums += premium * (1 - rules.premium_commission)
        year.paid += account * leaving + expenses
        year.guaranteed_paid += guaranteed * leaving + expenses
        year.surrenders += account * surrendered
        year.opening_provisions += account
        year.technical_interest += mean_account * (now.guaranteed_rate + fixed.euro_loading)
        year.technical_result += (
            premium * (fixed.premium_loading - rules.premium_commission)
            + mean_account * fixed.euro_loading
            + account * kept
            - expenses
        )
        point.euro = account * staying
        point.guaranteed = guaranteed * staying
        point.euro_in_force *= in_force
        year.savings += point.euro
        lacking = target_rate(rules, point, year) - now.guaranteed_rate
        year.wanted += point.euro * np.maximum(lacking, 0.0)


@bare_step
def run_units(
    rules: Any,
    terms: Records,
    yearly: Records,
    points: Records,
    fund: Any,
    year: Any,
    growth: Lanes,
) -> None:
    """The year's deaths and surrenders are settled at its closing unit price."""
    for i in range(len(points)):
        point, fixed, now = lanes(points[i]), terms[i], yearly[i]
        in_force = (1 - now.unit_death) * (1 - _shocked(rules, now.lapse, fixed.unit_lapse_factor))
        staying = in_force * (1 - _shocked(rules, rules.unit_withdrawals, fixed.unit_lapse_factor))
        surrendered = 1 - now.unit_death - staying

        premium = point.unit_in_force * (fixed.unit_premium * now.pays_premium)
        invested = premium * (1 - fixed.premium_loading)
        grown = (point.units + invested) * growth
        account, floor = grown * (1 - fixed.unit_loading), point.floor + invested
        exits = now.unit_death + rules.floor_on_exit * (surrendered + staying * now.matures)
        claims = np.maximum(floor - account, 0.0) * (exits * now.covered)
        policies = point.unit_in_force * ((0.5 + 0.5 * in_force) * fixed.unit_policies)
        expenses = policies * fund.prices * rules.policy_expense + grown * rules.provision_expense
        expenses *= fund.expense_level
        costs = expenses + grown * rules.unit_commission + claims
        kept = account * (surrendered * rules.surrender_penalty)
        received = premium * (1 - rules.premium_commission) * (1 + year.interest_rate)
        profit = received - invested * (1 + year.interest_rate) + grown - account + kept - costs

        year.unit_outgo += account * (1 - staying) - kept + costs - received
        year.unit_profit += profit
        year.floor_claims += claims
        point.unit_profit += profit * year.deflator
        point.units = account * staying
        point.floor = np.maximum(floor * staying, point.units * rules.ratchet)
        point.unit_in_force *= in_force


@bare_step
def pay_annuities(rules: Any, yearly: Records, annuities: Records, fund: Any, year: Any) -> None:
    """Paid in mid-year, then raised by the inflation beyond the technical rate."""
    for i in range(len(annuities)):
        annuity, now = lanes(annuities[i]), yearly[i]
        opening = annuity.level * now.opening_provision
        closing = annuity.level * now.closing_provision
        expenses = fund.prices * (rules.policy_expense * now.policies)
        expenses += (opening + closing) * (0.5 * rules.provision_expense)
        expenses *= fund.expense_level
        paid, interest = annuity.level * now.paid, annuity.level * now.interest
        beyond = rules.indexation * year.inflation - now.technical_rate
        rise = np.maximum(beyond, 0.0) * (1 / (1 + now.technical_rate))

        year.paid += paid + expenses
        year.guaranteed_paid += annuity.guaranteed_level * now.paid + expenses
        year.opening_provisions += opening
        year.technical_result += opening + interest - paid - closing - expenses
        year.technical_interest += interest + closing * rise
        year.annuities += closing * (1 + rise)
        annuity.level *= 1 + rise
        annuity.guaranteed_level *= 1 + rise
