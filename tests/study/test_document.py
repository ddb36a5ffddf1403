import random
import tomllib
from typing import get_args

import pytest

from alm_engine.assets.classes import AssetClass, AssetClasses
from alm_engine.errors import InputError
from alm_engine.section import Section
from alm_engine.study.document import Study
from alm_engine.study.file import example, example_names, from_toml, load_study, save_study, to_toml


def kinds_in(annotation):
    yield annotation
    for argument in get_args(annotation):
        yield from kinds_in(argument)


def sections(section=Study):
    yield section
    if section is AssetClasses:
        yield from sections(AssetClass)
    for field in section.model_fields.values():
        for kind in kinds_in(field.annotation):
            if isinstance(kind, type) and issubclass(kind, Section):
                yield from sections(kind)


def test_every_field_describes_itself_and_every_number_is_bounded():
    for section in set(sections()):
        for name, field in section.model_fields.items():
            where, display = f"{section.__name__}.{name}", section.display(name)
            assert field.title and section.description(name).endswith("."), where
            if {int, float} & {
                kind for kind in kinds_in(field.annotation) if isinstance(kind, type)
            }:
                assert display.low < display.high, where


@pytest.mark.parametrize("name", example_names())
def test_a_saved_study_holds_every_value_and_opens_equal(name, tmp_path):
    study, path = example(name), tmp_path / "étude.toml"
    save_study(study, path)
    assert load_study(path) == study
    assert set(tomllib.loads(path.read_text("utf-8"))["policy"]["thresholds"]) == set(
        dict(study.policy.thresholds)
    )
    assert "llustrative" in study.notes
    assert [entry.name for entry in tmp_path.iterdir()] == ["étude.toml"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_resaved_on_windows_opens(encoding):
    study = Study(name="Société €")
    assert from_toml(to_toml(study).replace("\n", "\r\n").encode(encoding)) == study


def test_a_partial_table_keeps_the_defaults_of_its_own_field():
    study = from_toml("format_version = 1\n[market.property]\nincome_yield = 0.01")
    assert study.market.property.volatility == Study().market.property.volatility
    assert study.market.property.volatility != study.market.equity.volatility


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name = 'x'", "format_version = 2"),
        ("format_version = 3", "format version 3.*Upgrade"),
        ("format_version = 1\n[fund", "not valid TOML"),
        (
            "format_version = 1\n[fund]\nhorizn = 5",
            "fund: unknown key 'horizn'. Did you mean 'horizon'",
        ),
        (
            "format_version = 1\n[company]\ntax_rate = 25",
            r"company.tax_rate: must be between 0 and 0.9 \(90%\)",
        ),
        ("format_version = 1\n[company]\nequity = nan", "company.equity: must be a finite number"),
        ("format_version = 1\n[company]\nequity = true", "not true or false"),
        (
            "format_version = 1\n[fund]\ndurations = [4, 99]",
            "fund.durations: must be between 0 and 30, not 99",
        ),
        ("format_version = 1\n[company.weights]\nbonds = 0.5", "add up to 100%, not 70%"),
        (b"format_version = 1\nname = '\xe9'", "not UTF-8"),
    ],
)
def test_a_bad_file_gets_one_message_that_names_the_cause(text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        from_toml(text, "mine.toml")
    assert str(refusal.value).startswith("mine.toml")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"fund.horizon": 10, "company.tax_rate": -1}, "company.tax_rate"),
        ({"liabilities.lines.7.policies": 1}, "not a position in a list of 3"),
        ({"fund.horizon.years": 1}, "has no keys"),
    ],
)
def test_a_refused_edit_changes_nothing(changes, cause):
    study = Study()
    with pytest.raises(InputError, match=cause):
        study.with_values(changes)
    assert study == Study()


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "study.toml"
    save_study(Study(name="Old"), path)
    monkeypatch.setattr("os.fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        save_study(Study(name="New"), path)
    assert load_study(path).name == "Old"


def test_a_damaged_file_opens_or_is_refused_but_never_crashes():
    rng, refused = random.Random(0), 0
    lines = to_toml(example("demo")).splitlines()
    oddities = [
        "-1",
        "1e400",
        "''",
        "[]",
        "[[]]",
        "{}",
        "true",
        "2025-01-01",
        "9" * 400,
        "[1, 'a']",
        "0",
    ]
    for _ in range(60):
        damaged = list(lines)
        row = rng.randrange(len(lines))
        key, equals, _ = lines[row].partition(" = ")
        damaged[row] = f"{key} = {rng.choice(oddities)}" if equals else lines[row][1:]
        try:
            from_toml("\n".join(damaged))
        except InputError:
            refused += 1
    assert refused > 15
