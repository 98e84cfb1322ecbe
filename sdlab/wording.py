"""Numbers and symbols as they appear in sentences."""

import sys
from collections.abc import Sequence
from functools import lru_cache
from math import floor, isfinite, isinf, log10

_MOST_DIGITS = 12
_SPELLED_OUT = {
    "λ": "lambda",
    "ξ": "xi",
    "γ": "gamma",
    "μ": "mu",
    "ρ": "rho",
    "Σ": "Sigma",
    "Ω": "Omega",
    "→": "->",
    "≤": "<=",
    "−": "-",
    "×": "x",
    "²": "^2",
    "∞": "infinity",
    "✓": "*",
    "…": "...",
    "“": '"',
    "”": '"',
}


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
    """Two numbers with as many more digits as it takes to show about how far apart they are."""
    digits = digits_apart(first, second, digits, slack=0.5)
    return number(first, digits), number(second, digits)


def digits_apart(first: float, second: float, least: int, slack: float) -> int:
    """The fewest digits at which rounding changes the difference by at most that share of it."""
    difference = first - second
    if not (difference and isfinite(difference)):
        return least
    for digits in range(least, _MOST_DIGITS):
        rounded = float(f"{first:.{digits}g}") - float(f"{second:.{digits}g}")
        if abs(rounded - difference) <= slack * abs(difference):
            return digits
    return _MOST_DIGITS


def percent(share: float) -> str:
    """A share as a percentage, with two significant digits when it is small."""
    if 0 < abs(share) < 1e-4:
        return "under 0.01%"
    return number(100 * share, 3 if abs(share) >= 0.1 else 2) + "%"


def capitalised(words: str) -> str:
    """The words with a capital first letter. Unlike `str.capitalize`, it leaves the rest alone."""
    return words[:1].upper() + words[1:]


def joined(parts: Sequence[str], last: str = "and") -> str:
    """Such as "a and b", or "a, b, and c"."""
    if len(parts) < 3:
        return f" {last} ".join(parts)
    return f"{', '.join(parts[:-1])}, {last} {parts[-1]}"


def share_of(part: float, whole: float) -> float:
    return float(part / whole) if whole > 0 else 0.0


def unbroken(text: str) -> str:
    """Keeps "λ = 0.5" and "3% ± 1%" on one line."""
    return (
        text.replace(" = ", "\u00a0=\u00a0")
        .replace(" ± ", "\u00a0±\u00a0")
        .replace("[0, 1]", "[0,\u00a01]")
    )


def printable(text: str) -> str:
    """The text as standard output can take it. A pipe on Windows, for one, has no λ."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    for symbol, spelling in _SPELLED_OUT.items():
        if not symbol.encode(encoding, "ignore"):
            text = text.replace(symbol, spelling)
    return text.encode(encoding, "backslashreplace").decode(encoding)
