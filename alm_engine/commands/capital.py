"""`alm capital`: who consumes the capital, the risk budgets, and the optimiser."""

import math
from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands import common
from alm_engine.commands.output import print_result
from alm_engine.errors import InputError, suggestion

if TYPE_CHECKING:
    from alm_engine.capital.consumption import Consumption
    from alm_engine.capital.optimise import Optimum
    from alm_engine.section import Unit
    from alm_engine.study.document import Study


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
        str | None,
        typer.Option(help="module, sub_module, line, asset_class, line_and_class or life_fund."),
    ] = None,
    year: Annotated[int | None, typer.Option(help="The plan year; 0 is the opening.")] = None,
    rules: Annotated[str | None, typer.Option(help="2026, 2027 or qis5.")] = None,
    optimise: Annotated[
        bool, typer.Option("--optimise", help="Also optimise assets, premium and retentions.")
    ] = False,
    settings: common.SetOption = None,
    no_cache: common.NoCacheOption = False,
    as_json: common.JsonOption = False,
) -> None:
    """Share out the capital by Shapley and three other methods, and set risk budgets."""
    from alm_engine.api import capital as api
    from alm_engine.views.capital import budgets_view, split_view
    from alm_engine.views.optimum import optimum_view

    typed = _typed_amounts(module or [])
    if study is None and not typed:
        raise InputError("Give a study, such as demo, or amounts, such as --module market=1359.")
    if typed and (optimise or by not in (None, "module")):
        raise InputError("--optimise and --by need the study's own modules, without --module.")
    if target_bscr is not None and not 0 < target_bscr < math.inf:
        raise InputError(f"--target-bscr must be a positive amount, not {target_bscr:g}.")
    flags = {"capital.target_bscr": target_bscr, "capital.year": year, "solvency.rules": rules}
    opened = (
        common.open_study(study, settings, flags) if study else _of_amounts(typed, settings, flags)
    )
    by = by or ("module" if typed else api.usual_players(opened))
    from_plan = opened.capital.source == "plan" and opened.has_non_life
    # Without a study, amounts may be in any unit.
    unit: Unit = "€m" if study else ""
    with common.computing(no_cache):
        views = [split_view(opened, by, unit, **typed)]
        data = _split_data(api.consumption(opened, by, **typed))
        if from_plan or opened.capital.source == "entered":
            views.append(budgets_view(opened, unit, **typed))
            budgets = api.risk_budgets(opened, **typed)
            data |= {"bscr": budgets.allocation.total, "target_bscr": budgets.envelope}
            data["budgets"] = budgets.budgets
        if optimise:
            if (optimum := api.optimise(opened)).conflict:
                raise InputError(optimum.message)
            views.append(optimum_view(opened))
            data |= _optimum_data(opened, optimum)
    if from_plan or optimise:
        data["entered_catastrophe"] = opened.solvency.catastrophe.model_dump()
    print_result(views, data if as_json else None)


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


def _of_amounts(
    amounts: dict[str, float], settings: list[str] | None, flags: dict[str, Any]
) -> "Study":
    """With no own funds to derive an envelope from, the budgets share out the BSCR as it is."""
    from alm_engine.api.capital import consumption
    from alm_engine.study.document import defaults

    entered = {"capital.source": "entered", "capital.entered": amounts}
    study = common.changed(defaults(2), settings, flags | entered)
    envelope = study.capital.target_bscr or consumption(study).allocation.total
    return study.with_values({"capital.target_bscr": envelope})


def _split_data(shared: "Consumption") -> dict[str, Any]:
    split = shared.allocation
    columns = split.amounts | {"stand_alone": split.alone, "shapley_error": split.error}
    return {
        **dict.fromkeys(("bscr", "target_bscr", "budgets")),  # A life company has no budgets.
        "total": split.total,
        "measure": shared.measure,
        **{name: dict(zip(shared.keys, x, strict=True)) for name, x in columns.items()},
        "objections": {
            method: [objection._asdict() for objection in found]
            for method, found in split.objections.items()
        },
    }


def _optimum_data(study: "Study", optimum: "Optimum") -> dict[str, Any]:
    lines = tuple(study.liabilities.names)
    players = (*(f"line:{name}" for name in lines), "investments")
    keys = {"weights": study.asset_classes.names, "premium": lines, "retention": lines}
    keys |= {"result_shares": players, "capital_shares": players}
    return {
        when: {
            name: dict(zip(keys[name], value, strict=True)) if name in keys else value
            for name, value in vars(outcome).items()
        }
        for when, outcome in (("before", optimum.before), ("after", optimum.after))
    }
