"""Cautions about the study itself, which go with every result that they bear on."""

from alm_engine.claims.line import Line
from alm_engine.claims.yearly_total import claims_volatility
from alm_engine.market.scenarios import MEASURE_LABELS, Measure
from alm_engine.solvency.section import Solvency
from alm_engine.study.assumed import assumed, inherited
from alm_engine.study.document import Study
from alm_engine.study.fields import describe, in_words
from alm_engine.units import listed, lower_first, money, percent

# Facts about a company for which a default stands in. Model choices are not among them.
_COMPANY_FACTS = (
    "market.curve.rates",
    "company.tax_rate",
    "company.bond_duration",
    "solvency.counterparties.bank_balances",
    "solvency.counterparties.receivables",
    "life.accounts.book_yield",
    "life.product.profit_share",
    "life.product.policy_expense",
    "life.product.euro_commission",
)
_LINE_FACTS = {
    "pattern": "payment pattern",
    "expense_ratio": "expense ratio",
    "segment": "segment",
    "unearned_share": "unearned share",
}
_SPREAD = ("systematic_volatility", "severity.variation")
_LEFT_OUT = {
    "reserve_volatility": "No reserve volatility is given for {}, so the simulation takes unpaid "
    "claims as certain and understates risk.",
    "inflation.beta": "No claims inflation is given for {}, so claims do not follow prices.",
}


def non_life_cautions(study: Study, *, simulated: bool = False) -> list[str]:
    """For any result of the non-life company that rests on its SCR."""
    read = ("liabilities", "company", "solvency")
    risk = assumed_risk(study) if simulated else []
    return [*origin_cautions(study, *read), *risk, catastrophe_note(study.solvency)]


def life_cautions(study: Study) -> list[str]:
    return origin_cautions(study, "life", "company.tax_rate")


def market_cautions(study: Study, measure: Measure = "real_world") -> list[str]:
    """For any result of the scenarios alone."""
    imported = study.market.imported
    source = (
        f"{MEASURE_LABELS[measure]} scenarios come from the imported set {imported.name}, not "
        "from the study's curve and models."
    )
    return [source] * imported.drives(measure) + origin_cautions(study)


def origin_cautions(study: Study, *read: str) -> list[str]:
    """What the study's author never gave, in the market and under the keys that a result `read`."""
    prefixes = tuple(f"{key}." for key in ("market", *read))
    if study.origin.format == 1:
        keys = [key for key in inherited(study) if f"{key}.".startswith(prefixes)]
        taken = "Inherited from the demo company, as format 1 does for what a study leaves out"
        stated = listed([_stated(study, key) for key in _grouped(keys)])
        return [f"{taken}: {stated}."] if keys else []
    keys = [key for key in assumed(study) if f"{key}.".startswith(prefixes)]
    facts = [_fact(study, key) for key in _COMPANY_FACTS if key in keys]
    for name, words in _LINE_FACTS.items():
        lines = enumerate(study.liabilities.names)
        if names := [line for n, line in lines if f"liabilities.lines.{n}.{name}" in keys]:
            facts.append(f"the {words} of {listed(names)}")
    return [f"Not given, and so assumed: {'; '.join(facts)}."] if facts else []


def _grouped(keys: list[str]) -> list[str]:
    """A whole business goes by its name."""
    whole = {"life.savings", "life.annuities", "life.assets.bonds"} <= set(keys)
    return list(dict.fromkeys("life" if whole and key.startswith("life.") else key for key in keys))


def _stated(study: Study, key: str) -> str:
    value = study.value(key)
    if isinstance(value, float | tuple):
        return f"{key} ({in_words(value, describe(study, key).unit)})"
    return "the whole life business" if key == "life" else key


def _fact(study: Study, key: str) -> str:
    if key == "market.curve.rates":
        return f"the risk-free curve ({study.market.curve.name})"
    field = describe(study, key)
    return f"the {lower_first(field.title)} ({in_words(study.value(key), field.unit)})"


def catastrophe_note(solvency: Solvency) -> str:
    entered = solvency.catastrophe
    health = f" and {money(entered.health)} for health" if entered.health else ""
    if not entered.non_life and not health:
        return "Catastrophe risk: no amount is entered, so the SCR has none."
    return (
        f"Catastrophe risk is entered, not modelled: {money(entered.non_life)} for non-life"
        f"{health} at the opening, then following premium."
    )


def assumed_risk(study: Study, row: int | None = None) -> list[str]:
    """Where a size is given but not a risk: on any line, or in the yearly claims at `row`."""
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
