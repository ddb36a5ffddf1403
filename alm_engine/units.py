"""Figures as people read them. Amounts are euros and rates are fractions."""

import math
from collections.abc import Sequence

NOT_AVAILABLE = "n/a"


def money(amount: float) -> str:
    """An amount to three or four significant digits, such as €207.4m or −€35.2k."""
    if not math.isfinite(amount):
        return NOT_AVAILABLE
    size = abs(amount)
    sign = "−" if amount <= -0.5 else ""
    for start, scale, suffix in ((1e10, 1e9, "bn"), (1e6, 1e6, "m"), (1e4, 1e3, "k")):
        if size >= start:
            decimals = 2 if size < 10 * scale else 1 if size < 1000 * scale else 0
            return f"{sign}€{size / scale:,.{decimals}f}{suffix}"
    return f"{sign}€{size:,.0f}"


def percent(fraction: float, decimals: int = 1) -> str:
    if not math.isfinite(fraction):
        return NOT_AVAILABLE
    return f"{fraction:z,.{decimals}%}".replace("-", "−")


def basis_points(fraction: float) -> str:
    if not math.isfinite(fraction):
        return NOT_AVAILABLE
    return f"{fraction * 1e4:z,.0f} bp".replace("-", "−")


def listed(items: Sequence[str]) -> str:
    """As in a sentence: a, b and c."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def lower_first(label: str) -> str:
    """A label inside a sentence, its ratings and acronyms left as they are."""
    return label[:1].lower() + label[1:]
