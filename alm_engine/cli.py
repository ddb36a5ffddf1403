"""The `alm` command."""

import sys
from importlib import import_module
from importlib.util import find_spec

import typer

from alm_engine.errors import InputError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)

for name in [
    "example",
    "frontier",
    "curve",
    "reserve",
    "fit",
    "plan",
    "capital",
    "scenarios",
    "life",
    "portfolio",
    "report",
]:
    if find_spec(f"alm_engine.commands.{name}"):
        app.command(name)(getattr(import_module(f"alm_engine.commands.{name}"), name))


@app.callback(invoke_without_command=True)
def dashboard(context: typer.Context) -> None:
    """Asset-liability management for European insurers."""


def main() -> None:
    try:
        app()
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
