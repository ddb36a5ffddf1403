"""The figures and JSON keys that stored studies gave when they were released.

A call is recorded once, by the release that introduces it: `python -m tests.compatibility.figures`
adds the calls that `figures.json` lacks and leaves the others as they are.
"""

import json
from pathlib import Path

from tests.commands.alm import alm

FOLDER = Path(__file__).parent
PINNED = FOLDER / "figures.json"
_FUND, _LIFE = "--scenarios 32 --step 0.25", "--scenarios 16 --set life.horizon=12"
_NESTED = "--set life.nested.outer=200 --set life.nested.inner=16 --set life.nested.orsa_paths=200"
_GRID = "--set portfolio.step=0.04 --set portfolio.draws=256 --set simulation.scenarios=32"
CALLS = (
    f"frontier study-format-1.toml {_FUND}",
    f"frontier typed-format-1.toml {_FUND}"
    " --set fund.payout.pay_above=2 --set fund.margin.multiple=2",
    f"frontier bonds-format-1.toml {_FUND}",
    f"frontier shifted-format-1.toml {_FUND}",
    f"frontier motor-solvency2 {_FUND}",
    f"frontier motor-runoff {_FUND} --set frontier.risk_measure=tvar",
    "plan study-format-1.toml --accounts --stresses --compare-rules --reverse equity"
    " --scenarios 32",
    "plan typed-format-1.toml --set market.curve.shift=0.01 --set plan.target_coverage=2.1",
    "plan bonds-format-1.toml --accounts --stresses --scenarios 32",
    "plan bonds-format-1.toml --set market.curve.shift=-0.01 --rules 2027",
    "plan shifted-format-1.toml",
    "plan three-lines",
    "plan savings",
    "capital study-format-1.toml --by sub_module --year 2",
    "capital bonds-format-1.toml --by line_and_class",
    "capital three-lines --optimise",
    "capital typed-format-1.toml --by life_fund --set simulation.scenarios=16"
    " --set life.horizon=12",
    "capital --module market=1359 --module non_life=4213 --module default=200",
    f"life study-format-1.toml {_LIFE} --one-year --orsa --hedge {_NESTED}",
    f"life savings {_LIFE} --rules 2027",
    f"life pension {_LIFE}",
    f"life shifted-format-1.toml {_LIFE}",
    f"portfolio typed-format-1.toml {_GRID} --project non_life",
    f"portfolio bonds-format-1.toml {_GRID} --set portfolio.scr_cap=0.09",
    f"portfolio seven-classes {_GRID} --project life",
    "scenarios typed-format-1.toml --scenarios 256 --years 2 --risk-neutral",
    f"frontier study-format-2.toml {_FUND}",
    "capital study-format-2.toml --by asset_class",
)
# Timings and rounding errors are no results, and the named allocations stand for the grid.
_UNPINNED = ("seconds", "max_balance_error", "balance_error", "allocations")


def leaves(value, path=""):
    """Every number and flag by its path; any other value is pinned only as being there."""
    if isinstance(value, dict | list):
        items = value.items() if isinstance(value, dict) else enumerate(value)
        for key, item in items:
            if key not in _UNPINNED:
                yield from leaves(item, f"{path}/{key}")
    else:
        yield path, float(f"{value:.7g}") if isinstance(value, int | float) else None


def figures(call):
    words = [FOLDER / word if word.endswith(".toml") else word for word in call.split()]
    return dict(leaves(alm(*words, "--json").json))


def pinned():
    return json.loads(PINNED.read_text(encoding="utf-8"))


if __name__ == "__main__":
    known = pinned() if PINNED.exists() else {}
    known |= {call: figures(call) for call in CALLS if call not in known}
    rows = (f"{json.dumps(call)}: {json.dumps(found)}" for call, found in known.items())
    PINNED.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")
