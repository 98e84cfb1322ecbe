"""What dates and times look like, as patterns that both Python and Arrow's RE2 take."""

_MONTH = (
    "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]m)? ?(?:z|utc|gmt|[-+]\d\d(?::?\d\d)?)?"
_YEAR_FIRST = r"\d{4}(?:[-/.]\d\d?[-/.]\d\d?|[-/](?:0[1-9]|1[0-2])|-?q[1-4]|年\d\d?月\d\d?日)"
YEAR_LAST = r"(?P<first>\d\d?)[-/.](?P<second>\d\d?)[-/.](?:\d{4}|\d\d)"
_NAMED = (
    rf"(?:[a-z]{{3,9}},? )?(?:\d\d?\.?[- ]?{_MONTH}\.?(?:[-, ]{{0,2}}\d{{2,4}})?"
    rf"|{_MONTH}\.?[- ](?:\d\d?(?:st|nd|rd|th)?,? )?\d{{2,4}})"
)
DATE = rf"(?i)^(?:(?:{_YEAR_FIRST}|{YEAR_LAST}|{_NAMED})(?:,?[ t]{_CLOCK})?|{_CLOCK})$"
