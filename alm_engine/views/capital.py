"""Who consumes the capital, and the budget of each module.

`replaced` holds module amounts to use in place of the study's. They may be in any `unit`.
"""

from collections.abc import Callable

import numpy as np

from alm_engine.api.capital import consumption, risk_budgets
from alm_engine.capital.allocation import CapitalSplit
from alm_engine.capital.consumption import PLAYERS
from alm_engine.capital.section import METHODS
from alm_engine.section import Unit
from alm_engine.solvency.aggregation import LABELS
from alm_engine.study.document import Study
from alm_engine.study.fields import rounded
from alm_engine.units import listed, percent
from alm_engine.views.cautions import life_cautions, non_life_cautions, origin_cautions
from alm_engine.views.charts.capital import allocation_chart, budget_chart
from alm_engine.views.view import Chart, Number, Row, Table, View, cost, gain, headline, numbers


def split_view(study: Study, by: str = "module", unit: Unit = "€m", **replaced: float) -> View:
    shared = consumption(study, by, **replaced)
    split, date = shared.allocation, shared.date
    cautions = life_cautions(study) if by == "life_fund" else _source_cautions(study)
    if split.total <= 0:
        return View("There is no capital to share out: every module is zero.", cautions=cautions)
    top, alone = int(np.argmax(split.shares)), float(split.alone.sum())
    total = split.total
    headlines = [
        headline("alone", "Sum on their own", alone, unit, "Before any diversification."),
        gain("diversification", "Diversification", alone - total, unit),
        cost("shared", shared.measure, total, unit, error=shared.error or None, note=date),
        headline("largest", "Largest share", split.shares[top], "%", note=split.players[top]),
    ]
    cells = _cells(unit, total)
    amounts = np.column_stack([split.alone, *(split.amounts[method] for method in METHODS)])
    errors = np.outer(split.error, [name == "shapley" for name in ("alone", *METHODS)])
    rows = [
        Row([split.players[n], *cells(amounts[n], errors[n]), Number(split.shares[n], "%")])
        for n in np.flatnonzero(amounts[:, :2].any(axis=1))
    ]
    rows.append(Row(["Total", *cells(amounts.sum(axis=0)), Number(1.0, "%")], "total"))
    header = [PLAYERS[by], "Alone", *map(str.capitalize, METHODS), "Shapley share"]
    tables = [Table(f"{shared.measure} by {header[0].lower()}, {date}", header, rows, key="split")]
    notes = [
        "Shapley: what each adds on joining, averaged over every order of arrival"
        + ("" if split.exact else ", estimated here from random orders")
        + ". Euler: what its last euro adds. Marginal: what leaving would save, rescaled. "
        "Proportional: in proportion to what it needs alone."
    ]
    # The count of an exact search includes the empty modules, which are not shown.
    checked = "coalitions" if split.exact else f"{split.coalitions:,} coalitions sampled"
    if any(split.objections.values()):
        tables.append(_objections(split, cells))
    if split.objections["shapley"]:
        cautions.append(f"Of the {checked}, Shapley charges some more than they would need alone.")
    else:
        who = "Shapley charges" if tables[1:] else "the four methods charge"
        notes.append(f"Of the {checked}, {who} none more than it would need alone.")
    sentence = (
        f"{split.players[top]} consumes {percent(split.shares[top])} of the "
        f"{rounded(split.total, unit)} {shared.measure} {date}, by its Shapley value."
    )
    chart = Chart("capital-allocation", lambda: allocation_chart(shared, study.asset_classes))
    return View(sentence, headlines, [chart], tables, notes, cautions)


def _cells(unit: Unit, total: float) -> Callable[..., list[Number]]:
    """In a table in €m, a small company keeps its digits."""
    decimals = 2 if not unit else 1 if total >= 5e7 else 3
    return lambda amounts, errors=None: numbers(amounts, unit, errors, decimals)


def _objections(split: CapitalSplit, cells: Callable[..., list[Number]]) -> Table:
    rows = [
        Row([method.capitalize(), " + ".join(who), *cells([due, alone, due - alone])])
        for method, worst in split.objections.items()
        for who, due, alone in worst[:2]
    ]
    header = ["Method", "Coalition", "Charged", "Alone", "Excess"]
    return Table("Who would be better off alone", header, rows, key="objections", folded=True)


def budgets_view(study: Study, unit: Unit = "€m", **replaced: float) -> View:
    budgets, capital = risk_budgets(study, **replaced), study.capital
    envelope, used = budgets.envelope, budgets.allocation.total
    target, room = percent(study.policy.target_coverage, 0), envelope - used
    start = "The envelope allows" if capital.target_bscr else f"A coverage of {target} allows"
    gap = f"{rounded(abs(room), unit)} {'more' if room > 0 else 'less'} than is used"
    gap = "just what is used" if abs(room) < 1e-6 * envelope else gap
    over = [LABELS[name].lower() for name in budgets.over_budget]
    verdict = f"Over budget: {listed(over)}." if over else "Every module is within its budget."
    sentence = f"{start} a BSCR of {rounded(envelope, unit)}, {gap}. {verdict}"
    if not envelope:
        own_funds = rounded(budgets.own_funds, unit)
        sentence = f"Own funds of {own_funds} leave no room for risk at {target} coverage."
    covered = f"{percent(budgets.coverage, 0)} of the SCR {consumption(study).date}"
    allowed = f"at {percent(budgets.coverage_at_envelope, 0)} coverage"
    meaning = "The BSCR that gives the SCR allowed, after operational risk and tax relief."
    headlines = [
        gain("funds", "Own funds", budgets.own_funds, unit, note=covered),
        headline("scr_allowed", "SCR allowed", budgets.scr_at_envelope, unit, note=allowed),
        gain("envelope", "BSCR envelope", envelope, unit, meaning),
        cost("used", "BSCR used", used, unit),
    ]
    rows = [
        Row([LABELS[name], *_cells(unit, used)([amount, budget, budget - amount])])
        for name, budget in budgets.budgets.items()
        if (amount := budgets.modules[name])
    ]
    note = (
        f"Budgets are in the {capital.budget_key.capitalize()} proportions, scaled so that they "
        "aggregate to the envelope. All keys but the proportional one favour the largest module, "
        "so a small module can be over budget while the company is within its envelope."
    )
    if not rows:
        return View(sentence, headlines, cautions=_source_cautions(study))
    title = "Budgets of the entered modules" if capital.source == "entered" else "Non-life budgets"
    table = Table(title, ["Module", "Used", "Budget", "Room"], rows, key="budgets")
    chart = Chart("capital-budgets", lambda: budget_chart(budgets))
    return View(sentence, headlines, [chart], [table], [note], _source_cautions(study))


def _source_cautions(study: Study) -> list[str]:
    if study.capital.source == "plan":
        return non_life_cautions(study)
    # Format 2 assumes nothing that entered amounts rest on.
    return origin_cautions(study, "capital.entered") if study.origin.format == 1 else []
