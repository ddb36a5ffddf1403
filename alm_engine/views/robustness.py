"""What the picks depend on: the weights, the inputs, and the luck of one history."""

from alm_engine.allocation.picks import solve
from alm_engine.allocation.robustness import SHOCKS, Shocked, shocked_picks, sobol
from alm_engine.api.portfolio import estimation_risk, problem_of
from alm_engine.market.calibration.periods import ADJECTIVES
from alm_engine.study.document import Study
from alm_engine.units import percent
from alm_engine.views.charts.allocation import NAMES, estimation_chart, shock_chart, sobol_chart
from alm_engine.views.picks import rates, source_cautions, weights_table
from alm_engine.views.view import Chart, Table, View

SHOCKED: dict[Shocked, str] = {"mean": "Means", "volatility": "Volatilities"}


def sobol_view(study: Study) -> View:
    problem = problem_of(study)
    indices = sobol(problem)
    return View(
        f"The weight of {problem.universe.names[indices.total.argmax()]} accounts for "
        f"{percent(indices.total.max(), 0)} of the variance of the {problem.risk.phrase}.",
        charts=[Chart("allocation-sobol", lambda: sobol_chart(problem, indices))],
        notes=[
            f"Each traded weight moves by up to {percent(indices.width)} from today's, never below "
            "zero, and the allocation is scaled back to 100%."
        ],
        cautions=source_cautions(study),
    )


def shocks_view(study: Study, chosen: tuple[int, ...], shocked: Shocked, pick: int) -> View:
    """`chosen` are the positions of the classes shocked, and `pick` counts from the prudent one."""
    problem = problem_of(study)
    classes, weights = problem.universe, shocked_picks(problem, chosen, shocked)[:, pick]
    moved = abs(weights - weights[SHOCKS.index(0.0)]).sum(axis=1).max() / 2
    name, what = NAMES[1 + pick].lower().replace(" ", "-"), SHOCKED[shocked].lower()
    title = f"How the {name} pick changes when the {what} are scaled"
    caption = f"Weights of the {name} pick, with the {what} multiplied by"
    columns = {f"× {1 + x:g}": row for x, row in zip(SHOCKS, weights, strict=True)}
    return View(
        f"Scaling these {what} by up to {percent(SHOCKS[-1], 0)} moves at most "
        f"{percent(moved)} of the assets in the {name} pick.",
        charts=[Chart("allocation-shocks", lambda: shock_chart(classes, weights, title))],
        tables=[weights_table(caption, classes, columns)],
        cautions=source_cautions(study),
    )


def estimation_view(study: Study) -> View:
    problem, drawn = problem_of(study), estimation_risk(study)
    found, classes, equal = solve(problem), problem.universe, drawn.equal_weights
    figures: dict[str, object] = {"Pick": [*NAMES[1:], "1/N"]}
    for name, promised, delivered, naive in (
        ("Mean", drawn.promised_mean, drawn.mean, equal.mean),
        ("Risk", drawn.promised_risk, drawn.risk, equal.risk),
    ):
        figures[f"{name} promised"] = [*rates(promised.mean(axis=0)), ""]
        figures[f"{name} delivered"] = [*rates(delivered.mean(axis=0)), *rates(naive)]
    spread = {}
    for name, weights in zip(NAMES[1:], drawn.weights.swapaxes(0, 1), strict=True):
        spread[f"{name}, average"] = weights.mean(axis=0)
        spread[f"{name}, deviation"] = weights.std(axis=0, ddof=1)
    better = (drawn.mean[:, 1] > found.named.mean[0]).mean()
    return View(
        f"Chosen on {drawn.observations:,} {ADJECTIVES[classes.period]} returns, the same-risk "
        f"pick promises {percent(drawn.promised_mean[:, 1].mean(), 2)} and delivers "
        f"{percent(drawn.mean[:, 1].mean(), 2)}. It earns more than today's allocation in "
        f"{percent(better, 0)} of {len(drawn.mean)} resampled histories.",
        charts=[Chart("allocation-estimation", lambda: estimation_chart(problem, found, drawn))],
        tables=[
            Table.of_columns("Promised and delivered", figures, key="figures"),
            weights_table("Weights over the resampled histories", classes, spread),
        ],
        notes=[
            "A pick promises what its own history shows, and delivers what the whole sample shows. "
            "1/N holds equal weights: it needs no estimate, and ignores the constraints."
        ],
        cautions=source_cautions(study),
    )
