import pytest

from alm_engine.claims.reserving.estimate import estimate_reserves
from alm_engine.claims.reserving.section import Reserving
from alm_engine.errors import InputError
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.record import Ambiguity
from alm_engine.readers.triangles.reader import TEMPLATE, read_triangle

WIDE = "origin;1;2;3;4\n2020;100;150;170;175\n2021;110;160;185;\n2022;120;180;;\n2023;130;;;\n"
ROWS = ((100, 150, 170, 175), (110, 160, 185), (120, 180), (130,))
LONG = "origin;lag;paid\n" + "".join(
    f"{2020 + origin};{lag};{amount}\n"
    for origin, row in enumerate(ROWS)
    for lag, amount in enumerate(row)
)


def read(text, **options):
    return read_triangle(UserFile.pasted(text, options))


def reserves_of(path, **options):
    return estimate_reserves(Reserving(triangle=read_triangle(UserFile.open(path, options))))


# Mack (1993) for Taylor and Ashe, Mack (1994) for RAA, and Merz and Wüthrich (2008).
@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("genins.csv", (18_680_856, 2_447_095, 1_778_968)),
        ("genins_wide.csv", (18_680_856, 2_447_095, 1_778_968)),
        ("raa.csv", (52_135.23, 26_909.01, 25_182)),
        ("triangle_theorique.csv", (52_135.23, 26_909.01, 25_182)),
        ("mw2008.csv", (2_237_826.11, 108_401.39, 81_080.55)),
    ],
)
def test_published_triangles(reference_data, name, expected):
    reserves = reserves_of(reference_data / "triangles" / name)
    assert (reserves.reserve, reserves.mack.total, reserves.one_year.total) == pytest.approx(
        expected, abs=0.5
    )


@pytest.mark.parametrize(
    ("name", "oldest", "youngest", "missing", "premium"),
    [
        ("Decumule total.csv", 33_130_848.85, 45_858_220.47, 0, ()),
        ("fretri1auto9605_damage_paid.csv", 139_904.63, 92_422.1, 6, ()),
        ("schedP_othliab_620_employersmutual_paid_wide_upper.csv", 83_117, 9454, 0, (94_891,)),
        ("schedP_ppauto_1767_statefarm_long_full.csv", 10_012_517, 5_365_237, 0, (14_500_112,)),
    ],
)
def test_users_triangles(reference_data, name, oldest, youngest, missing, premium):
    triangle = read_triangle(UserFile.open(reference_data / "triangles" / name))
    assert triangle.ends == tuple(range(9, -1, -1))
    assert (triangle.cumulative[0][-1], triangle.cumulative[-1][0]) == pytest.approx(
        (oldest, youngest)
    )
    assert (sum(triangle.missing), triangle.premiums[:1]) == (missing, premium)


def test_a_workbook_of_many_triangles_gives_its_authors_own_reserve(reference_data):
    path = reference_data / "triangles" / "Triangle2.xlsx"
    with pytest.raises(Ambiguity, match=r"20 triangles\. Titled as payments: 2, 6, 15, 20\."):
        reserves_of(path)
    workings = UserFile.open(path).sheet("Estimation")
    paid, incurred = workings.cells([30, 47], 11).numbers()
    # Incremental with zeros, cumulative beside its ratios, a completed square, errors as future.
    for options in (
        {"sheet": "Triangle", "triangle": "règlements"},
        {"triangle": "6"},
        {"triangle": "15"},
        {"sheet": "Triangle des règlements"},
    ):
        assert reserves_of(path, **options).reserve == pytest.approx(paid, rel=1e-12)
    charges = reserves_of(path, triangle="8")
    assert charges.reserve == pytest.approx(incurred, rel=1e-12)
    assert "not payments" in charges.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        WIDE,
        LONG,
        WIDE.replace("origin;1;2;3;4", "AY;N;N+1;N+2;N+3"),
        WIDE.replace("origin;1;2;3;4", "year;first;second;third;fourth"),
        WIDE.replace("origin;1;2;3;4", "origin;1;2;3;4;Ultimate").replace("175", "175;175"),
        WIDE.replace("\n20", "\nAY 20"),
        WIDE.replace("\n20", "\n2 0"),
        LONG.replace("\n202", "\n2.00"),
        WIDE.replace("origin", "31/12/2023"),
        LONG.replace("paid\n", "paid\n-;-;kEUR?\n"),
        WIDE.replace("2020", "N-3")
        .replace("2021", "N-2")
        .replace("2022", "N-1")
        .replace("2023", "N"),
        WIDE.replace("130;;;", "130;n/a;#DIV/0!;-"),
        WIDE + "Factor;1,48;1,15;1,03\n\nSource: accounts",
        "lag;2020;2021;2022;2023\n1;100;110;120;130\n2;150;160;180\n3;170;185\n4;175",
        "100;150;170;175\n110;160;185\n120;180\n130\n460;490;355;175",
        "origin;1;2;3;4\n2020;100;50;20;5\n2021;110;50;25;0\n2022;120;60;0;0\n2023;130;0;0;0\n2024;0;0;0;0",
    ],
)
def test_other_layouts(text):
    assert read(text).cumulative == ROWS


def test_the_template_has_premiums_and_a_title_gives_the_unit():
    assert read(TEMPLATE).premiums == (1500, 1600, 1700, 1800)
    scaled = read("Paid, in k€\n" + TEMPLATE)
    assert (scaled.cumulative[-1], scaled.premiums[-1]) == ((480e3,), 1800e3)
    assert read(TEMPLATE, unit="millions").premiums[-1] == 1800e6


def test_several_lines_are_picked_or_added_up():
    header, *rows = WIDE.splitlines()
    lines = [f"{name if n == 0 else ''};{row}" for name in "AB" for n, row in enumerate(rows)]
    text = "\n".join([f"line;{header}", *lines])
    with pytest.raises(Ambiguity, match="a triangle for each line"):
        read(text)
    assert read(text, line="B").cumulative == ROWS
    assert read(text, line="all").cumulative[-1] == (260,)


def test_stacked_triangles_without_headers_are_picked():
    text = "Motor\n10;15;16\n11;17\n12\n\nHome\n20;25;26\n21;27\n22"
    with pytest.raises(Ambiguity, match=r"1\. Motor \(A2\), 2\. Home \(A7\)"):
        read(text)
    assert read(text, triangle="home").cumulative[-1] == (22,)


def test_a_list_with_unknown_headers_asks_for_its_columns():
    text = LONG.replace("origin;lag;paid", "u;v;w")
    with pytest.raises(Ambiguity, match="no header names 'Origin'"):
        read(text)
    assert read(text, origin="u", development="v").cumulative == ROWS


def test_a_run_off_keeps_its_later_diagonals_and_a_square_is_cut():
    assert read(WIDE.replace("2023;130;;;\n", "")).cumulative == ROWS[:3]
    square = "origin;1;2;3\n2020;10;15;16\n2021;11;17;18\n2022;12;18;19"
    assert read(square).ends == (2, 1, 0)
    assert read(square, valuation="2023").ends == (2, 2, 1)


def test_a_period_without_payments_may_be_absent_from_an_incremental_list():
    text = "origin;lag;paid\n2020;0;100\n2020;1;40\n2020;3;5\n2021;0;90\n"
    text += "2021;1;30\n2021;2;9\n2022;0;80\n2022;1;30\n2023;0;70"
    assert read(text).cumulative[0] == (100, 140, 140, 145)


def test_a_blank_in_the_past_is_nil_only_if_the_user_says_so():
    text = WIDE.replace("160", "")
    with pytest.raises(Ambiguity, match="row 3, column C: origin 2021 has no amount"):
        read(text)
    assert read(text, blanks="nil").cumulative[1] == (110, 110, 185)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (WIDE.replace("160", "16O"), "row 3, column C: '16O' is not a number"),
        (WIDE.replace("130", "about 130"), "row 5, column B"),
        (WIDE.replace("100", "#REF!"), "row 2, column B: '#REF!' is not a number"),
        (WIDE.replace("130", ""), "origin 2023 has no amount"),
        (WIDE.replace("2023", "oops"), "row 5, column A.*is not a period"),
        (WIDE.replace("2020", ""), "row 2, column A.*has no value"),
        (WIDE.replace("1;2;3;4", ";1;2;3"), "row 1, column B: the cell is not a development"),
        (WIDE.replace(";", ",").replace("175", "1,175"), "row 2 has more cells than the header"),
        (WIDE.replace("2020", "2019"), "'2021' follows a gap"),
        (WIDE.replace(";4\n", ";5\n"), "no amount in development period 4"),
        ("Incremental\n" + WIDE, "labelled incremental, but its figures look cumulative"),
        ("100;90;80;70\n100;95;75\n100;85\n100", "cumulative or incremental"),
        (LONG + "2020;0;1", "row 12 has the same origin and development"),
        ("origin;development;paid\n2020;2019;5\n2020;2020;6\n2021;2021;7", "before its origin"),
        ("name;city\nA;Paris", "no recognisable triangle"),
        ("origin;1;2\n2020;0;0\n2021;0;", "no amount other than zero"),
    ],
)
def test_faults_are_named(text, message):
    with pytest.raises(InputError, match=message):
        read(text)
