"""One cell as a number, however people write it, or as a mark for a missing value."""

import re
from typing import NamedTuple

# Squares and sums of anything larger would overflow. Such cells are sentinels, not measurements.
LARGEST = 1e100
FIRST_INEXACT = 2.0**53  # from here on, neighbouring whole numbers can share one float

# Missing in any column, in any letter case.
MISSING = frozenset(
    {"", "?", "na", "n/a", "nan", "-nan", "null", "<na>", "<null>", "(null)", "\\n", "#n/a", "#na"}
    | {"#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!", "#nv", "#wert!", "#n/d"}
)
# Missing among numbers, but possibly a real category among words.
MISSING_NUMBER = MISSING | (
    {"-", "--", "---", "–", "—", "−", ".", "..", "...", "…", ":", "*", "_"}
    | {"none", "nil", "missing", "unknown", "n.a", "n.d", "nd", "n/d", "k.a", "nat", "(blank)"}
)

_SYMBOLS = "$€£¥₹₩₽₺₪฿₫₴₦₱¢"
_CURRENCY = (
    rf"[A-Z]{{0,3}}[{_SYMBOLS}]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|BRL|SEK|NOK|DKK|PLN|CZK"
    r"|kr\.?|Rs\.?|Rp|zł|Kč"
)
_LETTER = "A-Za-zµμΩ°℃℉㎡À-žА-я一-龥"
_MINUS = "-−–—‐‑‒"
# Written so that both Python and Arrow's RE2 take it.
_WITH_DIGITS = (
    rf"^(?P<before>[{_MINUS}+( ]{{0,3}})(?P<prefix>{_CURRENCY}|%)?(?P<between>[{_MINUS}+( ]{{0,3}})"
    rf"(?P<digits>[.,]?[0-9](?:[0-9.,'’ ]{{0,400}}[0-9])?[.,]?)"
    rf"(?:[eE](?P<exponent>[{_MINUS}+]?[0-9]{{1,4}}))?(?P<after>[{_MINUS}) ]{{0,2}})"
    rf"(?P<suffix>{_CURRENCY}|[%‰]|[{_LETTER}][{_LETTER}/]{{0,11}}[23²³]?)?(?P<end>[{_MINUS})]?)$"
)
_NUMERAL = re.compile(_WITH_DIGITS)
_ACCOUNTING_ZERO = re.compile(rf"^(?:(?P<first>[{_SYMBOLS}]) ?-|- ?(?P<last>[{_SYMBOLS}]))$")
NUMERAL = f"{_WITH_DIGITS}|{_ACCOUNTING_ZERO.pattern}"
_SIGN_UNIT = re.compile(rf"{_CURRENCY}|[%‰]")
_MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6, "m": 1e6, "mn": 1e6, "B": 1e9, "bn": 1e9, "Bn": 1e9}
_MULTIPLE_UNIT = re.compile(rf"({_CURRENCY})?({'|'.join(_MULTIPLES)})?")
_SIGNS = str.maketrans(_MINUS, "-" * len(_MINUS), " ")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_UNGROUPED = re.compile(r"(\d*)([.,]?)(\d*)")
# Groups of two are Indian: 12,34,567.
_GROUPED = re.compile(
    r"([1-9]\d{0,2}([.,'’ ])(?:\d{3}\2)*\d{3}|[1-9]\d?(,)(?:\d\d,)+\d{3})(?:([.,])(\d*))?"
)
# Flags and footnote marks, as statistics offices put them beside a number: 12*, 12 (p), 12¹, r12.
# Letters after a number are parsed as its unit, as only the whole column tells the two apart.
STATUS_WORDS = r"prov(?:isional)?|prel(?:im(?:inary)?)?|est(?:imated?)?|rev(?:ised)?|forecast"
STATUS_WORDS += "|approx|projected|corrected|adjusted|imputed|break|unreliable"
_FLAG = (
    rf"[*#†‡§¶^!?@&]{{1,3}}|[¹²³⁰⁴-⁹ᵃ-ᶻʳˢ⁽⁾]{{1,4}}"
    r"|[(\[](?:[A-Za-z](?:,? ?[a-z])?|(?:[Nn]ote )?\d\d?)[)\]]"
    rf"|[(\[]?(?i:{STATUS_WORDS})\.?[)\]]?| [a-z0-9][)/]|# .*"
)
_FLAGGED = re.compile(
    rf"^(?:(?P<opening>[*#†‡^]{{1,2}}|\(?[epr]\)?|\([EPR]\)) ?(?P<rest>[-−]?[0-9][0-9.,]*)"
    rf"|(?P<number>[^a-z]{{0,4}}[0-9][0-9.,'’ ]*?%?) ?(?P<flag>(?:{_FLAG}){{1,2}})"
    rf"|(?P<percent>[-−]?[0-9][0-9.,]* ?%) ?(?P<letters>[a-z]{{1,3}}))$"
)
FLAGGED = _FLAGGED.pattern
FLAGGED_GAP = r"^(?:(?::|\.\.+) ?[a-z]{1,3}|[(\[][a-z]{1,2}[)\]])$"  # folded: ": c", "[x]"
OTHER_MARK = {".": ",", ",": "."}


class Numeral(NamedTuple):
    """A number as it was written.

    `mark` is the decimal mark that it proves, if any. If it is `ambiguous`, like 1,234, then
    `value` takes `mark` as the decimal mark, and would be 1000 times larger were it grouping.
    """

    value: float
    mark: str = ""
    ambiguous: bool = False
    unit: str = ""
    flag: str = ""


def parse_numeral(text: str) -> Numeral | None:
    """The number in a tidied cell, or None."""
    if zero := _ACCOUNTING_ZERO.match(text):
        return Numeral(0.0, unit=zero["first"] or zero["last"])
    parts = _NUMERAL.match(text)
    if parts is None or (parts["prefix"] and parts["suffix"] not in (None, *_MULTIPLES)):
        return None
    opening = (parts["before"] + parts["between"]).translate(_SIGNS)
    signs = opening + "0" + (parts["after"] + parts["end"]).translate(_SIGNS)
    written = parts["digits"]
    if written[-1] in ".," and signs in ("0-", "-0-") and not parts["exponent"]:
        written, signs = written + "00", signs[:-1]  # a price of 10,- is ten, with no cents
    digits = _plain_digits(written)
    if digits is None or signs not in ("0", "+0", "-0", "0-", "(0)"):
        return None
    if parts["suffix"] and signs in ("0-", "(0)") and not is_sign(parts["suffix"]):
        return None  # neither "3-door" nor "(3 rows)" is minus three
    plain, mark = digits
    value = float(f"{plain}e{(parts['exponent'] or '0').translate(_SIGNS)}")
    if value > LARGEST:
        return None
    return Numeral(
        value if signs in ("0", "+0") else -value,
        mark,
        not parts["exponent"] and _AMBIGUOUS.fullmatch(written) is not None,
        (parts["prefix"] or "") + (parts["suffix"] or ""),
    )


def parse_flagged(text: str) -> Numeral | None:
    """The number in a tidied cell that also has a flag or a footnote mark, or None."""
    found = _FLAGGED.match(text) if len(text) < 200 else None
    if found is None or re.fullmatch(r"(10|\d)[¹²³⁰⁴-⁹]+", text):  # a power
        return None
    number = parse_numeral((found["rest"] or found["number"] or found["percent"]).strip())
    flag = found["opening"] or found["flag"] or found["letters"]
    return number._replace(flag="#" if flag.startswith("# ") else flag.strip()) if number else None


def _plain_digits(digits: str) -> tuple[str, str] | None:
    """The digits as Python reads them, and the decimal mark that they show or imply."""
    if found := _UNGROUPED.fullmatch(digits):
        return f"{found[1]}.{found[3]}", found[2]
    if found := _GROUPED.fullmatch(digits):
        group = found[2] or found[3]
        if group != found[4]:
            plain = f"{found[1].replace(group, '')}.{found[5] or ''}"
            return plain, found[4] or OTHER_MARK.get(group, "")
    return None


def is_sign(unit: str) -> bool:
    """Whether a unit is a currency or percent sign rather than a word."""
    return _SIGN_UNIT.fullmatch(unit) is not None


def split_multiple(unit: str) -> tuple[str, float]:
    """What is left of a unit without its multiple, and the factor: "$M" is "$" and a million."""
    found = _MULTIPLE_UNIT.fullmatch(unit)
    return (found[1] or "", _MULTIPLES.get(found[2], 1.0)) if found else (unit, 1.0)


USUAL_SPELLING = r"^(0|-?[1-9]\d*|-?(0|[1-9]\d*)\.\d*[1-9])$"
"""Matches a number as `number_label` spells it, and not 01 or 1.10."""


def is_respelt(label: str) -> bool:
    """Whether it is a bare number that would lose its spelling if it were read as one."""
    number = parse_numeral(label)
    return bool(number and not number.unit and not re.match(USUAL_SPELLING, label))


def number_label(value: float) -> str:
    """The one spelling of a number that is used as a category: 1, 01 and 1.0 are all "1"."""
    return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
