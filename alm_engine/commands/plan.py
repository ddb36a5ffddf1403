"""`alm plan`"""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from alm_engine.commands import common
from alm_engine.commands.output import print_result

if TYPE_CHECKING:
    from alm_engine.nonlife.plan.distribution import Distribution
    from alm_engine.nonlife.plan.results import Projection
    from alm_engine.nonlife.plan.stresses import Stresses
    from alm_engine.views.view import View

_QUANTILES = (0.005, 0.05, 0.5, 0.95)


def _flag(name: str, text: str) -> Any:
    return typer.Option(name, help=text)


def plan(
    study: common.StudyArgument,
    rules: Annotated[str | None, typer.Option(help="Rule set: 2026, 2027 or qis5.")] = None,
    accounts: Annotated[bool, _flag("--accounts", "Add the accounts and the SCR's parts.")] = False,
    simulate: Annotated[bool, _flag("--simulate", "Add the distribution of coverage.")] = False,
    scenarios: Annotated[
        int | None, typer.Option(help="Number of scenarios; implies --simulate.")
    ] = None,
    stresses: Annotated[bool, _flag("--stresses", "Add the study's stresses.")] = False,
    reverse: Annotated[
        str | None,
        typer.Option(metavar="SHOCK", help="Add reverse stress tests: loss_ratio, equity..."),
    ] = None,
    compare: Annotated[bool, _flag("--compare-rules", "Add 2026 against 2027.")] = False,
    settings: common.SetOption = None,
    no_cache: common.NoCacheOption = False,
    scheduler: common.SchedulerOption = None,
    as_json: common.JsonOption = False,
) -> None:
    """Project the non-life company's accounts and solvency over its plan."""
    from alm_engine.api import plan as api
    from alm_engine.nonlife.plan.reverse import LIMITS
    from alm_engine.views.plan import accounts_view, coverage_view, reform_view, requirement_view
    from alm_engine.views.plan_distribution import distribution_view
    from alm_engine.views.stresses import reverse_view, stresses_view

    flags = {"solvency.rules": rules, "simulation.scenarios": scenarios}
    opened = common.open_study(study, settings, flags)
    with common.computing(no_cache, scheduler):
        central = api.run_plan(opened)
        views = [coverage_view(opened)]
        found: dict[str, Any] = {
            "rules": opened.solvency.rules,
            "target_coverage": opened.policy.target_coverage,
            "alert_coverage": opened.policy.alert_coverage,
            "entered_catastrophe": opened.solvency.catastrophe.model_dump(),
            "years": _years(central),
            "max_balance_error": central.max_balance_error,
        }
        if accounts:
            views += [accounts_view(opened), requirement_view(opened)]
            found["accounts"] = _accounts(views)
        if simulate or scenarios is not None:
            views.append(distribution_view(opened))
            found["simulation"] = _simulation(api.simulate_plan(opened))
        if stresses:
            views.append(stresses_view(opened))
            found["stresses"] = _stresses(api.run_stresses(opened))
        if reverse is not None:
            views.append(reverse_view(opened, reverse))
            test = api.reverse_stress(opened, reverse)
            found["reverse"] = {"shock": reverse, "years": test.years, "scopes": test.scopes}
            found["reverse"] |= zip(LIMITS, test.sizes, strict=True)
        if compare:
            views.append(reform_view(opened))
            reform = api.compare_rules(opened)
            years = {"2026": _years(reform.before), "2027": _years(reform.after)}
            found["comparison"] = years | {"steps": reform.steps}
    title = f"{opened.name}: rule set {opened.solvency.rules}"
    print_result(views, found if as_json else None, title=title)


def _accounts(views: list["View"]) -> dict[str, Any]:
    from alm_engine.views.statements import values_of

    return {
        table.key: {
            "years": list(map(int, table.header[1:])),
            "rows": {row.key: values_of(row) for row in table.rows},
        }
        for view in views
        for table in view.tables
        if table.key in ("result", "statutory", "economic", "capital")
    }


def _years(plan: "Projection") -> list[dict[str, Any]]:
    required, side = plan.capital.requirement, plan.liabilities
    columns = {
        "premium_written": plan.underwriting.premium_written,
        "claims_paid": plan.underwriting.claims_paid,
        "net_claims_paid": plan.underwriting.net_claims_paid,
        "expenses": plan.underwriting.expenses,
        "provisions": plan.provisions.gross,
        "net_provisions": plan.provisions.net,
        "net_result": plan.net_result,
        "dividend": plan.books.dividend,
        "injection": plan.books.injection,
        "equity": plan.books.equity,
        "best_estimate": side.best_estimate,
        "risk_margin": side.risk_margin,
        "deferred_tax": plan.deferred_tax,
        "own_funds": plan.own_funds,
        **required.modules,
        "bscr": required.bscr,
        "operational": required.operational,
        "scr": plan.scr,
        "mcr": plan.mcr,
        "orsa_capital": plan.orsa_capital,
        "coverage": plan.coverage,
        "mcr_coverage": plan.mcr_coverage,
        "surplus": plan.surplus,
        "roe": plan.return_on_equity,
        "roa": plan.return_on_assets,
        "result_over_scr": plan.return_on_scr,
    }
    return [
        {"year": year, "projected": date > 0, **{key: x[0, date] for key, x in columns.items()}}
        for date, year in enumerate(plan.years)
    ]


def _simulation(paths: "Distribution") -> dict[str, Any]:
    from alm_engine.nonlife.plan.distribution import BREACHES

    quantiles = {str(level): paths.quantile(level) for level in _QUANTILES}
    return {
        "scenarios": len(paths.groups),
        "years": paths.years[1:],
        "coverage": {key: {"value": x[1:], "error": e[1:]} for key, (x, e) in quantiles.items()},
        "breach": {limit: paths.probability(limit)._asdict() for limit in BREACHES},
        "breach_so_far": {key: paths.probability(key, so_far=True)._asdict() for key in BREACHES},
        "max_balance_error": paths.max_balance_error,
    }


def _stresses(result: "Stresses") -> list[dict[str, Any]]:
    stressed = result.stressed
    columns = {"coverage": stressed.coverage, **stressed._asdict()}
    keys = ("coverage", "own_funds", "scr", "net_result", "injection")
    return [
        {"name": name, **{key: columns[key][row] for key in keys}}
        for row, name in enumerate(result.names)
    ]
