import numpy as np
import pytest

from alm_engine.compute.streams import Block
from alm_engine.errors import Unbalanced
from alm_engine.life.projection.paths import by_path
from alm_engine.life.projection.position import with_rules
from alm_engine.life.shocks import Selection, cases
from tests.life import twin
from tests.life.studies import EVERY_CLASS, book_of, flat, small

VOLATILE = {"market.rates.hull_white.volatility": 0.012, "market.equity.volatility": 0.3}
EVERY_OPTION = {
    "life.product.floor": "all_exits",
    "life.product.ratchet": True,
    "life.product.surrender_penalty": 0.02,
    "life.product.excess_inflation": 0.01,
    "life.savings.0.premium": 5e6,
    "life.savings.0.premium_unit_share": 0.3,
    "life.savings.0.premium_years": 6,
    "life.savings.1.term": 7,
    "life.savings.6.guarantee_years": 4,
    "life.annuities.0.reversion": 0.6,
    "life.annuities.1.technical_rate": 0.0,
    "life.annuities.1.deferral": 3,
    "life.assets.strategy": "move_gradually",
    "life.assets.target.equity": 0.25,
    "life.assets.reinvestment_maturity": 5,
    "life.accounts.liquidity_provision": 3e6,
}


def assert_twins_agree(terms, position, paths):
    count, years = paths.moves.shape
    end = position.repeated(count)
    ledger = end.run(terms, paths, np.arange(count), years, record=True)
    expected = twin.project(terms, position, paths)
    for name, values in expected.items():
        euros = 1e-2 if np.abs(values).max() > 100 else 1e-10
        if name in ledger.dtype.names:
            found = by_path(ledger[name]).T
            np.testing.assert_allclose(found, values, rtol=1e-8, atol=euros, err_msg=name)
        if name in end.state.values.dtype.names[1:]:
            present = (values * expected["deflator"]).sum(axis=0)
            found = (end.state.values[name] - position.state.values[name]).ravel()
            np.testing.assert_allclose(found, present, rtol=1e-8, atol=0.1, err_msg=name)
    assert end.state.values["balance_error"].max() < 1e-10


@pytest.mark.parametrize("measure", ["risk_neutral", "real_world"])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        flat(0.0) | VOLATILE,
        flat(-0.01) | VOLATILE | EVERY_OPTION,
        flat(0.07)
        | VOLATILE
        | {"life.policy.legal_minimum": False, "life.policy.reserve_years": 1},
        VOLATILE | EVERY_CLASS,
    ],
    ids=["demo", "zero rates", "negative rates", "high rates", "every class"],
)
def test_kernel_equals_its_twin_and_the_books_balance(changes, measure):
    book = book_of(small(changes))
    paths = book.generator(measure).draw(Block(1, 0, 32))[0]
    real_world = with_rules(book.real_world_terms, retained=1.0)
    assert_twins_agree(real_world if measure == "real_world" else book.terms, book.opening, paths)


def test_kernel_equals_its_twin_under_each_shock_at_a_later_date():
    book = book_of(small(EVERY_OPTION))
    later = book.opening.advanced(
        book.terms, book.generator("real_world").draw(Block(1, 0, 1))[0], 3
    )
    some = np.arange(len(book.terms.points)) % 2 == 0
    paths = book.generator("risk_neutral", years=12).draw(Block(2, 0, 16))[0]
    shocked = cases(book, later, Selection(some, ~some, some))
    assert len(shocked) == 16
    for case in shocked.values():
        assert_twins_agree(case.terms, case.position, paths)


def test_the_balance_check_sees_a_missing_euro():
    book = book_of(small())
    position = book.opening.repeated()
    position.state.fund["equity"] += 1e6
    paths = book.generator("real_world").draw(Block(1, 0, 16))[0]
    with pytest.raises(Unbalanced, match=r"out of balance by 0\.0"):
        position.run(book.terms, paths, np.zeros(1), 1)
