"""Numbers as they appear in sentences."""

from functools import lru_cache
from math import floor, isinf, log10


@lru_cache(maxsize=4096)  # every frame of a slider labels the same ticks
def number(value: float, digits: int = 3) -> str:
    """That many significant digits, a true minus sign, and an exponent only at the extremes."""
    size = abs(value)
    if isinf(value):
        text = "∞"
    elif size and not 1e-4 <= size < 1e7:
        mantissa, exponent = f"{size:.{digits - 1}e}".split("e")
        text = f"{mantissa.rstrip('0').rstrip('.')}e{int(exponent)}"
    elif size:
        decimals = max(0, digits - 1 - floor(log10(size)))
        text = f"{size:,.{decimals}f}"
        text = text.rstrip("0").rstrip(".") if decimals else text
    else:
        text = "0"
    return ("−" if value < 0 else "") + text


def aligned(value: float) -> str:
    """`number`, but with its trailing zeros, so that 1.00 does not look rounder than 1.01."""
    text = number(value)
    if "e" in text or not value or abs(value) >= 99.95:
        return text
    rounded = float(f"{value:.3g}")
    return f"{rounded:.{2 - floor(log10(abs(rounded)))}f}".replace("-", "−")


def apart(first: float, second: float, digits: int = 3) -> tuple[str, str]:
    """Two numbers with as many more digits as it takes to tell them apart."""
    while digits < 12 and first != second and number(first, digits) == number(second, digits):
        digits += 1
    return number(first, digits), number(second, digits)


def percent(share: float) -> str:
    """A share as a percentage, with two significant digits when it is small."""
    if 0 < abs(share) < 1e-4:
        return "under 0.01%"
    return number(100 * share, 3 if abs(share) >= 0.1 else 2) + "%"


def share_of(part: float, whole: float) -> float:
    return float(part / whole) if whole > 0 else 0.0


def unbroken(text: str) -> str:
    """Keeps "λ = 0.5" and "3% ± 1%" on one line."""
    return (
        text.replace(" = ", "\u00a0=\u00a0")
        .replace(" ± ", "\u00a0±\u00a0")
        .replace("[0, 1]", "[0,\u00a01]")
    )
