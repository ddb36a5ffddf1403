import numpy as np

from alm_engine.compute.estimates import Estimate
from alm_engine.views.view import Number, Table, cost, gain, numbers


def test_a_headline_takes_the_error_of_an_estimate():
    by_year = Estimate(np.array([0.1, 0.3]), np.array([0.01, 0.02]))
    figure = cost("breach", "Breach", by_year.at(-1), "%")
    assert (figure.cell, figure.better) == (Number(0.3, "%", 0.02), "lower")


def test_a_sampled_headline_is_a_mean_unless_it_names_a_quantile():
    figure, samples = gain("low", "Low", 5), np.arange(1.0, 101)
    assert figure.sampled(samples, None).statistic is None
    assert figure.sampled(samples, None, quantile=0.05).statistic(samples) == 5


def test_only_arrays_take_the_unit_of_their_table():
    columns = {"Line": ["Motor"], "Premium": np.array([2e6]), "Ratio": numbers([0.9], "%")}
    (row,) = Table.of_columns("", columns, "€m", key="lines").rows
    assert row.cells == ("Motor", Number(2e6, "€m"), Number(0.9, "%"))
