"""`alm capital`: who consumes the capital, the risk budgets, and the optimiser."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands.common import (
    JsonOption,
    NoCacheOption,
    SetOption,
    computing,
    open_study,
    print_table,
)
from alm_engine.commands.output import print_json
from alm_engine.errors import InputError, suggestion
from alm_engine.units import money, percent

if TYPE_CHECKING:
    from alm_engine.capital.budgets import Budgets
    from alm_engine.capital.consumption import Consumption
    from alm_engine.capital.optimise import Optimum, Outcome
    from alm_engine.study.document import Study

Format = Callable[[float], str]


def capital(
    study: Annotated[
        str | None,
        typer.Argument(metavar="[STUDY]", help="A study or an example; optional with --module."),
    ] = None,
    module: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=AMOUNT",
            help="The amount of market, default, life, health or non_life; may be repeated. "
            "With a study it replaces that module.",
        ),
    ] = None,
    target_bscr: Annotated[
        float | None,
        typer.Option(help="The BSCR to budget for; by default that of the target coverage."),
    ] = None,
    by: Annotated[
        str,
        typer.Option(help="module, sub_module, line, asset_class, line_and_class or life_fund."),
    ] = "module",
    year: Annotated[int | None, typer.Option(help="The plan year; 0 is the opening.")] = None,
    rules: Annotated[str | None, typer.Option(help="2026, 2027 or qis5.")] = None,
    optimise: Annotated[
        bool, typer.Option("--optimise", help="Also optimise assets, premium and retentions.")
    ] = False,
    settings: SetOption = None,
    no_cache: NoCacheOption = False,
    as_json: JsonOption = False,
) -> None:
    """Share out the capital by Shapley and three other methods, and set risk budgets."""
    from alm_engine.api.capital import consumption, risk_budgets
    from alm_engine.api.capital import optimise as run_optimiser
    from alm_engine.capital.consumption import Consumption
    from alm_engine.solvency.aggregation import MODULES
    from alm_engine.views.cautions import catastrophe_note

    typed = _typed_amounts(module or [])
    if study is None and not typed:
        raise InputError("Give a study, such as demo, or amounts, such as --module market=1359.")
    if typed and (optimise or by != "module"):
        raise InputError("--optimise and --by need the study's own modules, without --module.")
    if target_bscr is not None and not 0 < target_bscr < math.inf:
        raise InputError(f"--target-bscr must be a positive amount, not {target_bscr:g}.")
    flags = {"capital.target_bscr": target_bscr, "capital.year": year, "solvency.rules": rules}
    opened = open_study(study or "demo", settings, flags)
    if study is None:
        typed = dict.fromkeys(MODULES, 0.0) | typed
        opened = _without_company(opened, typed)
    with computing(no_cache):
        budgets = risk_budgets(opened, typed)
        entered = Consumption(budgets.allocation, MODULES, "BSCR", "as entered")
        shared = entered if typed else consumption(opened, by)
        optimum = run_optimiser(opened) if optimise else None
    if optimum and optimum.conflict:
        raise InputError(optimum.message)
    from_plan = opened.capital.source == "plan" or optimise
    if as_json:
        found = _as_json(opened, shared, budgets, optimum)
        if from_plan:
            found["entered_catastrophe"] = opened.solvency.catastrophe.model_dump()
        print_json(found)
        return
    # Typed amounts may be in any unit.
    amount: Format = money if study else "{:,.2f}".format
    _print_allocation(shared, amount)
    _print_budgets(
        budgets, amount, "Non-life company's budgets" if by == "life_fund" else "Budgets"
    )
    if optimum:
        _print_optimum(opened, optimum)
    if from_plan:
        typer.echo(catastrophe_note(opened.solvency))


def _typed_amounts(texts: list[str]) -> dict[str, float]:
    from alm_engine.capital.section import LARGEST_AMOUNT
    from alm_engine.solvency.aggregation import MODULES

    amounts: dict[str, float] = {}
    for text in texts:
        given, _, figure = text.partition("=")
        name = given.strip().lower().replace("-", "_")
        if name not in MODULES:
            raise InputError(f"--module: there is no '{given}'. {suggestion(name, MODULES)}")
        if name in amounts:
            raise InputError(f"--module: {name} is given twice.")
        try:
            amounts[name] = float(figure)
        except ValueError:
            raise InputError(
                f"--module takes a plain number, such as {name}=1359.5, not '{text}'."
            ) from None
        if not 0 <= amounts[name] <= LARGEST_AMOUNT:
            raise InputError(
                f"--module: {name} must be from 0 to {LARGEST_AMOUNT:g}, not {figure}."
            )
    return amounts


def _without_company(study: "Study", amounts: dict[str, float]) -> "Study":
    """With no own funds to derive an envelope from, the budgets share out the BSCR as it is."""
    from alm_engine.solvency.aggregation import basic_scr
    from alm_engine.solvency.rules import rule_set

    bscr = float(basic_scr(rule_set(study.solvency.rules), amounts))
    envelope = study.capital.target_bscr or bscr
    changes = {"source": "entered", "target_bscr": envelope, "entered.own_funds": 0.0}
    return study.with_values({f"capital.{key}": value for key, value in changes.items()})


def _as_json(
    study: "Study", shared: "Consumption", budgets: "Budgets", optimum: "Optimum | None"
) -> dict[str, Any]:
    allocation = shared.allocation
    result = {
        "bscr": budgets.allocation.total,
        "total": allocation.total,
        "measure": shared.measure,
        **{method: shared.by_key(method) for method in allocation.amounts},
        "stand_alone": dict(zip(shared.keys, allocation.alone, strict=True)),
        "shapley_error": dict(zip(shared.keys, allocation.error, strict=True)),
        "objections": {
            method: [objection._asdict() for objection in found]
            for method, found in allocation.objections.items()
        },
        "target_bscr": budgets.envelope,
        "budgets": budgets.budgets,
    }
    if optimum:
        result["before"] = _outcome(study, optimum.before)
        result["after"] = _outcome(study, optimum.after)
    return result


def _outcome(study: "Study", outcome: "Outcome") -> dict[str, Any]:
    from alm_engine.assets.section import ASSET_CLASSES

    lines = list(study.liabilities.names)
    players = [*(f"line:{name}" for name in lines), "investments"]
    keys = {"weights": ASSET_CLASSES, "premium": lines, "retention": lines}
    keys |= {"result_shares": players, "capital_shares": players}
    return {
        name: dict(zip(keys[name], value, strict=True)) if name in keys else value
        for name, value in vars(outcome).items()
    }


def _print_allocation(shared: "Consumption", amount: Format) -> None:
    allocation = shared.allocation
    columns = {"Alone": allocation.alone}
    columns |= {method.capitalize(): values for method, values in allocation.amounts.items()}
    if not allocation.exact:
        columns["Shapley error"] = allocation.error
    print_table(
        f"{shared.measure} of {amount(allocation.total)} {shared.date}",
        ["", *columns],
        [
            [name, *(amount(values[i]) for values in columns.values())]
            for i, name in enumerate(allocation.players)
        ],
    )
    for method, found in allocation.objections.items():
        for objection in found[:1]:
            typer.echo(
                f"{method.capitalize()} charges {amount(objection.charged)} to "
                f"{' + '.join(objection.members)}, against {amount(objection.alone)} alone.\n"
            )


def _print_budgets(budgets: "Budgets", amount: Format, title: str) -> None:
    from alm_engine.solvency.aggregation import LABELS

    print_table(
        f"{title} for a BSCR of {amount(budgets.envelope)}",
        ["", "Amount", "Budget", "Room"],
        [
            [
                LABELS[name],
                *map(amount, (used, budgets.budgets[name], budgets.budgets[name] - used)),
            ]
            for name, used in budgets.modules.items()
            if used
        ],
    )


def _print_optimum(study: "Study", optimum: "Optimum") -> None:
    from alm_engine.assets.section import CLASS_LABELS

    def figures(outcome: "Outcome") -> dict[str, str]:
        lines = list(enumerate(study.liabilities.names))
        weights = zip(CLASS_LABELS.values(), outcome.weights, strict=True)
        return {
            "Result optimised": money(outcome.result),
            "Net result": money(outcome.net_result),
            "SCR": money(outcome.scr),
            "Coverage": percent(outcome.coverage),
            **{label: percent(weight) for label, weight in weights},
            **{f"Premium, {name}": money(outcome.premium[i]) for i, name in lines},
            **{f"Retention, {name}": percent(outcome.retention[i]) for i, name in lines},
        }

    before, after = figures(optimum.before), figures(optimum.after)
    rows = [[name, before[name], after[name]] for name in before]
    print_table(f"Optimised for {optimum.year}", ["", "Before", "After"], rows)
