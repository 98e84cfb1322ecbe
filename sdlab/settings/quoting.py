"""A word of a command, quoted for the shell of this machine."""

import os
import re
import shlex
import subprocess
import sys

_NEEDS_NO_QUOTES = re.compile(r"[\w./:=+-]+", re.ASCII)
_ACTS_IN_DOUBLE_QUOTES = re.compile(r"""["“”„$`%!]|\\$""")


def shell_word(text: str) -> str:
    if sys.platform == "win32":
        return _for_windows(text)
    return shlex.quote(text)


def _for_windows(text: str) -> str:
    """Double quotes suit both cmd and PowerShell, but for a few signs that either would act on."""
    if _NEEDS_NO_QUOTES.fullmatch(text):
        return text
    if not _ACTS_IN_DOUBLE_QUOTES.search(text):
        return f'"{text}"'
    if "PROMPT" in os.environ:  # cmd sets this variable, and PowerShell does not
        return re.sub(r'([()%!^"<>&|])', r"^\1", subprocess.list2cmdline([text]))
    return "'" + re.sub("(['‘’‚‛])", r"\1\1", text) + "'"
