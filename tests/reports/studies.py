"""Small studies and their reports, shared by the tests of every format."""

from functools import cache

from alm_engine.reports.content import build_report
from alm_engine.reports.parts import PARTS
from alm_engine.study.file import example

QUICK = {"simulation.scenarios": 64, "frontier.step": 0.25, "fund.horizon": 5}
LINES = ("=1+1", "</script><script>window.ran=1</script>", "**x** <b>y</b> %{x} $a$")
TITLE = '</title></script><img src=x onerror="window.ran=1"> =1+1 **x** id=alm-study x'
STRESSES = ("{=1+1}", "<r><t>&</r>", "http://example.invalid/x", "bell\x07")


@cache
def quick():
    return example("demo").with_values(QUICK)


@cache
def hostile():
    """Every name in it would be run, or restyled, by a careless writer."""
    return quick().with_values(
        {"name": TITLE, "notes": "<!-- <script>\n=SUM(A1)\u2028é€", "market.curve.name": "@A1"}
        | {f"liabilities.lines.{n}.name": name for n, name in enumerate(LINES)}
        | {f"plan.stresses.{n}.name": name for n, name in enumerate(STRESSES)}
    )


@cache
def hostile_report():
    """Against a baseline in which the line called =1+1 is smaller."""
    study = hostile()
    policies = study.value("liabilities.lines.0.policies")
    baseline = study.with_values({"liabilities.lines.0.policies": policies // 2})
    return build_report(study, ["non_life"], baseline)


@cache
def full_report():
    small = {"life.horizon": 10, "portfolio.step": 0.05, "portfolio.measure": "volatility"}
    return build_report(quick().with_values(small), PARTS)
