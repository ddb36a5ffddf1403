"""`alm example`"""

from typing import Annotated

import typer

from alm_engine.commands.common import print_table


def example(
    name: Annotated[str | None, typer.Argument(help="The example to print.")] = None,
) -> None:
    """List the example studies, or print one as TOML."""
    from alm_engine.study import file

    if name is None:
        rows = [(name, file.example(name).name) for name in file.example_names()]
        print_table("Examples", ("Name", "Study"), rows)
    else:
        # As bytes: TOML is UTF-8, whatever the console's code page.
        typer.echo(file.to_toml(file.example(name)).encode(), nl=False)
