import pytest

from alm_engine.api.life import life_opening, new_business
from alm_engine.life.section import Life
from alm_engine.study.document import Study
from alm_engine.views.life.value import company_view, value_view

TYPED = Study.from_values(
    {
        "format_version": 2,
        "simulation": {"scenarios": 16},
        "life": {"horizon": 3, "savings": [{"age": 50, "euro": 1e9}], "assets": {"cash": 1.1e9}},
    }
)
SUBSIDIARY = {"kind": "participations", "market_value": 0.1e9, "book_value": 0.1e9}


def test_a_typed_study_takes_nothing_from_the_demo():
    opening = life_opening(TYPED)
    assert (opening.scale, opening.equity) == (1, pytest.approx(0.1e9))
    assert TYPED.life.accounts == Life().accounts and TYPED.life.product.floor == "none"
    assert new_business(TYPED).premiums == 0
    assert "No new business" in company_view(TYPED).sentence


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"life.accounts.equity": 5e6}, "leave €100.0m of equity. The €5.00m stated"),
        ({"life.assets.cash": 0.9e9}, "leave −€100.0m of equity"),
        ({"life.assets.scale_to_liabilities": True}, "from €1,100m to €1,000m"),
        ({"life.assets.target.equity": 0.1}, "target allocation is not used"),
        ({"solvency.type2_equity": 0.5}, "ignores solvency.type2_equity"),
        ({"life.valuation.new_business.premium": 1e6}, "no expense per policy"),
        ({"life.savings.0.euro": 1e6, "life.assets.cash": 2e6}, "MCR of €4.00m is above"),
        (
            {
                "life.assets.holdings": [SUBSIDIARY],
                "life.assets.strategy": "move_now",
                "life.assets.target.participations": 0.3,
            },
            "stays at 8.3% of the euro fund",
        ),
    ],
)
def test_what_is_ignored_or_adjusted_is_a_caution(changes, words):
    assert words in " ".join(value_view(TYPED.with_values(changes)).cautions)
    assert words not in " ".join(value_view(TYPED).cautions)
