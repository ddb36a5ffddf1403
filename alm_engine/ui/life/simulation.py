"""Own funds in one year, and the coverage ratio over the years after."""

import numpy as np

from alm_engine.api.life import life_orsa, one_year_scr
from alm_engine.life.one_year import FITTING_PATHS
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.life.shared import Sidebar
from alm_engine.units import money, percent
from alm_engine.views.charts.life import coverage_chart, one_year_chart, proxy_chart


def show_one_year(sidebar: Sidebar) -> None:
    with sidebar:
        ui.field("life.nested.outer")
        ui.field("life.nested.inner")
    found = one_year_scr(ui.study())
    ui.answer(
        f"One year in 200, markets take **{money(found.scr(found.nested)[0])}** from own funds. "
        f"The standard formula charges {money(found.standard_formula)} for the same risks."
    )
    ui.headlines(_one_year_headlines)
    ui.chart(lambda s: one_year_chart(one_year_scr(s)), key="life-one-year")
    ui.note(
        f"{len(found.nested):,} real-world years, each followed by {found.inner} risk-neutral "
        f"paths (nested) or by {FITTING_PATHS} and a regression (least squares). Market risk only, "
        "before tax. The year's expected profit lowers the loss; the standard formula counts none. "
        "The SCR is today's own funds less the quantile once discounted by a year."
    )
    ui.chart(proxy_chart(found), key="life-proxy")


def _one_year_headlines(study: Study) -> list[ui.Headline]:
    found = one_year_scr(study)
    (nested, error), (fitted, fitted_error) = map(found.scr, (found.nested, found.least_squares))
    return [
        ui.Headline("Nested SCR", nested, "€m", error=error, better="lower"),
        ui.Headline("Least-squares SCR", fitted, "€m", error=fitted_error, better="lower"),
        ui.Headline(
            "Typical gap on a path",
            found.proxy_error,
            "€m",
            help="Root mean square gap between their own funds, path by path.",
        ),
        ui.Headline(
            "Standard formula",
            found.standard_formula,
            "€m",
            better="lower",
            help="The market module, net of profit sharing.",
        ),
    ]


def show_orsa(sidebar: Sidebar) -> None:
    with sidebar:
        ui.slider("life.nested.orsa_years", 1, 10, 1, "ORSA horizon")
        ui.field("life.nested.orsa_paths")
    found = life_orsa(ui.study())
    coverage, breach = found.coverage, found.breach_probability
    low, median, high = np.quantile(coverage, (0.05, 0.5, 0.95), axis=0)
    where = f"**{percent(breach[-1])}** of" if breach[-1] else "**none** of the"
    ui.answer(
        f"By year {len(breach) - 1} coverage has fallen below 100% on {where} "
        f"paths. Its median is then **{percent(median[-1], 0)}**."
    )
    ui.headlines(_orsa_headlines)
    ui.chart(lambda s: coverage_chart(life_orsa(s)), key="life-orsa")
    rates = {"5% quantile": low, "Median": median, "95% quantile": high, "Breached by then": breach}
    amounts = {"Mean own funds": found.own_funds.mean(axis=0), "Mean SCR": found.scr.mean(axis=0)}
    ui.table(
        {"Year": range(len(breach))} | amounts | rates,
        units={name: "€m" if name in amounts else "%" for name in amounts | rates},
    )
    ui.note(
        "A closed book that keeps its results. The best estimate and every shock are valued again "
        "on each path, by least squares. Only markets are random."
    )


def _orsa_headlines(study: Study) -> list[ui.Headline]:
    found = life_orsa(study)
    last, breach = found.coverage[:, -1], float(found.breach_probability[-1])
    ratios = {
        "Coverage today": found.coverage[0, 0],
        "Median at the end": np.median(last),
        "5% quantile at the end": np.quantile(last, 0.05),
    }
    return [
        *(ui.Headline(n, float(x), "%", decimals=0, better="higher") for n, x in ratios.items()),
        ui.Headline("Chance of a breach", breach, "%", error=found.breach_error, better="lower"),
    ]
