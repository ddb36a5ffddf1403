import numpy as np
import pytest
import QuantLib as ql

from alm_engine.market import pricing
from alm_engine.market.curve import Curve
from alm_engine.market.equity import jump_terms
from alm_engine.market.euro_curve import EURO_2025
from alm_engine.market.gaussian import annuity
from alm_engine.market.rates.hull_white import vasicek_log_discount
from alm_engine.market.rates.section import Cir, HullWhite, Vasicek
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Jumps, RiskyAsset
from alm_engine.market.square_root import SquareRoot
from tests.market.sets import simulate

TODAY, DAYS = ql.Date(1, 1, 2026), ql.SimpleDayCounter()
YEARS = np.arange(1.0, 41)
CURVES = [EURO_2025, Curve.from_rates([1, 10, 30], [-0.006, -0.001, 0.004])]
MODEL = HullWhite(reversion=0.07, volatility=0.009)


def handle(curve):
    ql.Settings.instance().evaluationDate = TODAY
    dates = [TODAY + ql.Period(year, ql.Years) for year in range(41)]
    return ql.YieldTermStructureHandle(
        ql.DiscountCurve(dates, curve.discount(range(41)).tolist(), DAYS)
    )


def yearly_index(rates):
    terms = (0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, DAYS)
    return ql.IborIndex("Yearly", ql.Period(1, ql.Years), *terms, rates)


def schedule(start, end):
    return ql.Schedule([TODAY + ql.Period(year, ql.Years) for year in range(start, end + 1)])


def own_curve(log_discount, model):
    return Curve.from_rates(YEARS, np.expm1(-log_discount(model, YEARS) / YEARS))


@pytest.mark.parametrize("curve", CURVES)
def test_hull_white_options_agree_with_quantlib(curve):
    rates = handle(curve)
    peer, strike = ql.HullWhite(rates, 0.07, 0.009), float(curve.forward(5, 15))
    call = peer.discountBondOption(ql.Option.Call, 0.8, 5, 15)
    assert pricing.bond_option(MODEL, curve, 5, 15, 0.8) == pytest.approx(call, abs=1e-12)

    cap = ql.Cap(ql.IborLeg([1], schedule(1, 10), yearly_index(rates)), [strike])
    cap.setPricingEngine(ql.AnalyticCapFloorEngine(peer, rates))
    assert pricing.cap(MODEL, curve, 10, strike) == pytest.approx(cap.NPV(), abs=1e-12)

    for side in (ql.Swap.Payer, ql.Swap.Receiver):
        dates = schedule(5, 15)
        swap = ql.VanillaSwap(
            side, 1, dates, strike + 0.003, DAYS, dates, yearly_index(rates), 0, DAYS
        )
        option = ql.Swaption(swap, ql.EuropeanExercise(dates[0]))
        option.setPricingEngine(ql.JamshidianSwaptionEngine(peer, rates))
        ours = pricing.swaption(MODEL, curve, 5, 10, strike + 0.003, side == ql.Swap.Payer)
        assert ours == pytest.approx(option.NPV(), abs=1e-7)


def test_simulated_hull_white_curves_agree_with_quantlib():
    changes = {"rates.model": "hull_white", "rates.hull_white": MODEL, "curve": Curve.flat(0.02)}
    bonds = simulate(changes, Grid(7, 1, 20), 3).discount[:, 7]
    peer = ql.HullWhite(handle(Curve.flat(0.02)), 0.07, 0.009)
    short_rates = np.log(peer.discountBond(7, 8, 0) / bonds[:, 1]) / annuity(0.07, 1)
    assert bonds[:, 20] == pytest.approx([peer.discountBond(7, 27, r) for r in short_rates])


def test_vasicek_agrees_with_quantlib():
    model = Vasicek(initial=-0.005, long_run=0.03, reversion=0.2, volatility=0.012)
    peer, curve = ql.Vasicek(-0.005, 0.2, 0.03, 0.012), own_curve(vasicek_log_discount, model)
    assert curve.discount(YEARS) == pytest.approx(
        [peer.discountBond(0, t, -0.005) for t in YEARS], abs=1e-12
    )
    put = peer.discountBondOption(ql.Option.Put, 0.85, 3, 10)
    assert pricing.bond_option(model, curve, 3, 10, 0.85, call=False) == pytest.approx(
        put, abs=1e-12
    )


def test_cir_agrees_with_quantlib():
    model = Cir(initial=0.02, long_run=0.04, reversion=0.2, volatility=0.08)
    peer, curve = (
        ql.CoxIngersollRoss(0.02, 0.04, 0.2, 0.08),
        own_curve(SquareRoot.log_discount, SquareRoot.of(model)),
    )
    assert curve.discount(YEARS) == pytest.approx(
        [peer.discountBond(0, t, 0.02) for t in YEARS], abs=1e-12
    )
    call = peer.discountBondOption(ql.Option.Call, 0.8, 3, 10)
    assert pricing.cir_bond_call(model, curve, 3, 10, 0.8) == pytest.approx(call, abs=1e-10)


@pytest.mark.parametrize("strike", [0.7, 1.0, 1.3])
def test_black_and_merton_agree_with_quantlib(strike):
    lognormal = ql.blackFormula(ql.Option.Call, strike, 1.0, 0.18 * 2**0.5)
    assert pricing.index_option(RiskyAsset(), 2, strike) == pytest.approx(lognormal, abs=1e-12)

    # Bates with a constant variance is Merton.
    asset, flat = RiskyAsset(model="merton"), handle(Curve.flat(0))
    diffusion, *jumps = jump_terms(asset)
    variance = (diffusion**2, 1.0, diffusion**2, 1e-4, 0.0)
    process = ql.BatesProcess(flat, flat, ql.QuoteHandle(ql.SimpleQuote(1)), *variance, *jumps)
    option = ql.VanillaOption(
        ql.PlainVanillaPayoff(ql.Option.Put, strike), ql.EuropeanExercise(schedule(1, 2)[1])
    )
    option.setPricingEngine(ql.BatesEngine(ql.BatesModel(process)))
    assert pricing.index_option(asset, 2, strike, call=False) == pytest.approx(
        option.NPV(), abs=1e-7
    )


@pytest.mark.parametrize(
    ("mean", "volatility", "loss"), [(0.02, 0.228, 0.447), (0.0354, 0.227, 0.437)]
)
def test_planchets_one_year_equity_losses(mean, volatility, loss):
    """§2.2, table of the SCR at 0.5%. With zero rates, the premium is the whole drift."""
    asset = RiskyAsset(risk_premium=mean, volatility=volatility)
    assert pricing.yearly_loss(asset) == pytest.approx(loss, abs=5e-4)


@pytest.mark.parametrize(("share", "loading"), [(0.0, 0.443), (0.5, 0.474)])
def test_planchets_capital_loading_without_and_with_jumps(share, loading):
    """§2.2. His drift has no jump compensator, so his μ is our premium less the compensator."""
    jumps = Jumps(intensity=1.5, variance_share=share, bias=0)
    asset = RiskyAsset(model="merton", volatility=0.16, jumps=jumps)
    asset = asset.model_copy(update={"risk_premium": np.log(1.06) + jump_terms(asset).compensator})
    assert 1 / (1 - pricing.yearly_loss(asset)) - 1 == pytest.approx(loading, abs=5e-4)


@pytest.mark.parametrize("model", ["merton", "regimes"])
def test_simulated_tails_match_the_closed_form(model):
    paths = simulate({"equity.model": model}, Grid(1, 2, 1), 32768, "real_world")
    beyond = 1 - paths.equity[:, -1] / paths.cash[:, -1] > pricing.yearly_loss(
        RiskyAsset(model=model)
    )
    assert beyond.mean() == pytest.approx(0.005, abs=0.0014)
