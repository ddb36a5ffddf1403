import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from alm_engine.errors import InputError
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.table.record import Ambiguity
from alm_engine.readers.table.table import Column
from tests.readers.workbooks import ods, ods_row, xlsx

NAME = Column("name", "Name", "libellé")
AMOUNT = Column("amount", "Amount", "coût total, montant")
CLEAN = "Libellé;Année;Coût total\nÉté;2020;10,5\nHiver;2021;20\nAutomne;2022;30\n"


def amounts(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return UserFile(content, "f.csv", options).table(AMOUNT).require(AMOUNT).amounts().tolist()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, line_end):
    table = UserFile(CLEAN.replace("\n", line_end).encode(encoding), "f").table()
    assert table.require(NAME).text().tolist() == ["Été", "Hiver", "Automne"]


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(";", "\t"),
        CLEAN.replace(";", " ; ").upper(),
        CLEAN.replace("Coût total", "cout_total (€)"),
        "sep=;\n" + CLEAN,
        "```csv\n" + CLEAN + "```\n",
        "Sinistres, par saison\n\n" + CLEAN,
        "Exporté le;31/12/2025\nLignes;3\n\n" + CLEAN,
        "Exporté le;31/12/2025\nLignes;3\n" + CLEAN,
        "Quoi;Quand;Combien\n" + CLEAN,
        CLEAN.replace("\nÉté", "\n;;EUR\nÉté"),
        CLEAN.replace("\nHiver", "\n;;\n  \nHiver"),
        CLEAN.replace("\nHiver", "\nLibellé;Année;Coût total\nHiver"),
        CLEAN.replace("\nAutomne", "\nSous-total;;30,5\nAutomne") + "Total;;60,5\n",
        CLEAN + ";;60,5\n",
        CLEAN.replace("\nÉté", "\n-;-;-\nÉté"),
        CLEAN + "\nSource : comptabilité\n",
        CLEAN + "\nAutre;Table;Ici\nx;1;2\n",
        "Montant\n10,5\n20\n30",
        "Sinistres\n\nMontant\n10,5\n20\n30\n\nSource : comptabilité",
        'Montant\n"10,5"\n20\n30',
        'name,amount\n5" pipe,10.5\n"a, ""b""\nc",20\n "d" ,30',
        '"amount"\t"year"\n"1"\t10.5\t2020\n"2"\t20\t2020\n"3"\t30\t2020',
    ],
)
def test_an_ordinary_file_reads_as_the_clean_one(text):
    assert amounts(text) == [10.5, 20, 30]


def test_the_record_accounts_for_every_row():
    file = UserFile.pasted("Sinistres\n\n" + CLEAN + "Total;;60,5")
    file.table(AMOUNT).require(AMOUNT).amounts()
    assert file.record.rows() == [
        "3 rows used.",
        "Left out (titles): row 1.",
        "Left out (totals): row 7.",
    ]
    answers = {key: question.answer for key, question in file.record.questions.items()}
    assert answers == {
        "encoding": "utf-8",
        "separator": "semicolon",
        "header": "3",
        "amount": "C",
        "decimal": "comma",
        "unit": "units",
    }


@pytest.mark.parametrize("last", ["", "\nAXA;5"])
def test_an_issuer_may_be_called_total(last):
    text = f"name;amount\nBNP;1\nEDF;2\nTotal;7{last}"
    with pytest.raises(Ambiguity, match="row 4 is called a total, but may be data"):
        amounts(text)
    assert amounts(text, totals="data")[:3] == [1, 2, 7]
    assert amounts(text.replace("Total", "Total SE"))[:3] == [1, 2, 7]
    assert amounts(text.replace("7", "3")) == [1, 2, 5][: 3 if last else 2]


@pytest.mark.parametrize("spoiled", ["about 10", "#REF!", "unknown"])
def test_a_spoiled_first_row_is_not_taken_for_a_header(spoiled):
    with pytest.raises(InputError, match="row 2"):
        amounts(f"name;amount\na;{spoiled}\nb;2\nc;3")


def test_an_unquoted_comma_cannot_shift_the_columns():
    with pytest.raises(InputError, match="row 3 has more cells than the header"):
        amounts("name,amount\na,900\nb,1,200\nc,5")


def test_columns_are_asked_for_and_mapped():
    text = "x;y\n1;2\n3;4"
    with pytest.raises(Ambiguity, match=r"no header names 'Amount'.*A \(x\), B \(y\)"):
        amounts(text)
    assert amounts(text, amount="Y") == amounts(text, amount="B") == [2, 4]
    assert amounts("1;2\n3;4", amount="A") == [1, 3]
    with pytest.raises(Ambiguity, match="several columns"):
        amounts("amount;Amount\n1;2")
    with pytest.raises(Ambiguity, match="'z' is not one of the choices"):
        amounts(text, amount="z")


def test_several_tables_sheets_or_meanings_of_a_comma_are_asked_about():
    stacked = "year;amount\n2020;1\n2021;2\n\nyear;amount\n2020;3\n2021;4"
    book = xlsx(One=[["amount"], [1]], Empty=[], Two=[["amount"], [2]])
    for content, message in ((stacked, "2 tables"), (book, "2 sheets"), ("1,5\n2,5", "commas")):
        with pytest.raises(Ambiguity, match=message):
            amounts(content)
    assert amounts(stacked, table="2") == [3, 4]
    assert amounts(book, sheet="two") == [2]


def test_cells_keep_their_place_in_the_sheet():
    grid = UserFile(xlsx(Data={(4, 2): "U.F.R.", (4, 3): 3.3}), "b").grid()
    assert grid.find("ufr") == [(4, 2)]
    assert grid.cells(4, 3).numbers()[0] == 3.3
    assert UserFile(ods(ods_row(1.5, 2)), "b.ods").grid().row(0) == ["1.5", "2"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b" \n;;\n", "is empty"),
        (b"name;amount\n", "no rows of data"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"<html><table>", "web page"),
        (bytes(range(1, 128)) * 9, "neither text nor a workbook"),
    ],
)
def test_what_is_no_table_is_named(content, message):
    with pytest.raises(InputError, match=message):
        amounts(content)


@settings(max_examples=100)
@given(
    st.lists(
        st.lists(st.text('ab é"\n,;', max_size=5), min_size=1, max_size=4), min_size=1, max_size=5
    ),
    st.sampled_from([(",", "comma"), (";", "semicolon"), ("\t", "tab")]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_splitting_undoes_the_standard_csv_writer(rows, separator, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=separator[0], quoting=quoting).writerows([*rows, ["end"]])
    grid = UserFile.pasted(text.getvalue(), {"separator": separator[1]}).grid()
    for number, row in enumerate(rows):
        assert grid.row(number)[: len(row)] == [cell.strip() for cell in row]


@pytest.mark.parametrize(
    ("name", "rows", "header"),
    [
        ("claims/danish.csv", 2167, "ClaimTimes"),
        ("eiopa/Curves_no_VA.csv", 150, "Euro"),
        ("market/insee_ipc_valeurs_mensuelles.csv", 431, "Codes"),
        ("market/insee_logements_valeurs_trimestrielles.csv", 284, "1992-T1"),
        ("market/managers.csv", 132, "HAM2"),
        ("mortality/TGF05-TGH05.xls", 122, "1900"),
        ("portfolios/bond_data.xlsx", 1000, "coupon_rate"),
        ("portfolios/ep_euro1.csv", 2, "tmg"),
    ],
)
def test_real_files(reference_data, name, rows, header):
    table = UserFile.open(
        reference_data / name, {"sheet": "TGH05"} if "TGF" in name else {}
    ).table()
    assert len(table) == rows
    assert header in table.headers
