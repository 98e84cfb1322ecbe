"""A spectrum and a signal that the user pastes, uploads as a table, or passes as arrays."""

import re
from dataclasses import dataclass, field

import numpy as np

from sdcore.checks import Array
from sdlab.errors import InputError
from sdlab.scenarios.own import OwnPopulation
from sdlab.tables import ReadHints, Table, read_table
from sdlab.tables.notes import counted, listing, quote

MOST_VALUES = 5000
LIMITS = (1e-10, 1e8)  # the search for the best λ reaches well past both

_ROLES = {
    "eigenvalues": r"eig.*|varian.*|spectr.*|lambdas?|s|λ",
    "squares": r".*(share|energy|square|²|\^2).*|w",
    "signal": r"signal.*|beta.*|coef.*|β|b",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class GivenSpectrum(OwnPopulation):
    signal: Array | None = field(repr=False)
    """β's coordinates as they were given, in the order of `eigenvalues`."""


def typed_population(eigenvalues: str, signal: str) -> GivenSpectrum:
    beta = _numbers(signal, "signal") if signal.strip() else None
    return given_population(_numbers(eigenvalues, "eigenvalues"), beta)


def given_population(s: Array, beta: Array | None) -> GivenSpectrum:
    """`s` are the eigenvalues, and `beta` β's coordinate along each. Its length is ignored."""
    if not 2 <= len(s) <= MOST_VALUES:
        raise InputError(f"Give from 2 to {MOST_VALUES:,} eigenvalues, not {len(s):,}.")
    if (outside := s[(s < LIMITS[0]) | (s > LIMITS[1])]).size:
        raise InputError(
            f"The eigenvalue {outside[0]:g} is not between {LIMITS[0]:g} and {LIMITS[1]:g}. "
            "Leave out the directions that have no variance, or rescale Σ."
        )
    order = np.argsort(-s, kind="stable")
    if beta is None:
        return GivenSpectrum(s[order], None, signal=None)
    if len(beta) != len(s):
        raise InputError(
            f"The signal has {counted(len(beta), 'value')} for {len(s):,} eigenvalues. "
            "Give one for each, or none."
        )
    if not beta.any():
        raise InputError("The signal is zero everywhere. Give it a direction, or leave it empty.")
    energy = (beta[order] / np.abs(beta).max()) ** 2
    return GivenSpectrum(s[order], energy / energy.sum(), signal=beta[order])


def _numbers(text: str, name: str) -> Array:
    """A list as people type it, and as Python, NumPy and R write it."""
    text = re.sub(r"(np\.)?(array|float64)\(|\bc\(|[][(){}]", " ", text.replace("−", "-")).strip()
    lines = [re.findall(r"[^\s,;]+", line) for line in text.splitlines() if line.strip()]
    if re.search(r"\d,\d", text) and re.search(r"\d[\s;]+[-\d]", text) and "." not in text:
        raise InputError(
            f"In the {name}, a comma could be a decimal mark or part two numbers. "
            "Write one list with decimal points, or upload a file."
        )
    if len(lines) > 1 and {len(line) for line in lines} in ({2}, {3}):
        raise InputError(
            f"The box for the {name} holds {len(lines[0])} columns. "
            "Give it one list, or upload the columns as a file."
        )
    values = []
    for word in (word for line in lines for word in line):
        if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d\d?\d?)?", word, re.I | re.A):
            raise InputError(f"{quote(word)} in the {name} is not a number. Mend or remove it.")
        values.append(float(word))
    if not np.isfinite(values).all():
        raise InputError(f"A number in the {name} is too large. Rescale them.")
    return np.array(values)


def _read(content: bytes, name: str) -> Table:
    try:
        return read_table(content, name)
    except InputError:  # a single column is read only if the reader expects it
        first = content.decode("utf-8-sig", "replace").lstrip()[:1]
        one = ReadHints(("eigenvalue",), ("",), has_header=not re.match(r"[-+.\d]", first))
        return read_table(content, name, like=one)


def file_as_text(content: bytes, name: str) -> tuple[str, str]:
    """The two lists for `typed_population`: by their names, or else a table's one or two columns.

    A column of shares or energies holds squares, as in the spectrum that the pages download.
    """
    table = _read(content, name)
    found: dict[str, str] = {}
    for column in table.names if table.hints.has_header else ():
        roles = [role for role, words in _ROLES.items() if re.fullmatch(words, column, re.I)]
        found |= {role: column for role in roles[:1] if role not in found}
    if not found and len(table.names) <= 2:
        found = dict(zip(("eigenvalues", "signal"), table.names, strict=False))
    if "eigenvalues" not in found:
        raise InputError(
            f"The file has the columns {listing(list(table.names))}. "
            "Name one “eigenvalue” and, if you like, another “signal”."
        )
    if table.n_rows > MOST_VALUES:
        raise InputError(f"Give at most {MOST_VALUES:,} eigenvalues, not {table.n_rows:,}.")
    columns = {role: table.numbers(column) for role, column in found.items()}
    for role, values in columns.items():
        if not np.isfinite(values).all() or (role == "squares" and values.min() < 0):
            kind = "a number of at least 0" if role == "squares" else "a number"
            raise InputError(f"Give the column {quote(found[role])} {kind} in every row.")
    signal = columns.get("signal", np.sqrt(columns.get("squares", [])))
    return ", ".join(map(str, columns["eigenvalues"])), ", ".join(map(str, signal))
