"""A history drawn from the generator itself, on which a fit should find the study's parameters."""

import numpy as np

from alm_engine.compute.cache import cached
from alm_engine.compute.streams import Block
from alm_engine.market.calibration.fit import RISKY_MODELS
from alm_engine.market.calibration.history import History, Kind
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import RATINGS, Grid
from alm_engine.market.section import Market, changed

# Dates near the years 1 and 9999 are valid in a study, but leave no room for a history.
_CALENDAR = np.datetime64("1000-01"), np.datetime64("9000-01")
_MATURITIES = (1, 2, 3, 5, 7, 10)


@cached
def simulated_history(market: Market, model: str, target: str, years: int, seed: int) -> History:
    """Monthly values, dated so as to end at the last month end up to the valuation date.

    `target` is the asset or the rating, where the model has one.
    """
    # Other factors need some rate model, and Hull-White is the quickest to build.
    rates = "hull_white" if model in (*RISKY_MODELS, "inflation", "spread") else model
    changes: dict[str, object] = {"rates.model": rates, "inflation.model": "mean_reverting"}
    changes |= {"credit.model": "spread", "credit.maturity": 1, "imported": {}}
    if model in RISKY_MODELS:
        changes[f"{target}.model"] = model
    grid = Grid(years, 12, _MATURITIES[-1] if model == "nelson_siegel" else 1)
    paths = generate(changed(market, changes), grid, Block(seed, 0, 1))
    kind: Kind = "rate"
    if model in RISKY_MODELS:
        series, kind = {target.capitalize(): getattr(paths, target)[0]}, "total_return"
    elif model == "inflation":
        series, kind = {"CPI": paths.cpi[0]}, "price"
    elif model == "spread":
        series = {f"Spread {target}": paths.spread[0, :, RATINGS.index(target)]}
    elif model == "nelson_siegel":
        series = {f"{n}Y": -np.log(paths.discount[0, :, 12 * n]) / n for n in _MATURITIES}
    else:
        series = {"Short rate": -12 * np.log(paths.discount[0, :, 1])}
    next_month = np.clip((np.datetime64(market.valuation_date) + 1).astype("M8[M]"), *_CALENDAR)
    month_ends = (next_month + np.arange(-grid.steps, 1)).astype("datetime64[D]") - 1
    return History(tuple(series), month_ends, np.column_stack(list(series.values())), kind, "month")
