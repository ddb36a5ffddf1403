"""A fit put to use on a line.

Premium is a loading on expected claims. So that a fit does not silently reprice the book, the
loading moves to keep the premium, unless the caller asks to keep the loss ratio.
"""

import math

from alm_engine.claims.fitting.frequency import FrequencyAnalysis, FrequencyFit
from alm_engine.claims.line import Line
from alm_engine.claims.severity import Severity
from alm_engine.errors import InputError
from alm_engine.units import money


def with_severity(line: Line, severity: Severity, keep_premium: bool = True) -> Line:
    return _priced(line, line.changed(severity=severity), keep_premium)


def with_frequency(
    line: Line, analysis: FrequencyAnalysis, fit: FrequencyFit, keep_premium: bool = True
) -> Line:
    """Differences between policies diversify; differences between years do not.

    So a policy file sets the dispersion, and yearly counts the systematic volatility.
    """
    if analysis.by == "policy":
        dispersion = 1 + fit.mixing_variance * fit.frequency
        fitted = line.changed(frequency=fit.frequency, dispersion=dispersion)
        return _priced(line, fitted, keep_premium)
    if not (analysis.has_exposure or line.policies):
        raise InputError(f"{line.name} has no policies to spread the yearly claims over.")
    # The years' variance includes that between policies, which the line already has.
    yearly_count = analysis.claims / analysis.rows
    dispersion = min(line.dispersion, 1 + fit.mixing_variance * yearly_count)
    systematic = max(fit.mixing_variance - (dispersion - 1) / yearly_count, 0)
    fitted = line.changed(
        frequency=fit.frequency if analysis.has_exposure else fit.frequency / line.policies,
        dispersion=dispersion,
        systematic_volatility=math.sqrt(systematic),
    )
    return _priced(line, fitted, keep_premium)


def _priced(line: Line, fitted: Line, keep_premium: bool) -> Line:
    if not (keep_premium and line.premium):
        return fitted
    if not 0.01 <= fitted.expected_claims / line.premium <= 10:
        raise InputError(
            f"The fit gives {line.name} {money(fitted.expected_claims)} of claims a year for "
            f"{money(line.premium)} of premium. Check the unit of the data, or keep the loss ratio "
            "instead of the premium."
        )
    return fitted.changed(loading=line.premium / fitted.expected_claims - 1)
