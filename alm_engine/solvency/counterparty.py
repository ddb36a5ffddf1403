"""Counterparty default risk (Art. 189-202). Every function broadcasts over leading axes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from alm_engine.arrays import Floats
from alm_engine.solvency.rules import Rules
from alm_engine.solvency.section import CREDIT_STEPS, Counterparties


class Type1Variance(NamedTuple):
    """With R and C the losses given default on reinsurers and on cash, the variance of the loss
    is `reinsurance`·R² + `cross`·R·C + `cash`·C²."""

    reinsurance: float
    cross: float
    cash: float


def type1_charge(rules: Rules, losses: ArrayLike, probabilities: ArrayLike) -> Floats:
    """From the loss given default (..., name) and the default probability (name,) of each name."""
    amounts = np.asarray(losses, float)
    variance = np.einsum("...i,ij,...j->...", amounts, _covariance(probabilities), amounts)
    return _banded(rules, variance, amounts.sum(axis=-1))


def type2_charge(rules: Rules, receivables: ArrayLike, overdue: ArrayLike = 0.0) -> Floats:
    """`overdue` is owed by intermediaries for over three months, and is not in `receivables`."""
    table = rules.default
    return np.multiply(table.receivables, receivables) + np.multiply(table.overdue, overdue)


def reinsurance_loss(rules: Rules, recoverables: ArrayLike, mitigation: ArrayLike) -> Floats:
    """Loss given default without collateral; `mitigation` is the capital the treaties save."""
    table = rules.default
    exposed = np.add(recoverables, np.multiply(table.mitigation_share, mitigation))
    return np.maximum(table.reinsurance_loss * exposed, 0.0)


def type1_variance(rules: Rules, parties: Counterparties) -> Type1Variance:
    table = rules.default
    reinsurer = table.probability[CREDIT_STEPS[parties.reinsurer_rating]]
    unrated = parties.bank_rating == "unrated"
    bank = table.unrated_bank if unrated else table.probability[CREDIT_STEPS[parties.bank_rating]]
    count = parties.reinsurers
    covariance = _covariance([reinsurer] * count + [bank] * parties.banks)
    return Type1Variance(
        float(covariance[:count, :count].mean()),
        float(2 * covariance[:count, count:].mean()),
        float(covariance[count:, count:].mean()),
    )


def reinsurers_and_banks(
    rules: Rules, parties: Counterparties, reinsurance: ArrayLike, cash: ArrayLike
) -> Floats:
    """The type 1 charge of the study's counterparties, from the reinsurers' loss given default."""
    terms = type1_variance(rules, parties)
    ceded, banked = np.asarray(reinsurance, float), rules.default.cash_loss * np.maximum(cash, 0.0)
    variance = ceded * (terms.reinsurance * ceded + terms.cross * banked) + terms.cash * banked**2
    return _banded(rules, variance, ceded + banked)


def _covariance(probabilities: ArrayLike) -> Floats:
    """(name, name), so that the quadratic form is V_inter + V_intra of Art. 201."""
    p = np.asarray(probabilities, float)
    spread = p * (1 - p)
    divisor = 1.25 * np.add.outer(p, p) - np.outer(p, p)
    common = np.outer(spread, spread) / np.where(divisor > 0, divisor, 1.0)
    return common + np.diag(1.5 * spread / (2.5 - p))


def _banded(rules: Rules, variance: Floats, total: Floats) -> Floats:
    deviation, table = np.sqrt(variance), rules.default
    higher = np.where(deviation <= table.high_band * total, 5 * deviation, total)
    return np.where(deviation <= table.low_band * total, 3 * deviation, higher)
