"""The claims of one line's opening book, at position `row`: exact, and at opening prices."""

from alm_engine.api.liabilities import central_case, line_at
from alm_engine.claims import profile
from alm_engine.claims.line import Line
from alm_engine.study.document import Study
from alm_engine.units import money, percent
from alm_engine.views.cautions import assumed_risk
from alm_engine.views.charts import liabilities as charts
from alm_engine.views.view import Chart, Headline, View, cost, headline

_RETURN_PERIODS = {1: "Exceeded once a year", 10: "Once in 10 years", 200: "Once in 200 years"}


def distribution_view(study: Study, row: int) -> View:
    if not (line := line_at(study, row)).claim_count:
        return _no_claims(line)
    claims = profile.yearly_claims(line, False)
    return View(
        f"A year's claims on {line.name} average {money(claims.mean[0])}, and exceed "
        f"{money(claims.quantile[0])} one year in 200.",
        [
            cost("mean", "Mean", claims.mean[0]),
            cost("quantile", "99.5% quantile", claims.quantile[0]),
            cost("tail_mean", "Mean beyond it", claims.tail_mean[0], help="TVaR."),
            *_shape(profile.book_sizes(line)),
        ],
        [Chart("yearly-claims", lambda: charts.yearly_claims_chart(line.name, claims))],
        notes=[
            "The compound distribution of the opening book, by fast Fourier transform: no "
            "simulation, and neither inflation nor reserve risk."
        ],
        cautions=_cautions(study, row),
    )


def book_size_view(study: Study, row: int) -> View:
    if not (line := line_at(study, row)).claim_count:
        return _no_claims(line)
    sizes = profile.book_sizes(line)
    floor = "With no systematic risk, size takes it as low as one likes."
    if line.systematic_volatility:
        floor = f"No size takes this below the systematic {percent(line.systematic_volatility)}."
    return View(
        f"A year's claims on {line.name} vary by {percent(sizes.variation[-1])} with its "
        f"{line.policies:,.0f} policies, against {percent(sizes.variation[0], 0)} with "
        f"{sizes.policies[0]:,.0f}. {floor}",
        [
            headline("policies", "Policies", line.policies, "count"),
            headline("claims", "Claims a year", line.claim_count, "count"),
            *_shape(sizes),
        ],
        [
            Chart("volatility-by-size", lambda: charts.book_size_chart(line.name, sizes, False)),
            Chart("skew-by-size", lambda: charts.book_size_chart(line.name, sizes, True)),
        ],
        notes=["Exact moments of the gross claims, at opening prices."],
        cautions=_cautions(study, row),
    )


def reinsurance_view(study: Study, row: int) -> View:
    if not (line := line_at(study, row)).claim_count:
        return _no_claims(line)
    claims, central = profile.yearly_claims(line), central_case(study)
    net_cost = central.gross_result[row] - central.result[row]
    gross, net = map(money, claims.quantile)
    covered = line.reinsurance.retention < 1 or line.has_non_proportional_cover
    price = "for an expected cost of" if net_cost >= 0 else "and is expected to earn"
    notes = []
    if line.has_non_proportional_cover:
        above, through, recoveries = profile.excess_of_loss(line)
        notes.append(
            f"In a year, {above:,.3g} claims pass the priority and {through:,.2g} "
            f"go through the top of the cover. Recoveries average {money(recoveries)}."
        )
    meaning = "Expected technical result of year 1 before reinsurance, less that after it."
    return View(
        f"Reinsurance takes the 1-in-200 claims of {line.name} from {gross} to {net}, {price} "
        f"{money(abs(net_cost))} next year."
        if covered
        else f"{line.name} has no reinsurance, and its claims exceed {gross} one year in 200.",
        [
            headline("gross_mean", "Mean claims, gross", claims.mean[0]),
            headline("net_mean", "Mean claims, net", claims.mean[1]),
            cost("gross_quantile", "1 in 200, gross", claims.quantile[0]),
            cost("net_quantile", "1 in 200, net", claims.quantile[1]),
            cost("cost", "Cost of reinsurance", net_cost, help=meaning),
        ],
        [Chart("gross-and-net", lambda: charts.yearly_claims_chart(line.name, claims, covered))],
        notes=notes,
    )


def claim_count_view(study: Study, row: int) -> View:
    if not (line := line_at(study, row)).claim_count:
        return _no_claims(line)
    counts = profile.claim_numbers(line)
    return View(
        f"{line.name} expects {line.claim_count:,.0f} claims a year, give or take "
        f"{counts.deviation:,.0f}.",
        [
            headline("frequency", "Frequency", line.frequency, "%", decimals=2),
            headline("claims", "Claims a year", line.claim_count, "count"),
            headline("deviation", "Standard deviation", counts.deviation, "count"),
            headline("quantile", "1 year in 200", counts.quantile, "count"),
        ],
        [Chart("claim-numbers", lambda: charts.claim_numbers_chart(line.name, counts), 300)],
        cautions=assumed_risk(study, row),
    )


def claim_cost_view(study: Study, row: int) -> View:
    if not (line := line_at(study, row)).claim_count:
        return _no_claims(line)
    mean = line.severity.expected_cost
    rare = [
        headline(f"once_in_{years}", words, profile.largest_claim(line, years))
        for years, words in _RETURN_PERIODS.items()
    ]
    return View(
        f"A claim on {line.name} costs {money(mean)} on average, and more than "
        f"{money(profile.largest_claim(line, 200))} once in 200 years.",
        [headline("mean", "Mean cost", mean, "€"), *rare],
        [Chart("large-claims", lambda: charts.large_claims_chart(line), 300)],
        cautions=assumed_risk(study, row),
    )


def _no_claims(line: Line) -> View:
    return View(f"{line.name} expects no new claims: it has no policies, or no frequency.")


def _shape(sizes: profile.BookSizes) -> list[Headline]:
    meaning = "Standard deviation of a year's claims over their mean."
    return [
        cost("volatility", "Volatility", sizes.variation[-1], "%", meaning),
        cost("skewness", "Skewness", sizes.skewness[-1], "", decimals=2),
    ]


def _cautions(study: Study, row: int) -> list[str]:
    line = line_at(study, row)
    reshaped = (
        "This is the natural shape. The projections keep its mean and variance, and give it the "
        f"chosen skewness of {line.skewness:g}."
    )
    return [reshaped] * (line.skew == "chosen") + assumed_risk(study, row)
