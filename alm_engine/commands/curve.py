"""`alm curve`: the spot rates in a file."""

from pathlib import Path
from typing import Annotated

import typer

from alm_engine.commands.common import JsonOption
from alm_engine.commands.output import print_result
from alm_engine.commands.reading import (
    CountryOption,
    ReadOption,
    SheetOption,
    VaOption,
    curve_in,
)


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

    from alm_engine.views.curve import curve_fit_sentence, curve_view
    from alm_engine.views.view import View

    (found, day), warnings = curve_in(file, read, country, va, sheet)
    fitted, extras = [], {}
    if nelson_siegel:
        from alm_engine.market.curve_fit import fit_nelson_siegel

        fit = fit_nelson_siegel(found)
        found, extras = fit.curve, {"nelson_siegel": fit.parameters | {"error": fit.error}}
        fitted.append(View(curve_fit_sentence(fit)))
    spot = np.round(found.spot(np.arange(1, 151)), 12)
    known = ("volatility_adjustment", "ultimate_forward_rate", "last_liquid_point", "alpha")
    parameters = {key: getattr(found, key) or None for key in known}
    data = {"spot": spot, "date": day and day.isoformat(), **parameters, **extras}
    print_result([curve_view(found, {}, warnings), *fitted], data if as_json else None)
