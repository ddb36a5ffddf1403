"""Counterparty default risk (Art. 189-202). Every function broadcasts over leading axes."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import CREDIT_STEPS, Counterparties


def type1_charge(
    rules: Rules,
    losses: Sequence[ArrayLike],
    probabilities: Sequence[float],
    names: Sequence[int] | None = None,
) -> Floats:
    """From the loss given default and the default probability of each exposure (Art. 200-201).

    Each exposure is to one name, or is shared equally among its number of `names`.
    """
    p = np.array(probabilities, float)
    bernoulli = p * (1 - p)
    divisor = 1.25 * np.add.outer(p, p) - np.outer(p, p)
    covariance = np.outer(bernoulli, bernoulli) / np.where(divisor > 0, divisor, 1.0)
    covariance += np.diag(1.5 * bernoulli / (2.5 - p) / np.array(names or 1))
    amounts = np.array(np.broadcast_arrays(*losses), float)
    deviation = np.sqrt(np.einsum("i...,ij,j...->...", amounts, covariance, amounts))
    total, table = amounts.sum(axis=0), rules.default
    higher = np.where(deviation <= table.high_band * total, 5 * deviation, total)
    return np.where(deviation <= table.low_band * total, 3 * deviation, higher)


def type2_charge(rules: Rules, receivables: ArrayLike, overdue: ArrayLike = 0.0) -> Floats:
    """`overdue` is owed by intermediaries for over three months, and is not in `receivables`."""
    table = rules.default
    return np.multiply(table.receivables, receivables) + np.multiply(table.overdue, overdue)


def reinsurance_loss(rules: Rules, recoverables: ArrayLike, mitigation: ArrayLike) -> Floats:
    """Loss given default without collateral; `mitigation` is the capital the treaties save."""
    table = rules.default
    exposed = np.add(recoverables, np.multiply(table.mitigation_share, mitigation))
    return np.maximum(table.reinsurance_loss * exposed, 0.0)


def reinsurers_and_banks(
    rules: Rules, parties: Counterparties, reinsurance: dict[str, Floats], cash: ArrayLike
) -> Floats:
    """The study's type 1 charge, from the reinsurers' loss given default by rating."""
    table = rules.default
    unrated = parties.bank_rating == "unrated"
    bank = table.unrated_bank if unrated else table.probability[CREDIT_STEPS[parties.bank_rating]]
    return type1_charge(
        rules,
        [*reinsurance.values(), table.cash_loss * np.maximum(cash, 0.0)],
        [*(table.probability[CREDIT_STEPS[rating]] for rating in reinsurance), bank],
        [parties.reinsurers] * len(reinsurance) + [parties.banks],
    )
