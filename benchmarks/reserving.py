"""The bootstrap and Mack's errors beside chainladder's, and the table reader beside pandas."""

import io
import warnings
from pathlib import Path

import chainladder as cl
import numpy as np
import pandas as pd

from alm_engine.claims.reserving.bootstrap import bootstrap_reserves
from alm_engine.claims.reserving.estimate import estimate_reserves
from alm_engine.claims.reserving.section import Reserving
from alm_engine.compute.cache import no_cache
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.table import Column
from alm_engine.readers.triangles.reader import read_triangle
from benchmarks.harness import Row, timed

SAMPLES = 10_000
ROWS = 1_000_000


def run() -> list[Row]:
    path = Path(cl.__file__).parent / "utils" / "data" / "genins.csv"
    reserving = Reserving(triangle=read_triangle(UserFile.open(path)))
    with warnings.catch_warnings(action="ignore"), no_cache():
        triangle = cl.load_sample("genins")
        return [_bootstrap(reserving, triangle), _mack(reserving, triangle), _reader()]


def _bootstrap(reserving, triangle) -> Row:
    def theirs():
        samples = cl.BootstrapODPSample(SAMPLES, random_state=0).fit_transform(triangle)
        return np.nansum(cl.Chainladder().fit(samples).ibnr_.values, axis=(1, 2, 3))

    ours, seconds = timed(lambda: bootstrap_reserves(reserving, SAMPLES), 5)
    peer, their_seconds = timed(theirs, 2)
    np.testing.assert_allclose(ours.mean(), peer.mean(), rtol=0.01)
    np.testing.assert_allclose(ours.std(), peer.std(), rtol=0.05)
    note = f"standard deviation {ours.std():,.0f} against {peer.std():,.0f}"
    return Row(
        f"Bootstrap of a 10 × 10 triangle, {SAMPLES:,} samples",
        seconds,
        "chainladder",
        their_seconds,
        note,
    )


def _mack(reserving, triangle) -> Row:
    def theirs():
        developed = cl.Development(sigma_interpolation="mack").fit_transform(triangle)
        return cl.MackChainladder().fit(developed).total_mack_std_err_.values.item()

    ours, seconds = timed(lambda: estimate_reserves(reserving).mack.total)
    peer, their_seconds = timed(theirs)
    np.testing.assert_allclose(ours, peer, rtol=1e-9)
    return Row("Chain ladder with Mack's error", seconds, "chainladder", their_seconds)


def _reader() -> Row:
    amounts = np.random.default_rng(0).lognormal(7, 1.2, ROWS).round(2)
    lines = (
        f"S{number};{amount}\n".replace(".", ",") for number, amount in enumerate(amounts.tolist())
    )
    content = ("Sinistre;Montant\n" + "".join(lines)).encode()
    column = Column("amount", "Amount", "montant")
    ours, seconds = timed(
        lambda: UserFile(content, "claims").table(column).require(column).amounts()
    )
    peer, their_seconds = timed(lambda: pd.read_csv(io.BytesIO(content), sep=";", decimal=","))
    np.testing.assert_array_equal(ours, amounts)
    np.testing.assert_allclose(peer["Montant"], amounts)
    note = "pandas is told the separator and the decimal mark, and checks nothing"
    return Row(f"Read {ROWS:,} rows of CSV", seconds, "pandas", their_seconds, note)


if __name__ == "__main__":
    for row in run():
        print(row)
