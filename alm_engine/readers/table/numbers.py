"""Numbers as people spell them: 1 234,5 €, 1,234.5, (12), 3.5%, 25 bp."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from alm_engine.arrays import Bools, Floats

_GAP = "[ \u00a0\u202f\u2009'’]"
_CURRENCY = "(?:€|euros?|eur)"
_SHARE = "(?:%|bps?|pb)"
LOOKS_LIKE = (
    rf"[-+−–(]?{_GAP}*{_CURRENCY}?{_GAP}*[-+−]?[.,]?\d(?:[\d.,]|{_GAP})*(?:e[-+]?\d+)?"
    rf"{_GAP}*(?:{_CURRENCY}|{_SHARE})?[-)]?{_GAP}*{_CURRENCY}?"
)
_MISSING = ["", "na", "n/a", "n.a.", "#n/a", "nan", "null", "none", "nd", "n.d.", "n/d", "."]
DASHES = ["-", "–", "—", "- €", "-   €"]
# Only the mark can be read this way: three decimals after one to three digits could be thousands.
EITHER_MARK = r"^[-+]?[1-9]\d{0,2}[.,]\d{3}$"
_SCALES = {
    1e3: r"\bk ?(?:€|eur)|€ ?k\b|\bmilliers\b|\bthousands?\b|(?<!\d)['’(€]000s?\b|\b000s\b"
    r"|\bt(?:€|eur\b)|(?:€|\beur) 000\b|(?:\b(?:in|en|x)|×) ?(?:€|eur)? ?1[ ,.]?000(?![ ,.]?\d)",
    1e6: r"\b(?:m|mio|mn) ?(?:€|eur)|(?:€|\beur) ?(?:m|mn)\b|\bmillions?\b",
}
# "Hors graves > 150 k€" and "capped at €1 million" give a sum, not the unit. "2025 k€" does.
_SUM_OF_MONEY = (
    r"(?:(?:[<>≤≥=]|\b(?:à|at|above|over|below))\s*|(?<![\w/.,-])(?!(?:19|20)\d\d\b))"
    r"\d+(?:[.,]\d+)?\s?(?:(?:k|m|mio|mn) ?(?:€|eur)|millions?|milliers|thousands?)"
)


def matches(text: pa.Array, pattern: str) -> Bools:
    return np.asarray(pc.match_substring_regex(text, pattern).to_numpy(zero_copy_only=False))


def is_missing(text: pa.Array) -> Bools:
    found = pc.is_in(pc.ascii_lower(text), pa.array(_MISSING + DASHES))
    return np.asarray(found.to_numpy(zero_copy_only=False))


def undressed(text: pa.Array) -> tuple[pa.Array, Floats]:
    """Cells reduced to a sign, digits and marks, and what a % or bp sign divides them by."""
    divisor = np.ones(len(text))
    dressed = matches(text, r"[^-+\d.,eE]|.-$")
    if not dressed.any():
        return text, divisor
    rest = pc.utf8_lower(text.filter(dressed))
    percent, points = matches(rest, r"%\)?$"), matches(rest, r"(bps?|pb)\)?$")
    divisor[dressed] = np.where(percent, 100.0, np.where(points, 1e4, 1.0))
    for pattern, replacement in (
        (rf"^([-+−–(]?){_GAP}*{_CURRENCY}{_GAP}*", r"\1"),
        (rf"{_GAP}*(?:{_CURRENCY}|{_SHARE})(\)?)$", r"\1"),
        (rf"^(?:\((.*)\)|[-−–]{_GAP}*(.*)|(.*\d)-)$", r"-\1\2\3"),
    ):
        rest = pc.replace_substring_regex(rest, pattern, replacement)
    # Spaces count as thousands marks only between groups of three digits.
    grouped = matches(rest, rf"^[-+]?\d{{1,3}}(?:{_GAP}\d{{3}})+(?:[.,]\d*)?$")
    rest = pc.if_else(grouped, pc.replace_substring_regex(rest, _GAP, ""), rest)
    return pc.replace_with_mask(text, pa.array(dressed), rest), divisor


def readable(bare: pa.Array, mark: str) -> Bools:
    """Which cells are numbers when the decimal mark is a "point" or a "comma"."""
    decimal, thousands = (r"\.", ",") if mark == "point" else (",", r"\.")
    plain = rf"(?:\d+(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][-+]?\d{{1,3}})?"
    grouped = rf"[1-9]\d{{0,2}}(?:{thousands}\d{{3}})+(?:{decimal}\d*)?"
    return matches(bare, rf"^[-+]?(?:{plain}|{grouped})$")


def evident_marks(bare: pa.Array) -> dict[str, int]:
    """For each decimal mark that some cell requires, the first such cell."""
    point, comma = readable(bare, "point"), readable(bare, "comma")
    only = {"point": point & ~comma, "comma": comma & ~point}
    return {mark: int(cells.argmax()) for mark, cells in only.items() if cells.any()}


def converted(bare: pa.Array, mark: str) -> Floats:
    """NaN where a cell is not a number."""
    valid = readable(bare, mark)
    digits = pc.replace_substring(bare.filter(valid), "," if mark == "point" else ".", "")
    if mark == "comma":
        digits = pc.replace_substring(digits, ",", ".")
    values = np.full(len(bare), np.nan)
    values[valid] = pc.cast(digits, pa.float64()).to_numpy()
    return values


def stated_scale(label: str) -> float:
    """1,000 for a label that says k€ or thousands, a million for M€, otherwise 1."""
    text = re.sub(_SUM_OF_MONEY, " ", " ".join(label[:300].casefold().replace("_", " ").split()))
    return next((scale for scale, pattern in _SCALES.items() if re.search(pattern, text)), 1.0)
