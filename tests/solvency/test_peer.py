"""Random inputs through our functions and the `solvency2` package's, under both rule sets."""

from functools import partial

import numpy as np
import pytest
import solvency2
from pytest import approx

from alm_engine.solvency import counterparty, market, own_funds
from alm_engine.solvency.aggregation import SUB_MODULES, Charges, aggregate, operational_charge
from alm_engine.solvency.rules import rule_set
from alm_engine.solvency.underwriting import Volume, premium_reserve
from tests.solvency.shocks import shocked_rates, shocked_tail
from tests.solvency.test_published import MCR_SEGMENTS

PROFILES = {
    "2026": ("2026-06-30", "EU-S2-DOCUMENTS-2024-2025-v0.1"),
    "2027": ("2027-01-30", "EU-S2-DOCUMENTS-2027-v0.1"),
}
# Each call to the package takes some 25 ms. Raise this for a deeper comparison.
DRAWS = 2
NOTE = "random test input"


class Peer:
    """`peer.function(...)` is the value that the package returns under one rule set."""

    def __init__(self, name):
        date, profile = PROFILES[name]
        self.name, self.rules = name, rule_set(name)
        self.context = solvency2.Context(date, "2026-12-01", "EUR", profile)

    def __getattr__(self, function):
        call = partial(getattr(solvency2, function), context=self.context)
        return lambda *args, **kwargs: call(*args, **kwargs).value


@pytest.fixture(params=PROFILES)
def peer(request):
    return Peer(request.param)


@pytest.fixture
def rng():
    return np.random.default_rng(3)


def same(value):
    return approx(value, rel=1e-10, abs=1e-12)


def named(names, values):
    return dict(zip(names, np.asarray(values).tolist(), strict=True))


def rates_and_maturities(rng, longest):
    years = [*rng.uniform(1, 21, 3 * DRAWS).tolist(), *rng.uniform(21, longest, DRAWS).tolist()]
    return rng.uniform(-0.02, 0.08, len(years)).tolist(), years


def test_interest_2026(rng):
    peer = Peer("2026")
    for rate, years in zip(*rates_and_maturities(rng, 95), strict=True):
        theirs = [peer.interest_stress(rate, years, way) for way in ("up", "down")]
        assert shocked_rates(peer.rules, rate, years) == same(theirs)


def test_interest_2027(rng):
    peer = Peer("2027")
    for rate, years in zip(*rates_and_maturities(rng, 95), strict=True):
        up = rate * (1 + peer.interest_relative_factor_2027(years, "up"))
        up += peer.interest_additive_shift_2027(years, "up")
        down = peer.interest_down_stress_2027(rate, years, 100, qualification_reference=NOTE)
        assert shocked_rates(peer.rules, rate, years) == same([up, down])


def test_2027_tails_differ_only_by_the_span_of_the_first_forward(rng):
    """The package starts the LLFR's first term at 19 years; EIOPA's workbook, and we, at 15.

    It builds no up curve.
    """
    peer = Peer("2027")
    tail = peer.rules.interest.tail
    years = [*range(1, 21), 25, 30, 40, 50]
    quotes = named(map(str, years), 0.03 + rng.uniform(-0.0005, 0.0005, len(years)))
    theirs = peer.rfr_curve_spot_2027(
        quotes,
        20,
        40,
        instrument_kind="zero_coupon",
        average_notionals=named(map(str, years[19:]), tail.weights),
        ufr=0.033,
        phase_in=False,
        interest_stress="down",
        qualification_reference=NOTE,
    )

    def ours(start):
        moved = tail.model_copy(update={"last_liquid_before": start})
        block = peer.rules.interest.model_copy(update={"tail": moved})
        rates = [quotes[str(year)] for year in (start, *years[19:])]
        both = shocked_tail(peer.rules.model_copy(update={"interest": block}), rates, [40])
        return both[1][0]

    assert ours(19) == same(theirs)
    assert 1e-6 < abs(ours(15) - theirs) < 10e-4


def test_equity(peer, rng):
    for index in rng.uniform(60, 160, DRAWS).tolist():
        added = peer.symmetric_adjustment(index, 100.0)
        ours = market.equity_shocks(peer.rules, added)
        kinds = ("type1", "type2", "long_term", "infrastructure", "infrastructure_corporate")
        assert list(ours.values()) == same([peer.equity_shock(kind, added) for kind in kinds])


def test_spread(peer, rng):
    for step, duration in enumerate([0.3, 5, 120, 17.5, 20, *rng.uniform(0, 25, 4 * DRAWS)]):
        step, duration = step % 7, float(duration)
        ours = partial(market.spread_shock, peer.rules, duration=duration)
        bond = partial(peer.bond_spread_stress, duration, classification_reference=NOTE)
        special = partial(
            peer.specific_exposure_spread_stress, duration, qualification_reference=NOTE
        )
        assert ours(7) == same(bond(category="unrated_unsecured"))
        rated = {"credit_quality_step": str(step)}
        assert ours(step) == same(bond(category="rated", **rated))
        assert ours(step, treatment="sovereign") == same(
            special(category="sovereign_rated", **rated)
        )
        # The package has no table for covered bonds under the 2027 rules.
        if step < 2 and peer.name == "2026":
            assert ours(step, treatment="covered") == same(
                special(category="covered_bond", **rated)
            )


@pytest.mark.parametrize(
    ("issuer", "threshold", "factor", "steps"),
    [
        ("corporate", "standard", "standard", (0, 2, 3, 4)),
        ("sovereign", "standard", "sovereign", (1, 2, 4)),
        ("covered", "covered_bond", "standard", (1,)),
        ("property", "property", "property", [None]),
    ],
)
def test_concentration(peer, rng, issuer, threshold, factor, steps):
    exposures = rng.uniform(12, 30, len(steps)).tolist()
    theirs = {}
    for step, exposure in zip(steps, exposures, strict=True):
        terms = {"qualification_reference": NOTE}
        terms |= {} if step is None else {"credit_quality_step": str(step)}
        excess = peer.concentration_excess(
            exposure, 100.0, peer.concentration_threshold(threshold, **terms)
        )
        theirs[str(step)] = excess * peer.concentration_factor(factor, **terms)
    ours = market.concentration_charges(
        peer.rules, np.array(exposures), [step or 0 for step in steps], 100.0, issuer
    )
    assert np.linalg.norm(ours) == same(peer.concentration_risk(theirs))


def test_default(peer, rng):
    table = peer.rules.default.probability
    for step in range(7):
        assert table[step] == peer.default_probability(
            "rated", credit_quality_step=str(step), classification_reference=NOTE
        )
    for count in rng.integers(1, 6, 2 * DRAWS):
        losses = rng.uniform(0, 100, count).tolist()
        probabilities = rng.choice(table, count).tolist()
        names = [
            {"id": str(i), "pd": probabilities[i], "lgd": loss} for i, loss in enumerate(losses)
        ]
        ours = counterparty.type1_charge(peer.rules, losses, probabilities)
        assert ours == same(peer.default_type1(names))
    first, second = rng.uniform(0, 100, 2).tolist()
    assert counterparty.type2_charge(peer.rules, first, second) == same(
        peer.default_type2_shock(second, first)
        if peer.name == "2026"
        else peer.default_type2_shock_2027(second, 0, first, qualification_reference=NOTE)
    )
    assert counterparty.reinsurance_loss(peer.rules, first, second) == same(
        peer.default_reinsurance_lgd(
            first,
            second,
            0,
            counterparty_is_insurer=True,
            collateral_ignored_in_estate_share=False,
            encumbered_asset_fraction=0,
            qualification_reference=NOTE,
        )
    )


def test_premium_and_reserve(peer, rng):
    table = peer.rules.premium_reserve.segments
    for _ in range(DRAWS):
        spread = rng.uniform(0.2, 1)
        volumes = {
            name: Volume(*rng.uniform(0, 100, 2).tolist(), bool(rng.integers(2))) for name in table
        }
        ours = premium_reserve(peer.rules, volumes, spread)
        for amount, names in ((ours.non_life, list(table)[:12]), (ours.health, list(table)[12:])):
            numbered = {str(i): name for i, name in enumerate(names, 1)}
            segments = {
                i: {
                    "premium_volume": volumes[name].premium,
                    "reserve_volume": volumes[name].reserve,
                    "geographic_diversification": spread if table[name].regional else 1,
                }
                for i, name in numbered.items()
            }
            terms = {}
            if peer.name == "2027":
                terms = {"reserve_adjustments": dict.fromkeys(numbered, 1)}
                terms |= {"adjustment_reference": NOTE, "uses_usp": False}
            if table[names[0]].health:
                terms |= {"uses_usp": False, "uses_hres": False}
                assert amount == same(peer.health_premium_reserve_risk(segments, **terms))
                continue
            if terms:
                terms["premium_nonproportional_cover"] = {
                    i: volumes[name].non_proportional_cover for i, name in numbered.items()
                }
            assert amount == same(peer.premium_reserve_risk(segments, **terms))


def peer_modules(peer, charges, net):
    def combined(matrix, **parts):
        return peer.aggregate_risk(parts, matrix)

    def rates(c):
        return {"EUR": {"up": c.interest_up, "down": c.interest_down}}

    def lapses(c):
        return {"up": c.lapse_up, "down": c.lapse_down, "mass": c.lapse_mass}

    c = charges
    others = {name: getattr(c, name) for name in SUB_MODULES["market"][2:]}
    others["equity"] = combined(
        "equity",
        type1=c.equity_type1,
        type2=c.equity_type2,
        infrastructure=0,
        infrastructure_corporate=0,
    )
    return {
        "market": peer.market_risk_from_interest_scenarios(
            others, rates(c), rates(net), valuation_reference=NOTE
        ),
        "default": combined("default", type1=c.default_type1, type2=c.default_type2),
        "life": combined(
            "life",
            mortality=c.mortality,
            longevity=c.longevity,
            disability=c.disability,
            expense=c.life_expense,
            revision=c.revision,
            lapse=peer.life_lapse_risk(lapses(c), lapses(net), valuation_reference=NOTE),
            catastrophe=c.life_catastrophe,
        ),
        "health": combined(
            "health",
            nslt=combined(
                "health_nslt", premium_reserve=c.health_premium_reserve, lapse=c.health_lapse
            ),
            slt=c.health_slt,
            catastrophe=c.health_catastrophe,
        ),
        "nonlife": combined(
            "nonlife",
            premium_reserve=c.premium_reserve,
            catastrophe=c.non_life_catastrophe,
            lapse=c.non_life_lapse,
        ),
    }


def test_from_sub_modules_to_the_scr(peer, rng):
    size = len(vars(Charges()))
    gross = rng.uniform(0, 100, (size, DRAWS))
    net = gross * rng.uniform(0.2, 1, gross.shape)
    net[0, 0] = net[1, 1] = 0  # so that each interest shock is retained once
    net[-1] = gross[-1]  # intangible assets
    premium, before, provisions = rng.uniform(0, 1, (3, 2, DRAWS)) * [[[3e3]], [[3e3]], [[9e3]]]
    expenses, benefits, capacity = rng.uniform(0, 200, (3, DRAWS))
    ours = aggregate(
        peer.rules,
        Charges(*gross),
        Charges(*net),
        operational=operational_charge(
            peer.rules,
            life_premium=premium[0],
            non_life_premium=premium[1],
            previous_life_premium=before[0],
            previous_non_life_premium=before[1],
            life_provisions=provisions[0],
            non_life_provisions=provisions[1],
        ),
        unit_linked_expenses=expenses,
        discretionary_benefits=benefits,
        tax_rate=0.25,
        tax_capacity=capacity,
    )
    assert ours.rates_fall[0] and not ours.rates_fall[1]
    for i in range(DRAWS):
        one, one_net = Charges(*gross[:, i].tolist()), Charges(*net[:, i].tolist())
        modules = peer_modules(peer, one, one_net)
        assert [amount[i] for amount in ours.modules.values()] == same(list(modules.values()))
        intangible = peer.intangible_risk(one.intangible_assets)
        bscr = peer.basic_scr(modules, intangible)
        net_bscr = peer.basic_scr(peer_modules(peer, one_net, one_net), intangible)
        bases = [x for a in (premium, before, provisions) for x in (a[0, i], 0, a[1, i])]
        operational = peer.operational_risk(bscr, *map(float, bases), float(expenses[i]))
        absorbed = peer.lac_tp(bscr, net_bscr, float(benefits[i]))
        liability = float(capacity[i])
        left = max(0.0, liability - 0.25 * (bscr + absorbed + operational))
        tax = peer.lac_dt(0, liability, 0, left)
        assert ours.scr[i] == same(peer.scr_standard_formula(bscr, operational, absorbed, tax))


def test_lapse_shocks(peer, rng):
    life = peer.rules.life
    for rate in rng.uniform(0, 1, DRAWS).tolist():
        assert min(rate * (1 + life.lapse_up), 1) == same(peer.lapse_stress(rate, "up"))
        fall = min(life.lapse_down * rate, life.lapse_down_limit)
        assert rate - fall == same(peer.lapse_stress(rate, "down"))


def test_risk_margin(peer, rng):
    scr, rates = rng.uniform(0, 100, 30), rng.uniform(-0.01, 0.05, 30)
    ours = own_funds.risk_margin(peer.rules, scr, (1 + rates) ** -np.arange(1, 31))
    assert ours == same(peer.risk_margin(scr.tolist(), rates.tolist(), True))


def test_mcr(peer, rng):
    for _ in range(DRAWS):
        provisions, premium = rng.uniform(-20, 100, (2, 16))
        segments = {
            str(i + 1): {"technical_provisions": provisions[i], "written_premiums": premium[i]}
            for i in range(16)
        }
        linear = own_funds.non_life_linear_mcr(peer.rules, MCR_SEGMENTS, provisions, premium)
        assert linear == same(peer.mcr_nonlife(segments))
        names = ("guaranteed", "discretionary", "unit_linked", "other", "capital_at_risk")
        life = named(names, rng.uniform(0, 100, 5))
        assert own_funds.life_linear_mcr(peer.rules, **life) == same(peer.mcr_life(life))
        scr, floor = rng.uniform(100, 900), rng.uniform(0, 150)
        ours = own_funds.minimum_capital(peer.rules, linear, scr, floor)
        assert ours == same(peer.mcr_combined(float(linear), scr, floor))
