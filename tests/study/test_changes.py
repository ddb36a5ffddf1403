from alm_engine.study.changes import changes, undone
from alm_engine.study.file import example

BASE = example("demo").with_values(
    {"company.equity": 150e6, "company.tax_rate": 0.25, "fund.durations": (1, 2, 3, 4, 5)}
)


def words(values):
    return [change.words for change in changes(BASE, BASE.with_values(values))]


def test_changes_are_worded_in_the_units_of_their_inputs():
    assert words({"company.equity": 162.5e6, "company.tax_rate": 0.3, "name": "Other"}) == [
        "Company › Opening equity: €150m → €162.5m",
        "Company › Tax rate: 25% → 30%",
    ]
    assert words({"fund.durations.2": 3.5}) == [
        "Fund › Duration by year › entry 3: 3 years → 3.5 years"
    ]


def test_lines_go_by_name_and_a_loss_ratio_is_one_change():
    line = BASE.liabilities.lines[0]
    (worse,) = words({"liabilities.lines.0": line.with_loss_ratio(0.9)})
    assert worse == f"Liabilities › {line.name} › Loss ratio: {line.loss_ratio:.1%} → 90.0%"
    (fewer,) = words({"liabilities.lines": (line,)})
    assert fewer.endswith(f"{', '.join(BASE.liabilities.names)} → {line.name}")


def test_each_undo_takes_back_one_change_and_all_lead_to_the_baseline():
    study = BASE.with_values(
        {
            "company.weights": {"bonds": 0.5, "linkers": 0.1, "equity": 0.3, "property": 0.1},
            "liabilities.lines.0": BASE.liabilities.lines[0].with_loss_ratio(0.9),
            "solvency.rules": "2027",
        }
    )
    for left in (2, 1, 0):
        study = undone(BASE, study, changes(BASE, study)[0])
        assert len(changes(BASE, study)) == left
    assert study == BASE


def test_an_undo_that_cannot_stand_alone_takes_its_section_back():
    study = BASE.with_values(
        {
            "policy.thresholds.pay_above": 5.0,
            "policy.thresholds.pay_all_above": 6.0,
            "fund.horizon": 7,
        }
    )
    (ceiling,) = [c for c in changes(BASE, study) if c.keys == ("policy.thresholds.pay_all_above",)]
    assert undone(BASE, study, ceiling) == BASE.with_values({"fund.horizon": 7})
