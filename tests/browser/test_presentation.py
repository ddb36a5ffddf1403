import pytest

from alm_engine.study.file import example
from alm_engine.study.store import Store


@pytest.mark.parametrize("name", ["demo", "twelve-classes"])
def test_the_board_fits_a_projector(dashboard, name):
    study = example(name).with_values({"simulation.scenarios": 64})
    dashboard.open("presentation", study=Store().share(study))
    for key in ("frontier", "recommended-allocation", "capital-split"):
        box = dashboard.chart(key).bounding_box()
        assert box["y"] + box["height"] <= 768
