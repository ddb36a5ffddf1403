"""The parts that a report may have, and which of them a study is about."""

from typing import Literal

from alm_engine.study.document import Study, defaults

Part = Literal["non_life", "life", "allocation"]
PARTS: dict[Part, str] = {
    "non_life": "Non-life company",
    "life": "Life savings and pensions",
    "allocation": "Asset-only allocation",
}


def usual_parts(study: Study, baseline: Study | None = None) -> tuple[Part, ...]:
    """The parts for which the study brings its own data; with none, the non-life company.

    What a study of format 1 inherits from the demo must not go out under its name unasked. A
    what-if touches every part, so its baseline decides.
    """
    ours = baseline or study
    silent = defaults(ours.origin.format)
    own = {
        "non_life": ours.has_non_life
        and (ours.liabilities, ours.company) != (silent.liabilities, silent.company),
        "life": (ours.life.savings, ours.life.annuities)
        != (silent.life.savings, silent.life.annuities),
        "allocation": ours.portfolio.source != silent.portfolio.source,
    }
    return tuple(part for part in PARTS if own[part]) or ("non_life",)


def possible_parts(study: Study) -> dict[Part, str]:
    lacking = {"non_life": not study.has_non_life, "life": not study.has_life}
    return {part: label for part, label in PARTS.items() if not lacking.get(part)}
