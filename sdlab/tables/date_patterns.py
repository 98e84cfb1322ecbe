"""What dates and times look like, as patterns that both Python and Arrow's RE2 take."""

# Two digits name a year up to this one, unless that would tear the column apart. It is fixed, so
# that a file reads the same on any day.
LATEST_SHORT_YEAR = 2035

_MONTH = (
    "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_YEAR, _MM, _DD = r"(?:1[89]|2[01])\d\d", "(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
_ZONE = r" ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?"
_CLOCK = rf"\d{{1,2}}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)?{_ZONE}"
_COMPACT_CLOCK = rf"(?:[01]\d|2[0-3])(?:[0-5]\d(?:[0-5]\d(?:[.,]\d+)?)?)?{_ZONE}"
_YEAR_FIRST = (
    rf"\d{{4}}(?:[-/.]\d\d?[-/.]\d\d?|[-/]{_MM}|[- ]?q[1-4]|年\d\d?月\d\d?日)"
    rf"|{_YEAR}(?:-?m{_MM}|-?w[0-5]\d|[- ]?{_MONTH}(?:[- ]?\d\d?)?)"
)
_YEAR_LAST = rf"\d\d?[-/.]\d\d?[-/.](?:\d{{4}}|\d\d)|(?:{_MM}[-/]|q[1-4][-/ ]){_YEAR}|{_MM}/\d\d"
_NAMED = (
    rf"(?:[a-z]{{3,9}},? )?(?:\d\d?\.?[-/ ]?{_MONTH}\.?(?:[-/, ]{{0,2}}\d{{2,4}})?"
    rf"|{_MONTH}\.?[-/ ]?(?:\d\d?(?:st|nd|rd|th)?(?:,? |[-/]))?['’]?\d{{2,4}})"
)
_DAY = f"{_YEAR_FIRST}|{_YEAR_LAST}|{_NAMED}"
DATE = (
    rf"(?i)^(?:(?:{_DAY})(?:(?:,?[ t]|[_:]){_CLOCK})?|{_CLOCK}"
    rf"|{_YEAR}(?:{_MM}{_DD}[-_ t]|-{_MM}-{_DD}t)(?:{_CLOCK}|{_COMPACT_CLOCK}))$"
)
