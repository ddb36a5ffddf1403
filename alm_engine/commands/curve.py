"""`alm curve`: the spot rates in a file."""

from pathlib import Path
from typing import Annotated

import typer

from alm_engine.commands.common import JsonOption, print_table
from alm_engine.commands.output import print_json
from alm_engine.commands.reading import ReadOption, SheetOption, reading
from alm_engine.units import basis_points, percent

CountryOption = Annotated[
    str | None, typer.Option(metavar="NAME", help="The curve's country or currency [Euro].")
]
VaOption = Annotated[bool, typer.Option("--va", help="Take the volatility-adjusted curve.")]
_SHOWN_YEARS = (1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30, 40, 50, 60, 100, 150)


def curve(
    file: Annotated[Path, typer.Argument(help="An EIOPA workbook, or maturities and rates.")],
    country: CountryOption = None,
    va: VaOption = False,
    nelson_siegel: Annotated[
        bool, typer.Option("--nelson-siegel", help="Give the Nelson-Siegel fit instead.")
    ] = False,
    sheet: SheetOption = None,
    read: ReadOption = None,
    as_json: JsonOption = False,
) -> None:
    """Read a zero-coupon curve and print its annual spot rates."""
    import numpy as np

    from alm_engine.readers.curve import read_curve

    with reading(file, read, sheet=sheet, country=country, va="yes" if va else None) as opened:
        found, day = read_curve(opened)
    title, extras = found.name, {}
    if nelson_siegel:
        from alm_engine.market.curve_fit import fit_nelson_siegel

        fit = fit_nelson_siegel(found)
        found, extras = fit.curve, {"nelson_siegel": fit.parameters | {"error": fit.error}}
        title = f"{found.name} (typical gap {basis_points(fit.error)})"
    if as_json:
        spot = np.round(found.spot(np.arange(1, 151)), 12)
        known = ("volatility_adjustment", "ultimate_forward_rate", "last_liquid_point", "alpha")
        parameters = {key: getattr(found, key) or None for key in known}
        print_json({"spot": spot, "date": day and day.isoformat(), **parameters, **extras})
        return
    rows = [
        (
            str(year),
            percent(float(found.spot(year)), 3),
            percent(float(found.forward(year - 1, year)), 3),
            f"{found.discount(year):.5f}",
        )
        for year in _SHOWN_YEARS
    ]
    print_table(title, ("Years", "Spot", "One-year forward", "Discount factor"), rows)
