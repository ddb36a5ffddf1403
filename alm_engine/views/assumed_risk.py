"""What the simulation makes of lines whose author gave their size but not their risk."""

from alm_engine.claims.line import Line
from alm_engine.claims.yearly_total import claims_volatility
from alm_engine.study.assumed import assumed
from alm_engine.study.document import Study
from alm_engine.units import listed, percent

_SPREAD = ("systematic_volatility", "severity.variation")
_LEFT_OUT = {
    "reserve_volatility": "No reserve volatility is given for {}, so the simulation takes unpaid "
    "claims as certain and understates risk.",
    "inflation.beta": "No claims inflation is given for {}, so claims do not follow prices.",
}


def assumed_risk(study: Study, row: int | None = None) -> list[str]:
    """For every line, or for the yearly claims of the line at `row`."""
    keys = set(assumed(study) if study.origin.format > 1 else ())

    def silent_on(*names: str) -> list[Line]:
        return [
            line
            for n, line in enumerate(study.liabilities.lines)
            if row in (None, n) and keys & {f"liabilities.lines.{n}.{name}" for name in names}
        ]

    cautions = []
    if lines := [line for line in silent_on(*_SPREAD) if line.claim_count]:
        spreads = listed([f"{percent(claims_volatility(x))} on {x.name}" for x in lines])
        cautions.append(
            f"A year's claims are taken to vary by {spreads}. This rests on defaults for the "
            "cost of a claim or the systematic volatility, not on the company's experience."
        )
    for name, words in _LEFT_OUT.items():
        if row is None and (lines := silent_on(name)):
            cautions.append(words.format(listed([line.name for line in lines])))
    return cautions
