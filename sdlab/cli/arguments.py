"""The command's flags.

The settings load pandas, so they are imported only where needed: `--version` answers without them.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from sdlab.errors import InputError, as_flag
from sdlab.files import user_path
from sdlab.version import __version__


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    # argparse takes a value such as -200,-999 or -1e3 for a flag, unless it is attached.
    words: list[str] = []
    for word in argv:
        if words and words[-1] in ("--missing", "--lambdas", "--lam") and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    parser = _dashboard_parser() if words == ["--version"] else _full_parser()
    return parser.parse_args(words)


def _dashboard_parser() -> argparse.ArgumentParser:
    """The flags that stand before any command."""
    # Abbreviations are off: a later flag could make one ambiguous and break a script.
    parser = _Parser(
        prog="sdlab",
        allow_abbrev=False,
        description="Self-distillation in ridge regression. With no command, starts the dashboard.",
    )
    parser.add_argument("--version", action="version", version=f"sdlab {__version__}")
    parser.add_argument(
        "--port",
        type=int,
        metavar="N",
        help="The dashboard's port. By default 8501, or the next free one.",
    )
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="H",
        help="The address to listen on. 0.0.0.0 lets other machines connect. Default: %(default)s.",
    )
    parser.add_argument(
        "--lessons",
        type=user_path,
        metavar="FOLDER",
        help="A folder of your own lessons, as TOML files.",
    )
    return parser


def _full_parser() -> argparse.ArgumentParser:
    """Every command with its flags."""
    from sdlab.settings import SETTINGS, Step

    parser = _dashboard_parser()
    commands = parser.add_subparsers(dest="command")

    tune = commands.add_parser(
        "tune",
        allow_abbrev=False,
        help="Find λ and ξ for a table, and say what to use.",
        usage="sdlab tune FILE [--target COL] [options]",
        description="Find the best penalty λ and mixing weight ξ for a table, and say what to use. "
        "In a list of columns, put a name that has a comma in double quotes: --drop '\"a,b\",c'.",
    )
    tune.add_argument(
        "file", type=user_path, metavar="FILE", help="The table, in any usual format."
    )
    _add_settings(tune, list(SETTINGS))
    _add_outputs(tune)

    predict = commands.add_parser(
        "predict", allow_abbrev=False, help="Predict each row of a table with a saved model."
    )
    predict.add_argument(
        "model_file",
        type=user_path,
        metavar="MODEL",
        help="A model file, as sdlab tune --save writes.",
    )
    predict.add_argument(
        "file",
        type=user_path,
        metavar="FILE",
        help="The rows to predict. Columns are matched by name.",
    )
    _add_predicting(predict)
    _add_settings(predict, [name for name, about in SETTINGS.items() if about.step is Step.READ])

    export = commands.add_parser(
        "export", allow_abbrev=False, help="Write the lessons as one page that needs no server."
    )
    export.add_argument("file", type=user_path, metavar="HTML", help="The file to write.")
    export.add_argument(
        "--lessons",
        type=user_path,
        metavar="FOLDER",
        default=argparse.SUPPRESS,
        help="A folder of your own lessons, as TOML files.",
    )
    return parser


def given_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    """The flags that are settings, as the keywords of `Settings`."""
    from sdlab.settings import SETTINGS, values

    given = {name: getattr(arguments, name, None) for name in SETTINGS}
    for name, value in given.items():
        if isinstance(value, list):  # a flag that can be repeated
            given[name] = [item for text in value for item in values.split_list(text)]
    return {name: value for name, value in given.items() if value is not None}


def _add_settings(parser: argparse.ArgumentParser, names: Sequence[str]) -> None:
    """A flag passes on its text as it is, and `Settings` checks it."""
    from sdlab.settings import DEFAULTS, SETTINGS, values

    titles = dict.fromkeys(SETTINGS[name].section for name in names)
    sections = {title: parser.add_argument_group(title) for title in titles}
    for name in names:
        about, how = SETTINGS[name], dict[str, Any]()
        if isinstance(about.kind, values.Switch):
            how["action"] = "store_true"
        elif isinstance(about.kind, values.OneOf):
            how["choices"] = about.kind.choices
        else:
            how["metavar"] = about.kind.placeholder
        if isinstance(about.kind, values.Marks):
            how["action"] = "append"
        if isinstance(about.kind, values.File):
            how["type"] = Path
        help = f"{about.help} Default: {DEFAULTS[name]}." if DEFAULTS[name] else about.help
        sections[about.section].add_argument(as_flag(name), help=help, **how)


def _add_outputs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="Print one JSON object in place of the text.")
    add("--save", type=user_path, metavar="JSON", help="Write the model, for sdlab predict.")
    add(
        "--curves",
        type=user_path,
        metavar="CSV",
        help="Write the risks and ξ, with a row for each λ.",
    )
    add(
        "--coefficients",
        type=user_path,
        metavar="CSV",
        help="Write the model's coefficients, in the columns' own units.",
    )
    add("--report", type=user_path, metavar="HTML", help="Write a report that needs no other file.")


def _add_predicting(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--output",
        type=user_path,
        metavar="CSV",
        help="Write the predictions to this file, in place of standard output.",
    )
    add(
        "--interval",
        type=float,
        metavar="0.9",
        help="Add the columns low and high, which should hold this share of the true values.",
    )
    add(
        "--probabilities",
        action="store_true",
        help="Add each class's probability, in a column named p_LABEL.",
    )
    add(
        "--keep",
        default="",
        metavar="A,B",
        help="Copy these columns, such as an identifier, into the output.",
    )
