"""What the choice of copula does to the assets' one-year loss."""

from alm_engine.api.scenarios import ILLUSTRATIVE_WEIGHTS, copula_losses
from alm_engine.assets.tail_effect import COPULAS, PATHS
from alm_engine.study.document import Study
from alm_engine.units import listed, lower_first, percent
from alm_engine.views.cautions import market_cautions
from alm_engine.views.charts.scenarios import copula_chart
from alm_engine.views.view import Chart, Headline, View


def tail_effect_view(study: Study) -> View:
    effect, copula = copula_losses(study), study.market.dependence.copula
    losses = dict(zip(COPULAS, map(percent, effect.loss), strict=True))
    other = "clayton" if copula == "gaussian" else "gaussian"
    subject, cautions = "the company's assets lose", market_cautions(study)
    if not study.has_non_life:
        subject, labels = "an illustrative portfolio loses", study.asset_classes.labels
        mix = [
            f"{percent(x, 0)} {lower_first(labels[key])}" for key, x in ILLUSTRATIVE_WEIGHTS if x
        ]
        cautions.append(f"The study has no non-life company, so this is for {listed(mix)}.")
    hint = f"One-year 99.5% loss of the allocation's market value, on {PATHS:,} paths."
    return View(
        f"Once in 200 years {subject} {losses[copula]} in a year with the {copula.capitalize()} "
        f"copula, against {losses[other]} with the {other.capitalize()}.",
        [
            Headline(
                f"Loss, {key.capitalize()}", loss, "%", error, better="lower", help=hint, key=key
            )
            for key, loss, error in zip(COPULAS, effect.loss, effect.error, strict=True)
        ],
        [Chart("copulas", lambda: copula_chart(effect), 320)],
        cautions=cautions,
    )
