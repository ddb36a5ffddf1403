"""What programs can rely on, read from the product itself.

After adding to it, run `python -m tests.compatibility.surface` to extend `released.txt`.
"""

import tempfile
from pathlib import Path

from typer.main import get_command

import alm_engine
from alm_engine.cli import app
from alm_engine.readers.triangles.reader import TEMPLATE
from alm_engine.study.file import example_names
from alm_engine.ui.places import PAGES
from tests.commands.alm import alm

RELEASED = Path(__file__).with_name("released.txt")
FILES = {
    "curve.csv": "maturity,rate\n1,2%\n10,3%\n",
    "paid.csv": TEMPLATE,
    "claims.csv": "amount\n" + "\n".join(str(100 + n * n) for n in range(60)),
}
CALLS = (
    "frontier demo --scenarios 8 --step 0.5",
    "curve curve.csv",
    "reserve paid.csv",
    "fit claims.csv",
    "plan demo",
    "capital demo --target-bscr 2e8",
    "scenarios demo --scenarios 256 --years 2",
    "life savings --scenarios 8 --set life.horizon=5",
    "portfolio seven-classes",
)


def keys(value, path):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f"{path}.{key}"
            yield from keys(item, f"{path}.{key}")
    elif isinstance(value, list):
        for item in value:
            yield from keys(item, f"{path}[]")


def surface():
    names = {f"python {name}" for name in alm_engine.__all__ if getattr(alm_engine, name)}
    names |= {f"page /{page}" for page in PAGES} | {f"example {name}" for name in example_names()}
    root = get_command(app)
    for name, command in {"alm": root, **root.commands}.items():
        for option in command.params:
            names |= {f"flag {name} {flag}" for flag in option.opts + option.secondary_opts}
    with tempfile.TemporaryDirectory() as folder:
        for name, content in FILES.items():
            Path(folder, name).write_text(content, encoding="utf-8")
        for call in CALLS:
            words = [Path(folder, word) if word in FILES else word for word in call.split()]
            names.update(keys(alm(*words, "--json").json, f"json {words[0]} "))
    return names


def released():
    return set(RELEASED.read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    RELEASED.write_text("\n".join(sorted(released() | surface())) + "\n", encoding="utf-8")
