"""Real-world medians and low quantiles against their targets, and calibration to them."""

from dataclasses import dataclass
from functools import partial, reduce

import numpy as np

from alm_engine.arrays import Bools, Floats, Ints
from alm_engine.compute.cache import cached
from alm_engine.compute.estimates import lower_tail
from alm_engine.compute.execution import map_blocks, report
from alm_engine.compute.streams import Block, Simulation, blocks
from alm_engine.errors import InputError
from alm_engine.market.generator import generate, horizon_within
from alm_engine.market.scenarios import RATINGS, Grid
from alm_engine.market.section import Market, Targets, changed

QUANTITIES = ("equity", "property", "short_rate", "long_rate", "spread")
QUANTITY_LABELS = tuple(str(Targets.model_fields[name].title) for name in QUANTITIES)
_CALIBRATION_BLOCK = Block(seed=0, number=0, size=4096)
# Gaps are weighed in these units, about what an analyst would call close.
_CLOSE = np.array([0.005, 0.005, 0.001, 0.001, 0.0005])
_RATE_KEYS = {
    "black_karasinski": ("volatility", "level_volatility", "reversion", "level_reversion"),
    "hull_white": ("volatility", "reversion"),
    "vasicek": ("volatility", "reversion"),
    "cir": ("volatility", "reversion"),
    "nelson_siegel": ("level", "slope", "level_volatility", "slope_volatility"),
}


@dataclass(frozen=True)
class Achieved:
    """Arrays are (quantity, median or low quantile), in the order of `QUANTITIES`."""

    horizon: int
    targets: Floats
    values: Floats
    errors: Floats

    def missed(self) -> Bools:
        return self._gaps() > 1

    def furthest(self) -> tuple[int, int]:
        return divmod(int(self._gaps().argmax()), 2)

    def _gaps(self) -> Floats:
        return np.abs(self.values - self.targets) / (_CLOSE[:, None] + 2 * self.errors)


@cached
def achieved(market: Market, simulation: Simulation) -> Achieved:
    horizon = horizon_within(market, market.targets.horizon, "real_world")
    parts = list(map_blocks(partial(_samples, market, horizon), blocks(simulation), "Targets"))
    groups = np.concatenate([part[1] for part in parts])
    estimates = []
    for quantity in range(len(QUANTITIES)):
        samples = np.concatenate([part[0][quantity] for part in parts])
        labels = np.repeat(groups, samples.shape[1])
        levels = (0.5, market.targets.probability)
        estimates.append([lower_tail(samples.ravel(), level, labels)[0] for level in levels])
    values, errors = np.moveaxis(np.array(estimates), -1, 0)
    return Achieved(horizon, _targets(market), values, errors)


@cached
def calibrate_to_targets(market: Market) -> dict[str, float]:
    """The Study keys to change. Rates come first, since returns are earned over cash.

    A model with fewer parameters than targets ends at the least-squares compromise.
    """
    if market.imported.drives("real_world"):
        raise InputError("Imported scenarios cannot be calibrated. Remove them first.")
    model = market.rates.model.removesuffix("_plus_plus")
    rate_keys = [f"rates.{model}.{key}" for key in _RATE_KEYS[model]]
    if model != "nelson_siegel":
        rate_keys.append("rates.term_premium")
    spread = "credit.a.spread" if market.credit.model == "spread" else "credit.a.intensity"
    stages = (
        (rate_keys, ("short_rate", "long_rate")),
        (["equity.risk_premium", "equity.volatility"], ("equity",)),
        (["property.risk_premium", "property.volatility"], ("property",)),
        ([f"{spread}.long_run", f"{spread}.volatility"], ("spread",)),
    )
    changes: dict[str, float] = {}
    for done, (keys, quantities) in enumerate(stages):
        # The exact default intensities are slow, and matter to the last stage only.
        quick = {} if "spread" in quantities else {"credit.model": "spread"}
        start = changed(market, {**changes, **quick, "sampling": "antithetic"})
        changes |= _solved(start, keys, quantities, done / len(stages))
    return {f"market.{key}": value for key, value in changes.items()}


def _solved(
    market: Market, keys: list[str], quantities: tuple[str, ...], progress: float
) -> dict[str, float]:
    from scipy.optimize import least_squares  # SciPy is slow to import.

    rows = [QUANTITIES.index(name) for name in quantities]
    fields = [(reduce(getattr, key.split(".")[:-1], market), key.split(".")[-1]) for key in keys]
    start = np.array([getattr(section, name) for section, name in fields])
    low, high = np.array([(s.display(name).low, s.display(name).high) for s, name in fields]).T
    scale = np.maximum(np.abs(start), (high - low) / 50)

    def gaps(moves: Floats) -> Floats:
        values = np.clip(start + (moves - 1) * scale, low, high)
        trial = changed(market, dict(zip(keys, values.tolist(), strict=True)))
        samples, _ = _samples(trial, market.targets.horizon, _CALIBRATION_BLOCK)
        found = [np.quantile(samples[row], (0.5, market.targets.probability)) for row in rows]
        misses = (found - _targets(market)[rows]) / _CLOSE[rows, None]
        # Among equally good answers, prefer the one nearest today's parameters.
        return np.append(misses, 0.05 * (moves - 1))

    def guarded(moves: Floats) -> Floats:
        report("Calibrating to the targets", progress)
        try:
            return gaps(moves)
        except ValueError:  # The trial breaks a rule of the model: turn back.
            return np.full(len(opening), 10 * np.abs(opening).max() + 1e3)

    opening = gaps(np.ones(len(keys)))
    limits = (1 + (low - start) / scale - 1e-9, 1 + (high - start) / scale + 1e-9)
    found = least_squares(
        guarded,
        np.ones(len(keys)),
        bounds=limits,
        diff_step=0.01,
        ftol=1e-2,
        xtol=1e-3,
        max_nfev=25,
    )
    values = np.clip(np.round(start + (found.x - 1) * scale, 5), low, high)
    return dict(zip(keys, values.tolist(), strict=True))


def _targets(market: Market) -> Floats:
    targets = [getattr(market.targets, name) for name in QUANTITIES]
    return np.array([(target.median, target.low) for target in targets])


def _samples(market: Market, horizon: int, block: Block) -> tuple[list[Floats], Ints]:
    """(scenario, observation) for each quantity, and the scenarios' groups."""
    paths = generate(market, Grid(horizon, 1, 10), block)
    samples = [index[:, 1:] / index[:, :-1] - 1 for index in (paths.equity, paths.property)]
    samples += [paths.discount[:, -1:, years] ** (-1 / years) - 1 for years in (1, 10)]
    return [*samples, paths.spread[:, -1:, RATINGS.index("A")].copy()], paths.groups
