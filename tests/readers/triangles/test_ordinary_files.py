"""One triangle, written as analysts write it."""

import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.readers.table.file import UserFile
from alm_engine.readers.triangles.reader import read_triangle

PAID = ((4000, 7500, 9000, 9500), (4300, 8200, 9700), (4400, 8500), (4800,))
YEARS = ("2022", "2023", "2024", "2025")


def wide(rows=PAID, lags=(12, 24, 36, 48), origins=YEARS, separator=";", spelled=str):
    lines = [["Survenance", *map(str, lags)]]
    lines += [[origin, *map(spelled, row)] for origin, row in zip(origins, rows, strict=False)]
    return "".join(separator.join(line) + "\n" for line in lines)


def long(header, development):
    cells = [(i, j, amount) for i, row in enumerate(PAID) for j, amount in enumerate(row)]
    return header + "".join(f"\n{2022 + i};{development(i, j)};{x}" for i, j, x in cells)


def read(text, **options):
    return read_triangle(UserFile.pasted(text, options))


@pytest.mark.parametrize(
    "text",
    [
        "Règlements hors graves (> 150 k€)\n" + wide(),
        "Sinistres écrêtés à 2000 k€\n" + wide(),
        "Paid claims capped at €1 million\n" + wide(),
        "Assurance non-vie, règlements cumulés\n" + wide(),
        wide() + "\nPrimes en k€\n",
        wide(lags=(1, 2, 3, "4+")),
        wide(lags=("N", "N+1", "N+2", "N+3 et plus")),
        wide(origins=(*YEARS[:3], "2025*")),
        wide(origins=("01/04/2024", "01/07/2024", "01/10/2024", "01/01/2025"), lags=(3, 6, 9, 12)),
        wide(separator=",", spelled=lambda amount: f'"{amount:,}"'),
        long("Survenance;Exercice;Règlements", lambda i, j: 2022 + i + j),
        long("AY;Evaluation date;Paid", lambda i, j: f"31/12/{2022 + i + j}"),
        long("accident_year;dev_months;paid_amount", lambda i, j: 12 * j + 12),
        long("annee_surv;annee_dev;paiements_cumules", lambda i, j: j),
        long("", lambda i, j: j + 1),
    ],
)
def test_the_amounts_come_back_without_a_question(text):
    assert read(text).cumulative == PAID


@pytest.mark.parametrize(
    "text",
    [
        "Montants en k€\n\nAuto\n" + wide(),
        "Règlements 2025 k€\nArrêté au;31/12/2025\n" + wide(),
        "Hors graves > 1 M€, en k€\n" + wide(),
        "Paid (in EUR 1,000)\n" + wide(),
        "Zahlungen in TEUR\n" + wide(),
        wide() + "\nMontants en milliers d'euros\n",
    ],
)
def test_thousands_are_seen_wherever_the_sheet_says_so(text):
    assert read(text).cumulative[-1] == (4_800_000,)


def test_a_unit_above_another_triangle_is_asked_about():
    text = f"Auto en k€\n{wide()}\nIncendie\n{wide()}"
    assert read(text, triangle="1").cumulative[-1] == (4_800_000,)
    with pytest.raises(InputError, match=r"Auto en k€.*unit=VALUE"):
        read(text, triangle="2")
    assert read(text, triangle="2", unit="units").cumulative == PAID


def test_a_last_period_is_not_dropped_for_its_label():
    with pytest.raises(InputError, match="'>36' is not a development period"):
        read(wide(lags=(12, 24, 36, ">36")))


def test_small_triangles_show_their_form():
    recovery = ((100, 150, 148), (110, 170), (120,))
    assert read(wide(recovery, (1, 2, 3))).cumulative == recovery
    slow = ((100, 80, 65, 40), (110, 90, 70), (120, 95), (130,))
    assert read(wide(slow)).cumulative == tuple(tuple(np.cumsum(row)) for row in slow)
