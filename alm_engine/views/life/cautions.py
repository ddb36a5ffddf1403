"""Why the life company's figures may mislead."""

from alm_engine.api.life import life_capital, life_opening
from alm_engine.life.basis import UNREAD_SOLVENCY
from alm_engine.life.pools import pooled_classes
from alm_engine.study.document import Study
from alm_engine.units import listed, money, percent
from alm_engine.views.cautions import life_cautions


def checks(study: Study) -> str:
    """A valuation whose books do not balance is refused, so only the leakage test can fail."""
    leakage = life_capital(study).leakage
    figures = f"{percent(leakage.share, 2)} ± {percent(leakage.error, 2)} of assets"
    verdict = "passed" if leakage.passed else "failed"
    return f"Leakage test {verdict}: {figures}. The books balance on every path."


def pooling_notes(study: Study) -> list[str]:
    """For results that name the classes, one of which may hold more than its name says."""
    assets, labels = study.life.assets, study.asset_classes.labels
    others = listed([labels[key] for key in sorted(pooled_classes(assets, assets.targeted))])
    note = f"{labels['corporate']} includes the bonds of {others}, which the fund does not target."
    return [note] if others else []


def valuation_cautions(study: Study) -> list[str]:
    """For any result that rests on the risk-neutral valuation."""
    cautions, sold = book_cautions(study), study.life.valuation.new_business
    if unread := [f"solvency.{name}" for name in UNREAD_SOLVENCY if getattr(study.solvency, name)]:
        cautions.append(
            f"The life SCR ignores {listed(unread)}: each line takes its own class and currency."
        )
    if sold.premium and not sold.policies:
        cautions.append("The new business has no policies, so it bears no expense per policy.")
    capital = life_capital(study)
    if capital.mcr > capital.total.scr:
        cautions.append(
            f"The life MCR of {money(capital.mcr)} is above the SCR, so it binds first."
        )
    if not capital.leakage.passed:
        cautions.append(
            "The leakage test fails. One seed in twenty does by chance; if more scenarios do not "
            "cure it, the scenarios are not risk-neutral."
        )
    return cautions


def book_cautions(study: Study) -> list[str]:
    """Where the opening balance sheet or the target is not as the study states it."""
    book, assets, stated = life_opening(study), study.life.assets, study.life.accounts.equity
    cautions, worth = life_cautions(study), book.market_value.sum()
    if abs(book.scale - 1) > 1e-6:
        cautions.append(
            f"The life assets are resized by {book.scale:,.4g}, from {money(worth / book.scale)} "
            f"to {money(worth)}, to match the provisions and {money(stated)} of equity."
        )
    left = f"The assets at book value leave {money(book.equity)} of equity"
    if stated and abs(book.equity / stated - 1) > 1e-3:
        cautions.append(f"{left}. The {money(stated)} stated is read only if assets are resized.")
    elif book.equity < -1:
        cautions.append(f"{left}: check that all of them are entered.")
    if assets.keeps_mix and assets.target.total:
        cautions.append("The target allocation is not used, since the strategy keeps today's mix.")
    for (key, row), held in zip(study.asset_classes, book.target, strict=True):
        if not row.traded and assets.target[key] and abs(assets.target[key] - held) > 0.005:
            cautions.append(
                f"The class {row.label} is never traded, so it stays at {percent(held)} of the "
                f"euro fund and not at its target of {percent(assets.target[key])}."
            )
    return cautions
