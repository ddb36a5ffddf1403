import numpy as np
import pytest

from alm_engine.study.document import defaults
from alm_engine.study.file import example
from alm_engine.ui.workspace import KEY
from tests.market.sets import STILL, study_with
from tests.ui.pages import charts, open_page, study_of

FEW = {"simulation.scenarios": 256, "fund.horizon": 5}
OTHER = {"rates.model": "vasicek", "credit.model": "lmn", "equity.model": "regimes"}


@pytest.mark.parametrize(
    ("view", "changes", "chart"),
    [
        ({"tab": "outlook", "series": "equity"}, STILL, "scenario-fan"),
        ({"tab": "curve", "fitted": "1"}, OTHER, "opening-curve"),
        ({"tab": "models"}, {}, "model-fan"),
        ({"tab": "models", "market": "credit"}, OTHER, "model-fan"),
        ({"tab": "models", "market": "equity"}, OTHER, "model-fan"),
        ({"tab": "dependence"}, {}, "copulas"),
        ({"tab": "targets"}, STILL, "targets"),
        ({"tab": "validation"}, STILL, "convergence"),
        ({"tab": "exchange", "reduce": "20"}, STILL, "reduction"),
    ],
)
def test_each_tab_draws_its_chart(view, changes, chart):
    assert charts(open_page("scenarios", study_with(changes).with_values(FEW), **view))[chart][
        "data"
    ]


def test_the_nelson_siegel_fit_can_become_the_curve():
    page = open_page("scenarios", "demo", tab="curve", fitted="1")
    page.button(key="apply:use-nelson-siegel").click().run()
    curve = study_of(page).market.curve
    assert curve.name.startswith("Nelson-Siegel")
    assert curve.spot(10) == pytest.approx(0.02863, abs=3e-4)


def test_a_refused_matrix_is_replaced_by_the_nearest_valid_one():
    matrix = np.eye(8)
    matrix[3:6, 3:6] = [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]]
    page = open_page("scenarios", "demo", tab="dependence")
    # AppTest cannot type in a table, so the refused edit is put where the table leaves it.
    page.session_state[KEY].pending = {"market.dependence.correlations": matrix.tolist()}
    page.run().button(key="apply:nearest").click().run()
    repaired = study_of(page).market.dependence.correlations
    assert repaired[3][3:6] == pytest.approx((1, 0.5, 0.5), abs=1e-4)
    assert "apply:nearest" not in [button.key for button in page.button]


@pytest.mark.parametrize(
    "tab",
    [
        "outlook",
        "curve",
        "models",
        "dependence",
        "targets",
        "calibration",
        "validation",
        "exchange",
    ],
)
def test_each_tab_works_on_a_study_with_no_business(tab):
    page = open_page("scenarios", defaults(2).with_values(FEW), baseline=example("demo"), tab=tab)
    assert charts(page)
    said = any("no non" in warning.value for warning in page.warning)
    assert said == (tab == "dependence")
