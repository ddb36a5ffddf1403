"""Gross against net: what the treaties cost, and what they take off a bad year."""

from alm_engine.api.liabilities import central_case, liability_outlook
from alm_engine.claims.profile import excess_of_loss, yearly_claims
from alm_engine.study.document import Study
from alm_engine.ui import kit as ui
from alm_engine.ui.liabilities.chosen_line import Chosen
from alm_engine.ui.liabilities.distribution import has_no_claims
from alm_engine.units import money
from alm_engine.views.charts.liabilities import yearly_claims_chart


def show(chosen: Chosen) -> None:
    key = f"{chosen.key}.reinsurance"
    with ui.inputs():
        ui.slider(f"{key}.quota_share", step=0.05)
        ui.slider(f"{key}.commission", 0, 0.5, step=0.01)
        for name in ("excess_limit", "excess_priority", "excess_loading"):
            ui.field(f"{key}.{name}")
        ui.section(key, "More terms")
    if not has_no_claims(chosen):
        _show_line(chosen)
    _show_results()


def _show_line(chosen: Chosen) -> None:
    line = chosen.line
    gross, net = yearly_claims(line).quantile
    covered = line.reinsurance.retention < 1 or line.has_non_proportional_cover
    if covered:
        cost = central_case(ui.study()).reinsurance_cost[chosen.position]
        price = (
            f"for an expected cost of **{money(cost)}**"
            if cost >= 0
            else f"and is expected to earn **{money(-cost)}**"
        )
        ui.answer(
            f"Reinsurance takes the 1-in-200 claims of {chosen.name} from **{money(gross)}** to "
            f"**{money(net)}**, {price} next year."
        )
    else:
        ui.answer(
            f"{chosen.name} has no reinsurance, and its claims exceed **{money(gross)}** one year "
            "in 200. Set a quota share or an excess of loss limit to compare."
        )
    ui.headlines(lambda study: _headlines(study, chosen))
    ui.chart(lambda study: yearly_claims_chart(chosen.of(study), covered), key="gross-and-net")
    if line.has_non_proportional_cover:
        cover = excess_of_loss(line)
        ui.note(
            f"In a year, {cover.claims:,.3g} claims pass the priority and {cover.exhausting:,.2g} "
            f"go through the top of the cover. Recoveries average {money(cover.recoveries)}."
        )


def _show_results() -> None:
    study = ui.study()
    central, outlook = central_case(study), liability_outlook(study)
    amounts = {
        "Expected, gross": central.gross_result,
        "Expected, net": central.result,
        "St. dev., gross": outlook.gross.deviation.value,
        "St. dev., net": outlook.net.deviation.value,
        "1 in 200, gross": outlook.gross.worst.value,
        "1 in 200, net": outlook.net.worst.value,
    }
    ui.heading("Technical result of year 1, with inflation and reserve risk")
    ui.table(
        {"Line": [*study.liabilities.names, "All lines"], **amounts},
        units=dict.fromkeys(amounts, "€m"),
    )
    ui.note(
        f"From {len(outlook.groups):,} scenarios. For all lines, net, the Monte Carlo error is "
        f"{money(outlook.net.deviation.error[-1])} on the standard deviation and "
        f"{money(outlook.net.worst.error[-1])} on the 1-in-200 result."
    )


def _headlines(study: Study, chosen: Chosen) -> list[ui.Headline]:
    claims = yearly_claims(chosen.of(study))
    cost = central_case(study).reinsurance_cost[chosen.row(study)]
    return [
        ui.Headline("Mean claims, gross", claims.mean[0], "€m"),
        ui.Headline("Mean claims, net", claims.mean[1], "€m"),
        ui.Headline("1 in 200, gross", claims.quantile[0], "€m", better="lower"),
        ui.Headline("1 in 200, net", claims.quantile[1], "€m", better="lower"),
        ui.Headline(
            "Cost of reinsurance",
            cost,
            "€m",
            better="lower",
            help="Expected technical result of year 1 before reinsurance, less that after it.",
        ),
    ]
