"""The best asset mix, premium mix and retentions, beside the plan's."""

from itertools import compress
from typing import Any

import numpy as np

from alm_engine.api.capital import optimise
from alm_engine.capital.decisions import asset_bounds
from alm_engine.capital.optimise import Optimum
from alm_engine.section import Unit
from alm_engine.solvency.aggregation import LABELS
from alm_engine.study.document import Study
from alm_engine.study.fields import rounded
from alm_engine.units import listed, money, percent
from alm_engine.views.cautions import non_life_cautions
from alm_engine.views.charts.capital import budget_chart, candidates_chart
from alm_engine.views.view import Chart, Headline, Row, Table, View, gain, numbers

RESULTS = {"economic": "Growth of own funds", "accounts": "Recurring net result"}


def optimum_view(study: Study) -> View:
    optimum, choices = optimise(study), study.capital.optimiser
    before, after, name = optimum.before, optimum.after, RESULTS[choices.result_basis]
    ratio = f"{'Growth' if choices.result_basis == 'economic' else 'Recurring result'} over SCR"
    date = f", end of {optimum.year}"

    def moved(label: str, key: str, unit: Unit, when: str = "", **more: Any) -> Headline:
        note = f"from {rounded(getattr(before, key), unit, more.get('decimals'))}{when}"
        return gain(key, label, getattr(after, key), unit, note=note, **more)

    booked = "As in the plan's accounts, with any gains realised by rearranging the assets."
    divided = f"{name} over the SCR. The plan's accounts divide the net result instead."
    headlines = [
        moved(name, "result", "€m"),
        moved("Net result", "net_result", "€m", help=booked),
        moved("SCR", "scr", "€m", date, better="lower"),
        moved("Coverage", "coverage", "%", date, decimals=0),
        moved(ratio, "result_over_scr", "%", help=divided),
    ]
    rows = [Row([x.label, *numbers([getattr(before, x.key), x.value], x.unit)]) for x in headlines]
    assets, cautions = _assets(study, optimum)
    if study.capital.source == "entered":
        cautions.append("The optimiser works on the plan's modules, not on the amounts typed in.")
    reached = f" Limits reached: {listed(optimum.binding)}." if optimum.binding else ""
    return View(
        _sentence(study, optimum, name),
        headlines,
        [
            Chart("capital-candidates", lambda: candidates_chart(optimum, name)),
            Chart("capital-before-after", lambda: budget_chart(optimum.budgets, after.modules)),
        ],
        [
            Table(f"Optimised for {optimum.year}", ["", "Before", "After"], rows, key="figures"),
            assets,
            *_lines(study, optimum),
        ],
        [
            "Shares of result are of the result before tax and before the gains of rearranging the "
            "assets, and are left out where that is not a profit.",
            f"{optimum.tried:,} candidates were projected on the central plan.{reached}",
        ],
        [*filter(None, [optimum.message]), *cautions, *non_life_cautions(study)],
    )


def _sentence(study: Study, optimum: Optimum, result_name: str) -> str:
    if optimum.conflict:
        return "The limits cannot all be met. The figures are those of the nearest miss."
    before, after, kept = optimum.before, optimum.after, study.capital.optimiser.budgets
    was, now = percent(before.coverage, 0), percent(after.coverage, 0)
    coverage = f"leaves coverage at {now}" if was == now else f"coverage from {was} to {now}"
    over = [LABELS[name].lower() for name in optimum.budgets.over_budget if name in kept]
    # Otherwise a best mix that earns less than the plan would read as a mistake.
    why = f" The plan is over budget on {listed(over)} risk." if over else ""
    return (
        f"The best mix found takes the {result_name.lower()} in {optimum.year} from "
        f"{money(before.result)} to {money(after.result)}, and {coverage}.{why}"
    )


def _assets(study: Study, optimum: Optimum) -> tuple[Table, list[str]]:
    """The mix, and cautions about classes that a missing or a nil bound holds back."""
    classes, lever = study.asset_classes, study.capital.optimiser.assets
    columns = {"Before": optimum.before.weights, "After": optimum.after.weights}
    cautions = []
    if lever.optimise:
        columns["Least"], columns["Greatest"] = asset_bounds(lever, classes, columns["Before"])
        held = {key for key, x in zip(classes.names, columns["Before"], strict=True) if x}
        moving = {key: row.label for key, row in classes if row.traded and key in held}
        if free := listed([name for key, name in moving.items() if key not in lever.most]):
            cautions.append(f"With no greatest weight given, the optimiser cannot add to {free}.")
        if sold := listed([moving[key] for key, most in lever.most if key in moving and not most]):
            cautions.append(f"A greatest weight of 0% forces the sale of all {sold}.")
    shown = np.maximum(columns["Before"], columns["After"]) > 5e-5
    labels = list(compress(classes.labels.values(), shown))
    mix = {"Asset class": labels} | {title: shares[shown] for title, shares in columns.items()}
    return Table.of_columns("Asset mix", mix, "%", key="assets"), cautions


def _lines(study: Study, optimum: Optimum) -> list[Table]:
    def both(label: str, field: str, unit: Unit) -> dict[str, object]:
        cases = {"before": optimum.before, "after": optimum.after}
        return {f"{label} {when}": numbers(getattr(x, field), unit) for when, x in cases.items()}

    lines = {"Line": study.liabilities.names}
    levers = lines | both("Premium", "premium", "€m") | both("Retention", "retention", "%")
    shares = both("Of result,", "result_shares", "%") | both("Of BSCR,", "capital_shares", "%")
    players = {"Line": [*study.liabilities.names, "Investments"]}
    return [
        Table.of_columns("Premium and retentions", levers, key="lines"),
        Table.of_columns("Each line's Shapley share", players | shares, key="shares"),
    ]
