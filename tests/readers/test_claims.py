import numpy as np
import pytest

from alm_engine.claims.fitting.frequency import fit_frequency
from alm_engine.claims.fitting.severity import fit_severity
from alm_engine.errors import InputError
from alm_engine.readers.claims import read_claims
from alm_engine.readers.table.file import UserFile


def read(text, encoding="utf-8", **options):
    return read_claims(UserFile(text.encode(encoding), "data.csv", options))


def test_french_motor_claims_defeat_the_lognormal(reference_data):
    data = read_claims(UserFile.open(reference_data / "claims/freMTPL2sev.csv"))
    analysis = fit_severity(data.costs)
    fit = analysis.fit("lognormal")
    assert (analysis.claims, round(analysis.mean, 2), data.counts) == (26_639, 2278.54, None)
    assert fit.parameters == pytest.approx({"mu": 6.84984, "sigma": 1.13265}, abs=1e-5)
    assert "21% below the observed mean" in fit.warnings[0]
    assert "too light" in fit.warnings[1]
    assert "exactly 1,204.00" in analysis.notes[0]


def test_danish_fire_losses_have_the_published_tail(reference_data):
    data = read_claims(UserFile.open(reference_data / "claims/danish.csv"))
    analysis = fit_severity(data.costs, threshold=10)
    tail = analysis.best.severity
    assert analysis.exceedances == 109
    assert (tail.tail_shape, tail.tail_scale) == pytest.approx((0.497, 6.975), abs=1e-3)
    assert (data.counts.years, data.counts.counts.sum()) == (tuple(range(1980, 1991)), 2167)


def test_belgian_policies_are_over_dispersed(reference_data):
    data = read_claims(UserFile.open(reference_data / "claims/beMTPL97.csv"))
    analysis = fit_frequency(data.counts)
    assert (analysis.claims, round(analysis.exposure, 1)) == (20_215, 145_216.8)
    assert analysis.best.law == "negative_binomial"
    assert len(data.costs) == np.count_nonzero(data.counts.counts == 1)


def test_a_french_listing_says_what_it_leaves_out():
    text = "Sinistres graves\n\nN°;Coût (k€)\n1;1 200,5\n2;0\n3;\n4;-3\n5;7,25\nTotal;1 204,75\n"
    file = UserFile(text.encode("cp1252"), "graves.csv", {})
    assert read_claims(file).costs.tolist() == [1_200_500, 7250]
    assert {"no amount", "closed at no cost", "negative amounts"} <= file.record.left_out.keys()


@pytest.mark.parametrize(
    "text",
    [
        "year,claims\n2021,120\n2022,90\n2023,100\n",
        "ANNÉE;Nombre de sinistres\n2023;100\n2022;90\n2021;120\n",
    ],
)
def test_yearly_counts_in_any_spelling(text):
    counts = read(text).counts
    assert (counts.by, counts.counts.tolist(), counts.years) == (
        "year",
        [120, 90, 100],
        (2021, 2022, 2023),
    )


def test_years_and_numbers_without_a_header_could_be_amounts_so_it_asks():
    text = "2021;120\n2022;90\n2023;100\n"
    with pytest.raises(InputError, match="not clear what a row stands for"):
        read(text)
    assert read(text, rows="years").counts.counts.tolist() == [120, 90, 100]


def test_a_part_year_at_the_end_of_a_listing_is_not_counted():
    days = np.arange("2021-01-02", "2023-05-01", 3, "datetime64[D]")
    counts = read("date,amount\n" + "\n".join(f"{day},{n}.5" for n, day in enumerate(days))).counts
    assert (counts.years, counts.counts.tolist()) == ((2021, 2022), [122, 121])


def test_a_column_named_claim_may_hold_references():
    assert read("claim,amount\nC1,100\nC2,250\n").costs.tolist() == [100, 250]


def test_one_line_is_picked_from_several():
    text = "lob,amount\nauto,10.5\nhome,20.5\nauto,30.5\n"
    with pytest.raises(InputError, match="holds 2 lines of business"):
        read(text)
    assert read(text, line="auto").costs.tolist() == [10.5, 30.5]


def test_exposure_in_days_is_asked_about():
    text = "exposure,claim count\n365.25,1\n182.625,0\n0,0\n"
    with pytest.raises(InputError, match="typical exposure is"):
        read(text, rows="policies")
    assert read(text, rows="policies", exposure_unit="days").counts.exposures.tolist() == [1, 0.5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("exposure,nclaims\n1,0\n1,-1\n", "row 3.*is negative"),
        ("exposure,nclaims\n1,0\n1,0.5\n", "row 3.*not a whole number"),
        ("exposure,nclaims\n1,0\n0,2\n1,0\n", "row 3.*no exposure, yet"),
        ("id,amount\n1,10.5\n2,ten\n3,4\n", "row 3.*is not a number"),
        ("a,b\n1.5,2.5\n3.5,4.5\n", "no header names 'Claim amount'"),
        ("year,amount\n2020,5.5\n2021,6.5\n2022,7.5\n", "not clear what a row stands for"),
        ("year,claims\n2020,5200000\n2021,4900000\n", "not clear what a row stands for"),
        ("claims\n0\n1\n0\n2\n", "not clear what a row stands for"),
        ("origin,development,paid\n2020,1,5\n2020,2,7\n", "looks like a triangle"),
    ],
)
def test_doubtful_files_are_refused_with_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
