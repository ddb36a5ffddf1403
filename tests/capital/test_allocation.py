"""The Shapley axioms on random games, and Gondran and Lagresle's allocation."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from alm_engine.capital.allocation import (
    allocate,
    coalition_values,
    exact_shapley,
    sampled_shapley,
)
from alm_engine.capital.budgets import module_budgets
from alm_engine.capital.consumption import by_module
from alm_engine.solvency.rules import rule_set

RULES = rule_set("2026")
MODULES_2012 = {"market": 1359, "non_life": 5276, "default": 2218}
games = given(count=st.integers(2, 7), seed=st.integers(0, 2**32 - 1))


def random_game(count, seed):
    """Any cost for any coalition, gains included."""
    values = np.random.default_rng(seed).normal(size=2**count)
    values[0] = 0
    return values


def names(count):
    return tuple(f"P{i}" for i in range(count))


def square_of_sum(sizes):
    """Its Shapley values are size × total size, whatever the number of players."""
    return lambda present: (sizes @ present) ** 2


def airport(lengths):
    """A coalition pays for the longest runway it needs."""
    return lambda present: (lengths[:, None] * present).max(axis=0)


def airport_fees(lengths):
    """Littlechild and Owen (1973): each stretch is shared by those who need it."""
    return np.cumsum(np.diff(lengths, prepend=0) / np.arange(lengths.size, 0, -1))


@games
def test_efficiency(count, seed):
    values = random_game(count, seed)
    assert exact_shapley(values).sum() == approx(values[-1])


@games
def test_symmetry(count, seed):
    values = random_game(count, seed).reshape(-1, 4)
    values[:, 2] = values[:, 1]
    shapley = exact_shapley(values.ravel())
    assert shapley[0] == approx(shapley[1])


@games
def test_a_player_who_always_adds_the_same_pays_just_that(count, seed):
    values = random_game(count, seed)
    for added in (0.0, 2.5):
        shapley = exact_shapley(np.concatenate([values, values + added]))
        assert shapley == approx([*exact_shapley(values), added])


@games
def test_additivity(count, seed):
    first, second = random_game(count, seed), random_game(count, seed + 1)
    expected = exact_shapley(first) + 3 * exact_shapley(second)
    assert exact_shapley(first + 3 * second) == approx(expected)


@games
def test_the_average_over_all_orders(count, seed):
    count = min(count, 5)
    values, orders = random_game(count, seed), list(permutations(range(count)))
    added = np.zeros(count)
    for order in orders:
        coalition = 0
        for player in order:
            added[player] += values[coalition | 1 << player] - values[coalition]
            coalition |= 1 << player
    assert exact_shapley(values) == approx(added / len(orders))


@given(st.lists(st.sampled_from([0.0, 1e-3, 1.0, 7.0, 1e13]), min_size=5, max_size=5))
def test_every_method_shares_out_the_whole_bscr(amounts):
    modules = ("market", "default", "life", "health", "non_life")
    result = by_module(RULES, dict(zip(modules, amounts, strict=True)))
    for shares in result.amounts.values():
        assert shares.sum() == approx(result.total)
        assert not shares[np.array(amounts) == 0].any()
    # The BSCR is convex and homogeneous, so that Euler's values are in the core.
    assert not result.objections["euler"]


def test_twenty_players_are_exact():
    lengths = np.linspace(1, 30, 20) ** 1.5
    result = allocate(names(20), airport(lengths))
    assert result.exact and result.coalitions == 2**20 - 1
    assert result.amounts["shapley"] == approx(airport_fees(lengths))
    assert not result.objections["shapley"]


def test_more_players_are_sampled_with_an_honest_error():
    lengths = np.linspace(1, 30, 24) ** 1.5
    result = allocate(names(24), airport(lengths))
    gaps = (result.amounts["shapley"] - airport_fees(lengths)) / result.error
    assert not result.exact and 0.5 < gaps.std() < 1.6 and np.abs(gaps).max() < 4
    assert result.amounts["shapley"].sum() == approx(lengths[-1])
    assert not result.objections["shapley"]
    assert result.objections["marginal"] == ()  # the last player alone needs the whole runway
    assert allocate(names(24), square_of_sum(lengths)).objections["shapley"]


def test_reversed_orders_make_a_quadratic_game_exact():
    sizes = np.arange(1.0, 9)
    shapley, error, _, _ = sampled_shapley(8, square_of_sum(sizes), np.random.default_rng(0), 5)
    assert shapley == approx(sizes * sizes.sum()) and error.max() < 1e-9
    assert exact_shapley(coalition_values(8, square_of_sum(sizes))) == approx(shapley)


def test_an_overcharged_coalition_is_named():
    # A and B hedge each other fully, so any charge on the two is too much.
    exposures = np.array([[1.0, -1.0, 0.0], [0.0, 0.0, 1.0]])
    result = allocate(("A", "B", "C"), lambda present: np.linalg.norm(exposures @ present, axis=0))
    (objection,) = result.objections["shapley"]
    assert objection.members == ("A", "B")
    assert objection.alone == 0
    assert objection.charged == approx(1 - (1 + 1 + (2**0.5 - 1)) / 3)


@pytest.mark.parametrize(
    ("method", "amounts"),
    [
        ("shapley", (811.87, 4666.02, 1691.28)),
        ("euler", (612.76, 4948.94, 1607.46)),
        ("marginal", (580.30, 4967.35, 1621.52)),
    ],
)
def test_the_2012_bscr_of_gondran_lagresle(method, amounts):
    assert by_module(RULES, MODULES_2012).amounts[method] == approx(amounts, abs=0.005)


def test_table_23_prints_the_proportional_shares():
    result = by_module(RULES, MODULES_2012)
    assert result.amounts["proportional"][:2] / result.total == approx([0.154, 0.596], abs=6e-4)
    assert result.shares == approx([0.113, 0.651, 0.236], abs=5e-4)


@pytest.mark.parametrize(
    ("envelope", "budgets"), [(8000, (1086, 6242, 2263)), (10000, (1358, 7802, 2828))]
)
def test_the_budgets_of_table_24(envelope, budgets):
    key = dict(zip(MODULES_2012, by_module(RULES, MODULES_2012).amounts["shapley"], strict=True))
    assert list(module_budgets(RULES, key, envelope).values()) == approx(budgets, abs=1)
