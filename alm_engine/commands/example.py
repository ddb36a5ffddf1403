"""`alm example`"""

from typing import Annotated

import typer

from alm_engine.commands.output import print_result


def example(
    name: Annotated[str | None, typer.Argument(help="The example to print.")] = None,
) -> None:
    """List the example studies, or print one as TOML."""
    from alm_engine.study import file
    from alm_engine.views.view import Table, View

    if name is None:
        names = file.example_names()
        columns = {"Name": names, "Study": [file.example(name).name for name in names]}
        table = Table.of_columns("", columns, key="examples")
        print_result([View("Give a name in place of a study file.", tables=[table])])
    else:
        # As bytes: TOML is UTF-8, whatever the console's code page.
        typer.echo(file.to_toml(file.example(name)).encode(), nl=False)
