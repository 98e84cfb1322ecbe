"""Reading lesson files. docs/teaching.md describes the format."""

import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeGuard

from sdcore.theory.spectra import COVARIANCES, SIGNALS
from sdlab.classroom.demos import DEMOS
from sdlab.classroom.texts import NAME, SINGLE_QUOTES, check_backslashes, check_names
from sdlab.errors import InputError
from sdlab.files import user_path
from sdlab.resources import ASSETS
from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.shifts import SHIFTS

FOLDER_VARIABLE = "SDLAB_LESSONS"
_TEXTS = ("title", "chart", "setting", "question", "reveal", "takeaway")
_FIELDS = (*_TEXTS, "choices", "answer", "why_not", "model")
_KINDS = {"covariance": COVARIANCES, "signal": SIGNALS, "shift": tuple(SHIFTS)}


@dataclass(frozen=True)
class Lesson:
    file: str
    title: str
    chart: str
    setting: str
    question: str
    reveal: str
    takeaway: str
    choices: tuple[str, ...]
    answer: int
    """Counted from 1."""
    model: Scenario
    why_not: tuple[str, ...] = ()
    """For each choice, what is wrong with it."""

    def judgement(self, guess: int) -> str:
        """What the reveal says to someone who made that choice. 0 is no choice."""
        right = self.choices[self.answer - 1]
        if guess == self.answer:
            return f"**✓ You were right: {right}.** {self.reveal}"
        answer = f"**Answer: {right}.** {self.reveal}"
        if not 1 <= guess <= len(self.choices):
            return answer
        reason = self.why_not[guess - 1] if self.why_not else ""
        return f"**✗ You chose: {self.choices[guess - 1]}.** {reason}\n\n{answer}"

    def filled(self, text: str, numbers: Mapping[str, str]) -> str:
        """`text` with each {{name}} replaced."""
        return NAME.sub(lambda found: numbers[found[1]], text)


def lesson_files(folder: Path | None = None) -> dict[str, Path]:
    """By their name in a link: the file's, less the number that orders them."""
    folder = user_path(folder or os.environ.get(FOLDER_VARIABLE) or ASSETS / "lessons")
    paths = sorted(folder.glob("*.toml"), key=lambda path: _numbered(path.stem))
    files = {_numbered(path.stem)[1]: path for path in paths}
    if not files:
        raise InputError(f"There is no lesson in {folder}. Put at least one .toml file there.")
    if len(files) < len(paths):
        raise InputError(f"Two lesson files in {folder} differ only in their number. Rename one.")
    return files


def _numbered(stem: str) -> tuple[float, str]:
    match = re.fullmatch(r"(\d+)[-_ ](.+)", stem)
    return (int(match[1]), match[2]) if match else (float("inf"), stem)


def read_lesson(path: Path) -> Lesson:
    """Reads the file anew each time, so that an edit shows at once."""
    try:
        return _parse(path.name, path.read_text(encoding="utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError(f"{path.name} is not UTF-8. Save it with that encoding.") from None
    except ValueError as error:
        raise InputError(f"The lesson file {path.name} needs mending: {error}") from None


@lru_cache(maxsize=64)
def _parse(file: str, text: str) -> Lesson:
    fields = _fields(text)
    if unknown := fields.keys() - set(_FIELDS):
        known = ", ".join(_FIELDS)
        raise ValueError(f"“{min(unknown)}” is not a field of a lesson. The fields are {known}.")
    for name in _TEXTS:
        if not isinstance(fields.get(name), str):
            raise ValueError(f'it needs a line such as {name} = "…".')
    if fields["chart"] not in DEMOS:
        raise ValueError(f"chart must be one of {', '.join(DEMOS)}.")
    choices, answer = fields.get("choices"), fields.get("answer")
    if not _is_list_of_texts(choices):
        raise ValueError('it needs a line such as choices = ["Yes", "No"].')
    if not isinstance(answer, int) or not 1 <= answer <= len(choices):
        raise ValueError(f"answer must be the number of a choice, from 1 to {len(choices)}.")
    why_not = fields.get("why_not", [""] * len(choices))
    if not _is_list_of_texts(why_not) or len(why_not) != len(choices):
        raise ValueError('why_not must have a text for each choice, with "" for the right one.')
    texts = {name: fields[name].strip() for name in _TEXTS}
    listed = [*(("choices", each) for each in choices), *(("why_not", each) for each in why_not)]
    for name, words in [*texts.items(), *listed]:
        check_backslashes(name, words, text)
        check_names(name, words, texts["chart"], DEMOS[texts["chart"]].names)
    model = _model(fields.get("model", {}))
    if fields["chart"] == "shift" and not model.shifted:
        model = replace(model, shift="grow")
    elif fields["chart"] != "shift" and model.shifted:
        raise ValueError('only chart = "shift" takes a shift.')
    return Lesson(
        file, **texts, choices=tuple(choices), answer=answer, model=model, why_not=tuple(why_not)
    )


def _fields(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        lines = text.splitlines()[: int(place[1]) if place else None]
        names = re.findall(r"^\s*(\w+)\s*=", "\n".join(lines), re.MULTILINE)
        remedy = "Check its quotes and brackets."
        if place and "\\" in lines[-1]:
            remedy = SINGLE_QUOTES
        raise ValueError(
            f"{names[-1] if names else 'it'} cannot be read. {error}. {remedy}"
        ) from None


def _is_list_of_texts(value: object) -> TypeGuard[list[str]]:
    return isinstance(value, list) and all(isinstance(each, str) for each in value)


def _model(given: Any) -> Scenario:
    values = {k: v for k, v in vars(Scenario()).items() if k not in ("own", "grows", "shift_size")}
    if not isinstance(given, dict) or given.keys() - values.keys():
        unknown = min(given.keys() - values.keys()) if isinstance(given, dict) else "model"
        raise ValueError(
            f"“{unknown}” cannot be used. Under [model], use only {', '.join(values)}."
        )
    for name, value in given.items():
        kind = type(values[name])
        if not isinstance(value, (int, float) if kind is float else kind):
            raise ValueError(f"{name} must be a value like {values[name]!r}.")
        if name in _KINDS and value not in _KINDS[name]:
            raise ValueError(f"{name} must be one of {', '.join(_KINDS[name])}, not “{value}”.")
        values[name] = kind(value)
    model = Scenario(**values)
    if not (0.01 <= model.snr <= 100 and 0.01 <= model.gamma <= 100 and 10 <= model.p <= 1000):
        raise ValueError("snr and gamma must lie between 0.01 and 100, and p between 10 and 1000.")
    model.theory()  # the core names any other value that is out of range
    return model
