"""Own funds in one year, the coverage ratio over the years after, and the death floor's hedge."""

from functools import partial

from alm_engine.api.life import hedge_cost, life_orsa, one_year_scr
from alm_engine.compute import estimates
from alm_engine.life.one_year import FITTING_PATHS
from alm_engine.section import Unit
from alm_engine.study.document import Study
from alm_engine.units import money, percent
from alm_engine.views.cautions import life_cautions
from alm_engine.views.charts.common import histogram
from alm_engine.views.charts.life import coverage_chart, one_year_chart, proxy_chart
from alm_engine.views.life.cautions import valuation_cautions
from alm_engine.views.view import Chart, Table, View, cost, gain, headline, numbers


def one_year_view(study: Study) -> View:
    found = one_year_scr(study)
    nested, fitted = map(found.scr, (found.nested, found.least_squares))
    gap = "Root mean square gap between their own funds, path by path."
    module = "The market module, net of profit sharing."
    return View(
        f"One year in 200, markets take {money(nested[0])} from own funds. The standard formula "
        f"charges {money(found.standard_formula)} for the same risks.",
        [
            cost("life_nested", "Nested SCR", nested),
            cost("life_fitted", "Least-squares SCR", fitted),
            headline("life_proxy_error", "Typical gap on a path", found.proxy_error, help=gap),
            cost("life_standard_formula", "Standard formula", found.standard_formula, help=module),
        ],
        [
            Chart("life-one-year", partial(one_year_chart, found)),
            Chart("life-proxy", partial(proxy_chart, found)),
        ],
        notes=[
            f"{len(found.nested):,} real-world years, each followed by {found.inner} risk-neutral "
            f"paths (nested) or by {FITTING_PATHS} and a regression (least squares). Market risk "
            "only, net of profit sharing and before tax. The year's expected profit lowers the "
            "loss; the standard formula counts none. The SCR is today's own funds less the "
            "quantile once discounted by a year."
        ],
        cautions=valuation_cautions(study),
    )


def orsa_view(study: Study) -> View:
    found = life_orsa(study)
    breach, (low, median, high) = found.breach_probability, found.coverage_range
    headlines = [
        gain("life_coverage.today", "Coverage today", median[0], "%", decimals=0),
        gain("life_coverage.median", "Median at the end", median[-1], "%", decimals=0),
        gain("life_coverage.low", "5% quantile at the end", low[-1], "%", decimals=0),
        cost("life_breach", "Chance of a breach", breach[-1], "%", error=found.breach_error),
    ]
    columns = {
        "Year": numbers(range(len(breach)), "count"),
        "Mean own funds": numbers(found.own_funds.mean(axis=0), "€m"),
        "Mean SCR": numbers(found.scr.mean(axis=0), "€m"),
    } | {"5% quantile": low, "Median": median, "95% quantile": high, "Breached by then": breach}
    where = f"{percent(breach[-1])} of" if breach[-1] else "none of the"
    return View(
        f"By year {len(breach) - 1} coverage has fallen below 100% on {where} paths. Its median is "
        f"then {percent(median[-1], 0)}.",
        headlines,
        [Chart("life-orsa", partial(coverage_chart, found))],
        [Table.of_columns("Coverage year by year", columns, "%", key="life-coverage")],
        [
            "A closed book that keeps its results. The best estimate and every shock are valued "
            "again on each path, by least squares. Only markets are random."
        ],
        valuation_cautions(study),
    )


def hedge_view(study: Study) -> View:
    found = hedge_cost(study)
    if not found.accounts:
        return View("There is no floor to hedge: no model point holds units that one would cover.")
    fees, worst = estimates.mean(found.transaction_costs), found.worst(found.extra_cost)
    title = "Cost of the hedge beyond the Black-Scholes price"
    x_title = "Hedging error and transaction costs"
    unit: Unit = "€m" if found.price >= 1e6 else "€"
    chart = partial(histogram, found.extra_cost, title=title, x_title=x_title, unit=unit)
    verb = "would cost" if study.life.product.floor == "none" else "costs"
    return View(
        f"A floor on {study.life.hedge.years} years of deaths {verb} {money(found.price)}. Hedging "
        f"it adds {money(float(found.extra_cost.mean()))} on average, and {money(worst)} one time "
        "in 200.",
        [
            cost("life_floor_price", "Black-Scholes price", found.price),
            cost("life_hedge_fees", "Transaction costs", fees),
            cost("life_hedging_error", "Hedging error, s.d.", found.hedging_error.std()),
            cost("life_worst_hedged", "1 in 200, hedged", worst),
            cost("life_worst_unhedged", "1 in 200, unhedged", found.worst(found.unhedged)),
        ],
        [Chart("life-hedge", chart)],
        notes=[
            f"Today's floors on {money(found.accounts)} of units, in the hedge's own Black-Scholes "
            "market, with no ratchet and no future premium or switch into units."
        ],
        cautions=life_cautions(study),
    )
