"""The command's flags."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from sdcore.validation.estimates import METHODS
from sdlab.errors import InputError
from sdlab.models.registry import KINDS


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def numbers(text: str) -> list[float]:
    return [float(part) for part in text.split(",")]


def parse(argv: Sequence[str]) -> argparse.Namespace:
    # Abbreviations are off: a later flag could make one ambiguous and break a script.
    parser = _Parser(
        prog="sdlab",
        allow_abbrev=False,
        description="Self-distillation in ridge regression. With no command, starts the dashboard.",
    )
    parser.add_argument(
        "--port", type=int, metavar="N", help="default: 8501, or the next free port"
    )
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        metavar="H",
        help="address to listen on (default: %(default)s)",
    )
    parser.add_argument("--lessons", type=Path, metavar="FOLDER", help="your own lesson files")
    commands = parser.add_subparsers(dest="command")

    tune = commands.add_parser("tune", allow_abbrev=False, help="find λ and ξ for a table")
    tune.add_argument("file", type=Path, metavar="FILE")
    _add_tuning(tune)
    _add_reading(tune)

    predict = commands.add_parser("predict", allow_abbrev=False, help="apply a saved model")
    predict.add_argument("model", type=Path, metavar="MODEL")
    predict.add_argument("file", type=Path, metavar="FILE")
    predict.add_argument("--output", type=Path, metavar="CSV", help="default: standard output")
    predict.add_argument(
        "--interval", type=float, metavar="0.9", help="add the columns low and high, at this level"
    )
    _add_reading(predict)

    export = commands.add_parser(
        "export", allow_abbrev=False, help="write the lessons as one page that needs no server"
    )
    export.add_argument("file", type=Path, metavar="HTML")
    export.add_argument(
        "--lessons",
        type=Path,
        metavar="FOLDER",
        default=argparse.SUPPRESS,
        help="your own lesson files",
    )

    # argparse takes a value such as -200,-999 or -1e3 for a flag, unless it is attached.
    words: list[str] = []
    for word in argv:
        if words and words[-1] in ("--missing", "--lambdas", "--lam") and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return parser.parse_args(words)


def _add_tuning(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("columns").add_argument
    add("--target", metavar="COL", help="what to predict (default: the last usable column)")
    add("--features", metavar="A,B", help='use only these; quote a name that has a comma: "a,b"')
    add("--drop", metavar="A,B", help="leave these out")
    add("--categories", metavar="A,B", help="one-hot encode these, even if they hold numbers")
    add("--numbers", metavar="A,B", help="take these as numbers, whatever they look like")
    add("--incomplete", choices=("fill", "drop"), default="fill", help="rows with gaps")
    add("--task", choices=("auto", "regression", "classification"), default="auto")
    add("--log-target", action="store_true", help="fit the logarithm; results are in its own units")

    group = parser.add_argument_group("rows that are not independent, or not equal")
    add = group.add_mutually_exclusive_group().add_argument
    add("--group", metavar="COL", help="validate by leaving out all rows with one label together")
    add("--time", metavar="COL", help="validate by predicting forward in this date or number")
    add("--ordered", action="store_true", help="the same, in the order of the file")
    add(
        "--group-duplicates",
        action="store_true",
        help="leave out rows with equal features together",
    )
    group.add_argument("--sample-weight", metavar="COL", help="a weight for each row")

    add = parser.add_argument_group("curve").add_argument
    add("--lambdas", type=numbers, metavar="0.01,1,10", help="default: across the data's spectrum")
    add("--lam", type=float, default=1.0, metavar="λ", help="your own penalty (default: 1)")
    add("--method", choices=METHODS, default="loo", help="for the curve, not the verdict")

    add = parser.add_argument_group("held-out rows").add_argument
    add("--holdout", type=float, metavar="SHARE", help="hold out this share, such as 0.3")
    add("--split", choices=("random", "last"), help="which rows are held out (default: random)")
    add("--test-file", type=Path, metavar="FILE", help="held-out rows from a second file")
    add("--test-sheet", metavar="NAME", help="of that file, if it is a workbook")
    add("--test-member", metavar="NAME", help="of that file, if it is a zip archive")
    add("--tune-rows", type=int, default=0, metavar="N", help="adapt on N of the held-out rows")
    add("--seed", type=int, default=2026, metavar="N", help="for every random choice of rows")

    add = parser.add_argument_group("model").add_argument
    add("--model", choices=KINDS, help="default: ridge, or what the next four flags imply")
    add("--weights", metavar="A=2,B=0.1", help="penalty weights; 1 for the other columns")
    add("--omega", type=Path, metavar="FILE", help="a positive definite penalty matrix")
    add("--bandwidth", type=float, metavar="H", help="Gaussian; default: the median distance")
    add("--degree", type=int, metavar="D", help="polynomial; default: 3")
    add("--no-scale", action="store_true", help="leave the features in their own units")
    add("--no-intercept", action="store_true", help="fit no intercept, and centre nothing")
    add("--subsample", type=int, metavar="N", help="train on N rows drawn at random")

    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--save", type=Path, metavar="JSON", help="the recommended model, for sdlab predict")
    add("--curves", type=Path, metavar="CSV", help="one row for each λ")
    add("--coefficients", type=Path, metavar="CSV", help="in the columns' own units")
    add("--report", type=Path, metavar="HTML", help="a self-contained report")


def _add_reading(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading (all detected unless given)").add_argument
    add("--missing", action="append", default=[], metavar="-200", help="marks for no value")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--separator", metavar="CHAR", help="a character, or comma, semicolon, tab, pipe, space")
    add("--decimal", metavar="MARK", help="point or comma")
    add("--header", metavar="LINE", help="the line that holds the names, or none")
    add("--sheet", metavar="NAME", help="of a workbook")
    add("--member", metavar="NAME", help="of a zip archive")
