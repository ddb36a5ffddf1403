"""Claims: the yearly total, the FFT aggregate, and a million-row listing."""

from functools import partial

import numpy as np

from alm_engine.claims.aggregate import aggregate_claims
from alm_engine.claims.fitting.frequency import fit_frequency
from alm_engine.claims.fitting.severity import SeverityAnalysis, fit_severity
from alm_engine.claims.line import Line
from alm_engine.claims.section import Liabilities
from alm_engine.claims.severity import Severity
from alm_engine.claims.simulate import simulate_lines
from alm_engine.claims.yearly_total import ClaimDraws, yearly_totals
from alm_engine.compute.streams import BLOCK_SIZE, Block
from alm_engine.market.generator import generate
from alm_engine.market.scenarios import Grid
from alm_engine.market.section import Market
from alm_engine.readers.claims import read_claims
from alm_engine.readers.table.file import UserFile
from alm_engine.study.file import load_study
from benchmarks.harness import Row, timed

DEMO = load_study("demo").liabilities

MU, SIGMA = 9.0, 1.2
COST = Severity(mean=np.exp(MU + SIGMA**2 / 2), variation=np.sqrt(np.expm1(SIGMA**2)))


def run() -> list[Row]:
    return [_yearly_totals(), _block(), _aggregate(), _listing()]


def _yearly_totals() -> Row:
    line = Line(policies=1e6, frequency=0.05, severity=COST, systematic_volatility=0.05)
    stream, shape = np.random.default_rng(1), (15, BLOCK_SIZE)

    def ours() -> np.ndarray:
        draws = ClaimDraws.of(stream, np.zeros(shape))
        return yearly_totals(line, np.full(shape, line.claim_count), draws)[0]

    def every_claim() -> np.ndarray:
        counts = stream.poisson(line.claim_count * stream.gamma(400, 1 / 400, shape))
        return np.array([stream.lognormal(MU, SIGMA, count).sum() for count in counts.flat])

    (fast, seconds), (slow, theirs) = timed(ours), timed(every_claim, 1)
    assert abs(fast.mean() / slow.mean() - 1) < 0.007 and abs(fast.std() / slow.std() - 1) < 0.1
    return Row(
        "Claims of a million policies, 128 scenarios × 15 years",
        seconds,
        "drawing every claim",
        theirs,
    )


def _block() -> Row:
    block = Block(1, 0, BLOCK_SIZE)
    scenarios = generate(Market(), Grid(15, 2, 1), block)
    larger = Liabilities(
        lines=tuple(line.changed(policies=line.policies * 1000) for line in DEMO.lines)
    )
    seconds, theirs = (
        timed(partial(simulate_lines, book, scenarios, block), 20)[1] for book in (DEMO, larger)
    )
    return Row(
        "Accounts of three lines, 128 scenarios × 15 years",
        seconds,
        "1,000 times the policies",
        theirs,
    )


def _aggregate() -> Row:
    from gemact import lossmodel

    def gemact() -> float:
        model = lossmodel.LossModel(
            frequency=lossmodel.Frequency(dist="nbinom", par={"n": 100, "p": 1 / 3}),
            severity=lossmodel.Severity(
                dist="lognormal", par={"shape": SIGMA, "scale": np.exp(MU)}
            ),
            aggr_loss_dist_method="fft",
            sev_discr_method="localmoments",
            sev_discr_step=100,
            n_sev_discr_nodes=2**17,
            n_aggr_dist_nodes=2**17,
        )
        return float(model.ppf(0.995))

    ours, seconds = timed(lambda: float(aggregate_claims(COST, 200, 0.01).quantile(0.995)))
    peer, theirs = timed(gemact)
    assert abs(ours / peer - 1) < 5e-4
    note = f"{ours:,.0f} against {peer:,.0f}"
    return Row("99.5% quantile of a compound distribution by FFT", seconds, "GEMAct", theirs, note)


def _listing() -> Row:
    stream, rows = np.random.default_rng(2), 1_000_000
    costs = stream.lognormal(MU, SIGMA, rows).round(2)
    days = (np.datetime64("2016-01-01") + stream.integers(0, 3653, rows)).astype(str)
    lines = (
        f"S{number};{day};{cost}"
        for number, (day, cost) in enumerate(zip(days, costs.tolist(), strict=True))
    )
    content = "\n".join(["Dossier;Date de survenance;Coût", *lines]).replace(".", ",").encode()

    def load_and_fit() -> SeverityAnalysis:
        data = read_claims(UserFile(content, "listing.csv", {}))
        assert data.costs is not None and data.counts is not None
        assert fit_frequency(data.counts).claims == rows
        return fit_severity(data.costs)

    analysis, seconds = timed(load_and_fit, 2)
    assert abs(analysis.fit("lognormal").parameters["sigma"] - np.log(costs).std()) < 1e-9
    return Row("Load a million-row claims listing and fit every law", seconds)


if __name__ == "__main__":
    for row in run():
        print(row)
