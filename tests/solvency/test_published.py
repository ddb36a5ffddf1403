"""Figures printed by insurers in their solvency reports (SFCR), by EIOPA and by the papers."""

import numpy as np
import pytest
from pytest import approx

from alm_engine.solvency.aggregation import Charges, aggregate, basic_scr, operational_charge
from alm_engine.solvency.counterparty import type1_charge
from alm_engine.solvency.interest import last_liquid_forward
from alm_engine.solvency.own_funds import life_linear_mcr, minimum_capital, non_life_linear_mcr
from alm_engine.solvency.rules import rule_set
from tests.solvency.shocks import shocked_rates, shocked_tail

RULES = rule_set("2026")
# In the order of the MCR template S.28.
MCR_SEGMENTS = [
    "medical_expense",
    "income_protection",
    "workers_compensation",
    *list(RULES.premium_reserve.segments)[:12],
    "np_health",
]

# Template S.25.01, €k: five modules, diversification, BSCR, operational, both adjustments, SCR.
REPORTS = {
    "CNP 2024": "1067691 53518 857937 0 0 -433695 1545451 92321 -677506 -188067 772198",
    "CA Vita 2024": "1107758 9697 951518 0 0 -435077 1633897 164239 -636066 -126272 1035798",
    "Banco BPM Vita 2024": "263383 2557 86220 588 0 -54895 297853 67008 -74133 -57502 233227",
    "Vittoria 2024": "547945 63173 167506 19387 310005 -327422 780594 61180 -119663 -128030 594080",
    "Athora Italia 2025": "141241 33006 157699 0 0 -82993 248953 22693 -61646 -9250 200750",
    "Helvetia Vita 2025": "107306 3699 86468 0 0 -42546 154928 11723 -27924 -2599 136129",
    "Harmonie Mutuelle 2019": "448921 71944 6289 485404 1629 -247000 767187 84298 0 -50898 800587",
}  # fmt: skip


def as_charges(market, default, life, health, non_life):
    """One sub-module stands for each module."""
    return Charges(
        property=market,
        default_type1=default,
        mortality=life,
        health_slt=health,
        premium_reserve=non_life,
    )


@pytest.mark.parametrize("report", REPORTS)
def test_published_scr(report):
    *modules, diversification, bscr, operational, provisions, tax, scr = map(
        float, REPORTS[report].split()
    )
    # Net modules are not printed, so the adjustments enter as the limits that bind.
    result = aggregate(
        RULES,
        as_charges(*modules),
        Charges(),
        operational=operational,
        discretionary_benefits=-provisions,
        tax_rate=0.5,
        tax_capacity=-tax,
    )
    assert result.diversification == approx(diversification, abs=2)
    assert result.bscr == approx(bscr, abs=2)
    assert result.scr == approx(scr, abs=2)


CNP_MARKET = {
    "equity_type1": 73552,
    "equity_type2": 125653 + 13388,
    "property": 79706,
    "spread": 307698,
    "concentration": 3069,
    "currency": 48529,
}


def test_cnp_from_net_sub_modules_to_the_mcr():
    net = Charges(
        interest_up=172772,
        **CNP_MARKET,
        default_type1=48523,
        default_type2=6435,
        mortality=51184,
        longevity=14735,
        disability=985,
        life_expense=75968,
        lapse_mass=441940,
        life_catastrophe=10450,
    )
    assert aggregate(RULES, net).sub_modules["equity"] == approx(200205, abs=2)
    result = aggregate(
        RULES,
        as_charges(1067691, 53518, 857937, 0, 0),
        net,
        operational=92321,
        discretionary_benefits=966394,
        tax_rate=0.3,
        tax_capacity=188067,
    )
    published = {"market": 576753, "default": 53518, "life": 496048, "health": 0, "non_life": 0}
    assert result.net_modules == approx(published, abs=2)
    assert result.net_bscr == approx(867945, abs=2)
    assert result.provisions_adjustment == approx(-677506, abs=2)
    assert result.scr == approx(772198, abs=2)
    assert minimum_capital(RULES, 537260, result.scr, 4000) == approx(347489, abs=2)


@pytest.mark.parametrize(("rules", "market"), [("2026", 658913), ("2027", 638424)])
def test_cnp_market_had_rates_fallen(rules, market):
    result = aggregate(rule_set(rules), Charges(interest_down=172772, **CNP_MARKET))
    assert result.modules["market"] == approx(market, abs=2)


@pytest.mark.parametrize(
    ("charges", "life"),
    [((24423, 1288, 21785, 142014, 1861), 157699), ((19772, 2165, 21736, 117974, 1708), 133543)],
)
def test_athora_life(charges, life):
    names = ("mortality", "longevity", "life_expense", "lapse_up", "life_catastrophe")
    result = aggregate(RULES, Charges(**dict(zip(names, charges, strict=True))))
    assert result.modules["life"] == approx(life, abs=2)


@pytest.mark.parametrize(
    ("amounts", "linear", "non_life", "scr", "mcr"),
    [
        ((14430272, 966394, 6490511, 178070, 6313578), 537260, 0, 772198, 347489),
        ((14041920, 921758, 8597760, 0, 6226365), 536162, 0, 1035798, 466109),
        ((2191399, 59512, 1464598, 0, 6743780), 92960, 0, 136129, 61258),
        ((1517813, 193483, 339770, 0, 9388652), 55048, 279026, 594080, 267336),
    ],
    ids=["CNP", "Credit Agricole Vita", "Helvetia Vita", "Vittoria"],
)
def test_life_mcr(amounts, linear, non_life, scr, mcr):
    names = ("guaranteed", "discretionary", "unit_linked", "other", "capital_at_risk")
    ours = life_linear_mcr(RULES, **dict(zip(names, amounts, strict=True)))
    assert ours == approx(linear, abs=1)
    assert minimum_capital(RULES, ours + non_life, scr) == approx(mcr, abs=1)


@pytest.mark.parametrize(("rules", "linear"), [("2026", 279026), ("2027", 277895)])
def test_vittoria_non_life_mcr(rules, linear):
    provisions = [13498, 46532, 0, 1150391, 85123, 8499, 155902, 134274, 9904, 913, 1025, 2098]
    premium = [21621, 122023, 0, 813228, 192168, 8131, 192028, 107731, 1535, 3720, 22064, 17536]
    ours = non_life_linear_mcr(
        rule_set(rules), MCR_SEGMENTS[:12], np.array(provisions), np.array(premium)
    )
    assert ours == approx(linear, abs=1)


@pytest.mark.parametrize(("scr", "floor"), [(800587, 200146), (594080, 148520)])
def test_lower_end_of_the_mcr_corridor(scr, floor):
    assert minimum_capital(RULES, 0.0, scr) == approx(floor, abs=1)


def test_small_mutual_default():
    result = aggregate(RULES, Charges(default_type1=186474, default_type2=517612))
    assert result.modules["default"] == approx(668936, abs=1)


@pytest.mark.parametrize(("names", "charge"), [(37, 350.05), (38, 209.92)])
def test_type1_default_jumps_at_seven_percent(names, charge):
    assert type1_charge(RULES, [1000 / names] * names, [0.012] * names) == approx(charge, abs=0.01)
    assert type1_charge(RULES, [1000], [0.012], [names]) == approx(charge, abs=0.01)


def test_eiopa_2027_shocked_curves():
    """EIOPA's demonstration workbook of 19 May 2026, its quotes read as zero rates less 10 bp."""
    rules = rule_set("2027")
    knots = [15, 20, 25, 30, 40, 50]
    liquid = np.array([3.143, 3.233, 3.25, 3.2431, 3.206, 3.131]) / 100 - 0.001
    forwards = [
        last_liquid_forward(rules.interest.tail, rates)
        for rates in (liquid, *shocked_rates(rules, liquid, knots))
    ]
    assert forwards == approx([0.031883027974, 0.040080833262, 0.009993603597], abs=1e-12)
    near = shocked_rates(rules, [0.02076, 0.021621, 0.02827, 0.03133], [1, 2, 10, 20])
    far = shocked_tail(rules, liquid, [21, 40, 60, 100, 150])
    up, down = 100 * np.hstack([near, far])
    assert up == approx(
        [5.482, 5.168, 4.725, 4.796, 4.761, 4.251, 3.993, 3.776, 3.667], abs=5.01e-4
    )
    assert down == approx(
        [-0.288, 0.069, 1.086, 1.067, 1.069, 1.67, 2.129, 2.534, 2.739], abs=5.01e-4
    )


def test_eiopa_2027_shocked_forwards_with_a_volatility_adjustment():
    rules = rule_set("2027")
    liquid = np.array([3.143, 3.233, 3.25, 3.2431, 3.206, 3.131]) / 100 - 0.001
    knots = np.array([15, 20, 25, 30, 40, 50])
    # The adjustment raises every forward rate up to the first smoothing point, and none after it.
    added = 1.0034 ** (np.minimum(knots, 20) / knots)
    forwards = [
        last_liquid_forward(rules.interest.tail, (1 + rates) * added - 1)
        for rates in shocked_rates(rules, liquid, knots)
    ]
    assert forwards == approx([0.041200930175, 0.011113700510], abs=1e-12)


def test_gondran_lagresle_tables_15_and_16():
    market = np.array([1096, 1359, 1719, 2167, 2640, 3111])
    non_life = np.array([4813, 5276, 5789, 6359, 6978, 7638])
    default = np.array([2031, 2218, 2420, 2640, 2877, 3133])
    rules, premium = rule_set("qis5"), 15000 * 1.1 ** np.arange(6)
    operational = operational_charge(
        rules, non_life_premium=premium, previous_non_life_premium=premium / 1.1
    )
    result = aggregate(
        rules, as_charges(market, default, 0, 0, non_life), operational=operational, tax_rate=0.3443
    )
    assert result.operational == approx([450, 495, 545, 599, 659, 725], abs=1)
    assert result.bscr == approx([6482, 7170, 7961, 8868, 9850, 10887], abs=1)
    assert result.scr == approx([4545, 5026, 5577, 6208, 6891, 7614], abs=2)


def test_sankhe_annex_8_and_table_9():
    fund = Charges(
        equity_type1=5590252,
        interest_down=680021,
        spread=3382906,
        mortality=153636,
        lapse_mass=3480214,
        life_expense=1242933,
    )
    result = aggregate(RULES, fund)
    ours = [result.modules["market"], result.modules["life"], result.bscr]
    assert ours == approx([8810578, 4254590, 10699089], abs=1)
    assert basic_scr(RULES, {"market": 10540341, "life": 5668752}) == approx(13157083, abs=1)
