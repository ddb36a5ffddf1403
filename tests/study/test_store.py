import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.study import store as store_module
from alm_engine.study.file import example, example_names
from alm_engine.study.store import DRAFT_DAYS, Store

DAY = 86_400


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "studies.sqlite")


def variant(seed, name="Variant"):
    return example("demo").with_values({"simulation.seed": seed, "name": name})


def bulky():
    return example("demo").with_values({"notes": np.random.default_rng(1).bytes(300_000).hex()})


def execute(store, statement):
    with closing(sqlite3.connect(store.path)) as database, database:
        return database.execute(statement).fetchall()


@pytest.mark.parametrize("name", example_names())
def test_a_study_comes_back_exactly_and_under_the_same_id(store, name):
    key = store.save_draft(example(name))
    again = Store(store.path).load(key)
    assert again == example(name)
    assert store.save_draft(again) == key


def test_editing_an_opened_study_leaves_the_senders_alone(store):
    sent = store.save_named(variant(1))
    edited = store.save_named(store.load(sent).with_values({"simulation.seed": 2}))
    assert store.load(sent) == variant(1)
    assert [entry.id for entry in store.named()] == [edited, sent]


def test_only_drafts_expire(store):
    draft, opened = store.save_draft(variant(1)), store.save_draft(variant(2))
    store.keep(opened)
    kept = [opened, store.share(variant(3)), store.save_named(variant(4, "x'); --"))]
    for seed in (2, 3):  # Coming back to a shared study does not make it a draft again.
        store.save_draft(variant(seed))
    assert store.expire_drafts(time.time() + (DRAFT_DAYS - 1) * DAY) == 0
    assert store.expire_drafts(time.time() + (DRAFT_DAYS + 1) * DAY) == 1
    assert [store.load(key).simulation.seed for key in kept] == [2, 3, 4]
    assert [entry.name for entry in store.named()] == ["x'); --"]
    with pytest.raises(InputError, match=f"no study '{draft}'.*30 days"):
        store.load(draft)


def test_the_oldest_drafts_go_first_beyond_the_size_limit(store, monkeypatch):
    monkeypatch.setattr(store_module, "DRAFT_BYTES", 100_000)
    store.save_draft(bulky())
    recent = store.save_draft(variant(1))
    assert store.expire_drafts() == 1
    assert store.load(recent) == variant(1)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ("PRAGMA user_version = 2", "schema version 2"),
        ("UPDATE studies SET format_version = 99", "newer release"),
        ("UPDATE studies SET content = substr(content, 1, 50)", "is damaged"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(store, damage, message):
    key = store.save_named(variant(1))
    execute(store, damage)
    with pytest.raises(InputError, match=message):
        store.load(key)


def test_a_file_that_is_no_store_is_left_as_it_is(store):
    store.path.write_text("not a database, " * 20)
    with pytest.raises(InputError, match="not a database"):
        store.save_draft(variant(1))
    assert store.path.read_text() == "not a database, " * 20


def test_a_full_disk_refuses_the_save_and_loses_nothing(store, monkeypatch):
    key = store.save_named(variant(1))
    connect = sqlite3.connect

    def cramped(*arguments, **settings):
        # SQLite answers a page limit as it does a full disk, with SQLITE_FULL.
        database = connect(*arguments, **settings)
        database.execute("PRAGMA max_page_count = 1")
        return database

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", cramped)
        with pytest.raises(InputError, match="disk is full"):
            store.save_named(bulky())
        assert store.load(key) == variant(1)
        assert [entry.id for entry in store.named()] == [key]
    assert store.load(store.save_named(bulky())) == bulky()


_STALLS_HALFWAY = """
import os, sys, time
from pathlib import Path
from alm_engine.study import store
from alm_engine.study.file import example

def insert_and_stall(database, study, insert=store._insert):
    database.execute("PRAGMA cache_size = 1")  # Pages reach the file before the commit.
    insert(database, study)
    print("halfway", flush=True)
    time.sleep(600)

store._insert = insert_and_stall
study = example("demo").with_values({"notes": os.urandom(300_000).hex()})
store.Store(Path(sys.argv[1])).save_named(study)
"""


def test_a_process_killed_during_a_save_loses_no_stored_study(store):
    key = store.save_named(variant(1))
    size = store.path.stat().st_size
    command = [sys.executable, "-c", _STALLS_HALFWAY, store.path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as writer:
        reached = writer.stdout.readline()
        writer.kill()
    assert reached == "halfway\n"
    assert store.path.stat().st_size > size
    assert store.load(key) == variant(1)
    assert execute(store, "PRAGMA integrity_check") == [("ok",)]
    assert execute(store, "SELECT id FROM studies") == [(key,)]


def test_ten_writers_on_a_new_store_lose_and_mix_nothing(store):
    def write(writer):
        own = Store(store.path)
        return {own.save_named(variant(n)): n for n in range(10 * writer, 10 * writer + 5)}

    with ThreadPoolExecutor(10) as pool:
        saved = {key: n for part in pool.map(write, range(10)) for key, n in part.items()}
    assert len(saved) == len(store.named()) == 50
    assert all(store.load(key).simulation.seed == seed for key, seed in saved.items())
