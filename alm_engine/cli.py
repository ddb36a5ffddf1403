"""The `alm` command."""

import sys
from importlib import import_module
from typing import Annotated

import typer

from alm_engine import __version__
from alm_engine.errors import InputError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

# Each is a function in the module of the same name.
COMMANDS = "example frontier curve reserve fit plan capital scenarios life portfolio report"
for name in COMMANDS.split():
    app.command()(getattr(import_module(f"alm_engine.commands.{name}"), name))


@app.callback(invoke_without_command=True)
def dashboard(
    context: typer.Context,
    study: Annotated[
        str | None, typer.Option(help="The study file or example that the dashboard opens on.")
    ] = None,
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default the first free one from 8501.")
    ] = None,
    address: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open a browser.")] = True,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Asset-liability management for European insurers. With no command, start the dashboard."""
    if version:
        typer.echo(__version__)
        raise typer.Exit
    if context.invoked_subcommand is None:
        from alm_engine.ui.launch import launch

        launch(study, port, address, browser)


def main() -> None:
    try:
        app()
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
