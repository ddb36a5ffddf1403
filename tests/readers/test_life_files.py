import numpy as np
import pytest

from alm_engine.api.life import life_capital
from alm_engine.api.plan import opening_coverage
from alm_engine.errors import InputError
from alm_engine.life.tables import MEN, WOMEN
from alm_engine.readers.life.apply import life_import
from alm_engine.readers.life.reader import read_life_file
from alm_engine.readers.table.file import UserFile
from alm_engine.study.file import example, from_toml, to_toml
from alm_engine.ui.life.data import TEMPLATES
from alm_engine.units import money
from tests.life.studies import INFRA_DEBT, book_of, flat, small


def loaded(file, study=None, **where):
    study = study or small({"simulation.scenarios": 16, "life.horizon": 4})
    return study.with_values(life_import(study, read_life_file(file), **where).changes)


def typed(text, **options):
    return UserFile(text.encode(), "file.csv", options)


def test_every_real_file_loads_and_can_be_valued(reference_data):
    files = sorted([*reference_data.glob("portfolios/*"), *reference_data.glob("mortality/*")])
    assert len(files) == 9
    for path in files:
        study = loaded(UserFile.open(path))
        assert from_toml(to_toml(study)) == study
        assert life_capital(study).revaluation.balance_error < 1e-9, path.name


def test_real_files_give_their_figures(reference_data):
    def life(name, study=None):
        return loaded(UserFile.open(reference_data / name), study).life

    simbel = life("portfolios/Portefeuille_obligation.csv").assets.bonds
    assert [(b.government, b.rating, b.currency) for b in simbel[1:4:2]] == [
        (True, "AA", "EUR"),
        (False, "BBB", "USD"),
    ]
    assert (simbel[0].nominal, simbel[0].market_value) == pytest.approx((147469.1842, 182814.3781))

    earlier = small({"market.valuation_date": "2021-12-31"})
    assert len(life("portfolios/bond_data.xlsx", earlier).assets.bonds) > 950
    first = life("portfolios/Bond_Portfolio.csv", earlier).assets.bonds[0]
    assert (first.maturity, first.book_value) == pytest.approx((4.947, 9400), abs=1e-3)
    assert first.market_value == pytest.approx(9400 + 300 * (5 - first.maturity))

    shares = life("portfolios/Portefeuille_action.csv").assets.holdings[2]
    assert (shares.market_value, shares.book_value, shares.income_yield) == (100000, 50000, 0.07)
    saver = life("portfolios/ep_euro1.csv").savings[1]
    assert (saver.euro, saver.guaranteed_rate, saver.last_rate, saver.term) == (
        116.96,
        0.005,
        0.027,
        50,
    )
    pension = life("portfolios/ret_euro_rest1.csv").annuities[1]
    assert (pension.annuity, pension.reversion, pension.spouse_age) == (435.3, 0.5, 74)


def test_the_tables_shipped_are_the_published_ones(reference_data):
    def read(name):
        return read_life_file(UserFile.open(reference_data / "mortality" / name)).mortality

    assert read("freTH0002.csv")["men"].survivors == MEN.survivors
    assert read("freTF0002.csv")["women"].survivors == WOMEN.survivors
    for slot, table in read("TGF05-TGH05.xls").items():
        ours = getattr(example("pension").life.mortality, slot)
        assert (table.name, table.generations[0], table.generations[-1]) == (ours.name, 1900, 2005)
        assert ours.survivors == tuple(table.survivors[g - 1900][50:121] for g in ours.generations)


def test_imported_bonds_serve_the_non_life_company():
    study = example("demo").with_values({"company.weights": {"bonds": 0.6, "corporate": 0.2}})
    header = "issuer,type,rating,nominal,coupon,maturity\n"
    one, many = (
        loaded(
            typed(header + "".join(f"N{i},corp,A,100,3%,5\n" for i in range(count))),
            study,
            non_life=True,
        )
        for count in (1, 50)
    )
    assert one.life == study.life
    assert opening_coverage(one) < opening_coverage(many)


def test_the_non_life_company_keeps_the_duration_of_its_imported_bonds():
    study = loaded(typed("type,nominal,coupon,maturity\nOAT,100,0%,9"), non_life=True)
    assert study.company.bond_duration == pytest.approx(9)


def test_a_bond_with_no_price_is_valued_on_the_curve():
    study = loaded(typed("nominal;coupon;échéance\n1 000;4 %;31/12/2030"), small(flat(0.04)))
    bond = study.life.assets.bonds[0]
    assert (bond.maturity, bond.market_value, bond.book_value) == pytest.approx((5, 1000, 1000))
    assert (bond.government, bond.rating) == (False, "unrated")
    assert book_of(study).bonds.market_value[0] == pytest.approx(1000)


def test_columns_and_codes_can_be_mapped():
    text = "years old,code,savings\n44.6,X,2500\n"
    with pytest.raises(InputError, match="do not say what the file holds"):
        loaded(typed(text))
    options = {"content": "savings", "age": "years old", "euro": "C", "sex": "code"}
    with pytest.raises(InputError, match="meaning of Sex 'X'"):
        loaded(typed(text, **options))
    saver = loaded(typed(text, **options, sex_x="female", euro_unit="thousands")).life.savings[0]
    assert (saver.age, saver.sex, saver.euro) == (45, "female", 2.5e6)


def test_death_rates_become_survivors():
    table = loaded(typed("Age;qx\n61;0,5\n60;0,1", sex="female")).life.mortality.women
    assert table.first_age == 60
    np.testing.assert_allclose(table.survivors, [[100000, 90000, 45000]])


@pytest.mark.parametrize("content", TEMPLATES)
def test_each_template_is_read_as_what_it_is(content):
    file = typed(TEMPLATES[content])
    assert read_life_file(file).content == content
    assert not file.record.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,pm\n40,5\n150,5", "row 3, column A.*outside 0 to 120"),
        ("age,pm\n40,-5", "row 2, column B"),
        (
            "age,rente,réversion,âge du conjoint\n70,10,60%,\n71,10,60%,69",
            "row 2.*needs the spouse's age",
        ),
        ("age,men\n60,100\n62,90", "repeats or skips an age"),
        ("nominal,coupon,maturity\n100,3%,2020-01-31", "Every bond matures"),
        ("nominal,coupon,maturity,rating\n100,3%,4,Z", "meaning of Rating 'Z'"),
    ],
)
def test_a_wrong_cell_is_named(text, message):
    with pytest.raises(InputError, match=message):
        loaded(typed(text))


def test_new_model_points_come_with_a_reminder_of_what_the_study_keeps():
    (warning,) = life_import(small(), read_life_file(typed("age,euro\n45,1000000"))).warnings
    for kept in (f"{money(55e6)} of profit", f"{money(130e6)} of equity", "2 model point(s) of"):
        assert kept in warning


def test_a_holding_s_class_is_matched_whole_before_any_keyword():
    names = ("Infrastructure debt", "INFRASTRUCTURE", "Mortgages and loans", "Loans", "covered")
    file = typed("class,market value\n" + "\n".join(f"{name},100" for name in names))
    kinds = [x.kind for x in read_life_file(file, small(INFRA_DEBT).asset_classes).holdings]
    assert kinds == ["infra_debt", "infrastructure", "mortgages", "private_debt", "covered"]
