"""Studies as TOML, and the examples that ship with the package."""

import codecs
import tomllib
from functools import cache
from pathlib import Path

import tomli_w

from alm_engine.compute.home import write_atomically
from alm_engine.errors import InputError, suggestion
from alm_engine.study.document import Study
from alm_engine.study.embedded import study_text
from alm_engine.study.formats import FORMAT_VERSION

MAX_STUDY_BYTES = 100 * 2**20
_EXAMPLES = Path(__file__).with_name("examples")


def to_toml(study: Study) -> str:
    """Every value, defaults included, so that a later change of defaults cannot change it."""
    return tomli_w.dumps({"format_version": FORMAT_VERSION, **study.model_dump()})


def from_toml(content: str | bytes, source: str = "The study") -> Study:
    """From TOML, or from an HTML report that carries it. `source` names the file in messages."""
    _refuse_oversize(len(content), source)
    try:
        text = content if isinstance(content, str) else _decoded(content)
    except UnicodeDecodeError:
        raise InputError(f"{source} is not UTF-8 text. Save it again as UTF-8.") from None
    text = study_text(text, source)
    try:
        values = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{source} is not valid TOML: {error}.") from None
    version = values.get("format_version")
    if type(version) is not int or version < 1:
        raise InputError(f"{source} must start with the line: format_version = {FORMAT_VERSION}")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{source} has format version {version}, and this release reads up to version "
            f"{FORMAT_VERSION}. Upgrade to open it."
        )
    try:
        return Study.from_values(values)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def example_names() -> list[str]:
    return sorted(path.stem for path in _EXAMPLES.glob("*.toml"))


@cache
def example(name: str) -> Study:
    if name not in example_names():
        raise InputError(f"There is no example '{name}'. {suggestion(name, example_names())}")
    return from_toml((_EXAMPLES / f"{name}.toml").read_bytes(), name)


def load_study(source: str | Path) -> Study:
    """The study in a TOML file or an HTML report; with no such file, the example of that name."""
    path = Path(source)
    try:
        if str(source) in example_names() and not path.is_file():
            return example(str(source))
        _refuse_oversize(path.stat().st_size, path.name)
        return from_toml(path.read_bytes(), path.name)
    except FileNotFoundError:
        hint = suggestion(str(source), example_names())
        raise InputError(f"'{source}' is neither a file nor an example. {hint}") from None
    except OSError as error:
        raise InputError(f"Cannot read {source}: {error.strerror}.") from None


def save_study(study: Study, path: str | Path) -> None:
    try:
        write_atomically(Path(path), to_toml(study).encode())
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def _decoded(content: bytes) -> str:
    # PowerShell writes `alm example demo > demo.toml` as UTF-16.
    utf16 = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if utf16 else "utf-8-sig")


def _refuse_oversize(size: int, source: str) -> None:
    if size > MAX_STUDY_BYTES:
        raise InputError(f"{source} is larger than the limit of {MAX_STUDY_BYTES // 2**20} MB.")
