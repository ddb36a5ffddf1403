"""The parts that a report may have, and which of them a study is about."""

from typing import Literal

from alm_engine.study.document import Study

Part = Literal["non_life", "life", "allocation"]
PARTS: dict[Part, str] = {
    "non_life": "Non-life company",
    "life": "Life savings and pensions",
    "allocation": "Asset-only allocation",
}


def usual_parts(study: Study, baseline: Study | None = None) -> tuple[Part, ...]:
    """The parts for which the study brings its own data; with none, the non-life company.

    Every study holds all three, filled with the demo's figures where it is silent, and those must
    not go out under its name unasked. A what-if touches every part, so its baseline decides.
    """
    ours, demo = baseline or study, Study()
    own = {
        "non_life": (ours.liabilities, ours.company) != (demo.liabilities, demo.company),
        "life": (ours.life.savings, ours.life.annuities)
        != (demo.life.savings, demo.life.annuities),
        "allocation": ours.portfolio.source != demo.portfolio.source,
    }
    return tuple(part for part in PARTS if own[part]) or ("non_life",)
