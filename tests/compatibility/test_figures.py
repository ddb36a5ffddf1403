"""Stored studies keep their results, and optional flags their JSON keys."""

import pytest

from tests.compatibility.figures import CALLS, figures, pinned

# Released figures that were wrong, and their right values.
CORRECTED = {
    # The cap on the market SCR read Macaulay duration, where Article 176 takes the modified one.
    "--set portfolio.scr_cap=0.09": {"/searched": 127},
    # Rounding decided which of the paths tied at the target coverage lay above the median.
    "--reverse equity --scenarios 32": {"/simulation/coverage/0.5/error/0": 0.0151269},
}


@pytest.mark.parametrize("call", CALLS)
def test_a_released_figure_stays_within_a_thousandth(call):
    then, now = pinned()[call], figures(call)
    for ending, right in CORRECTED.items():
        then |= right if call.endswith(ending) else {}
    assert then.keys() - now.keys() == set()
    # An amount that is nil but for rounding has no relative size.
    dust = 1e-12 * max(abs(value) for value in then.values() if value is not None)
    moved = {
        path: (value, now[path])
        for path, value in then.items()
        if value is not None
        and now[path] != pytest.approx(value, rel=1e-3, abs=dust if abs(value) < dust else 0)
    }
    assert moved == {}
