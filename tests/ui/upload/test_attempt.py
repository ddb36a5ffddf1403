from alm_engine.readers.table.table import Column
from alm_engine.ui.upload.attempt import Upload

AMOUNT = Column("amount", "Amount")


def read_amounts(file):
    return file.table(AMOUNT).require(AMOUNT).amounts().tolist()


def test_answers_accumulate_and_those_about_another_table_are_dropped():
    upload = Upload()
    upload.receive("f.csv", b"a;b;c\n1;2;3\n\nd;e;f\n4;5;6\n7;8;9\nTotal;13;15")
    for key, answer in (("table", "2"), ("amount", "B")):
        assert upload.read(read_amounts).open_question == key
        upload.correct(key, answer)
    attempt = upload.read(read_amounts)
    assert attempt.result == [5, 8]
    assert attempt.cells["Row"] == ["1", "2", "4", "5", "6", "7"]
    assert attempt.cells["Left out"] == [*["outside the table"] * 2, "", "", "", "totals"]
    upload.correct("table", "1")
    assert upload.read(read_amounts).open_question == "amount"
