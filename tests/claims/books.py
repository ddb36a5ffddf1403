"""Lines and bare scenarios for the claims tests."""

from dataclasses import fields
from types import SimpleNamespace

import numpy as np

from alm_engine.claims.flows import LiabilityFlows
from alm_engine.claims.line import Line
from alm_engine.claims.line_parts import Reinsurance
from alm_engine.claims.section import Liabilities
from alm_engine.claims.severity import Severity
from alm_engine.claims.simulate import simulate_lines
from alm_engine.compute.streams import Simulation, blocks
from alm_engine.market.scenarios import Grid


def prices_only(block, years, inflation=0.02, volatility=0.0, steps_per_year=2):
    """The part of a scenario set that the lines read, with independent yearly CPI rates."""
    rates = inflation + volatility * block.stream("test cpi").standard_normal((years, 128)).T
    steps = np.repeat((1 + rates[: block.size]) ** (1 / steps_per_year), steps_per_year, axis=1)
    return SimpleNamespace(
        grid=Grid(years, steps_per_year, 40),
        cpi=np.hstack([np.ones((block.size, 1)), steps.cumprod(axis=1)]),
        expected_inflation=inflation,
        inflation_volatility=volatility,
    )


def simulated(liabilities, scenarios=128, years=5, **market):
    parts = [
        simulate_lines(liabilities, prices_only(block, years, **market), block)
        for block in blocks(Simulation(scenarios=scenarios))
    ]
    names = [field.name for field in fields(LiabilityFlows)]
    return LiabilityFlows(*(np.hstack([getattr(part, name) for part in parts]) for name in names))


def alone(**values):
    return Liabilities(lines=(Line(**values),))


def gondran_lagresle():
    """The company of Gondran and Lagresle, §4.2.1, in €k."""
    common = Line(
        growth=(0.1,),
        past_years=5,
        claims_basis="written",
        expense_ratio=0.08,
        claims_handling=0.06,
        prudence=0.1,
        severity=Severity(mean=2),
        reinsurance=Reinsurance(quota_share=0.3, commission=0.2),
    )
    lines = [
        ("Motor", 0.6, 3, (0.9, 0.09, 0.01)),
        ("Fire", 0.5, 7, (0.9, 0.07, 0.03)),
        ("Liability", 0.75, 4, (0.5, 0.25, 0.1, 0.05, 0.05, 0.03, 0.02)),
    ]
    return Liabilities(
        lines=tuple(
            common.changed(name=name, unearned_share=months / 12, pattern=pattern)
            .with_loss_ratio(ratio)
            .with_premium(5000)
            for name, ratio, months, pattern in lines
        )
    )
