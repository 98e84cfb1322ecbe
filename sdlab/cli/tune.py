"""`sdlab tune`: a table in, curves and a verdict out."""

import argparse
import json
import textwrap
from dataclasses import replace
from functools import cache

import numpy as np

from sdlab.analysis.exports import curve_frame, summary
from sdlab.analysis.prepared import prepare_table
from sdlab.analysis.split import Split
from sdlab.analysis.study import Study, checked_penalties, study_of
from sdlab.analysis.validation import SCHEMES, Validation
from sdlab.analysis.verdict import Verdict, verdict
from sdlab.cli.files import check_outputs, labelled, listed, progress_bar, read_options, write
from sdlab.errors import InputError
from sdlab.models.choice import ModelChoice
from sdlab.models.registry import KINDS
from sdlab.tables import Plan, ReadOptions, Table, plan_columns, read_table, safe_csv
from sdlab.tables.notes import listing, quote
from sdlab.wording import number

_MOST_LINES = 14
_SHOWN = "^(lambda|alpha|xi|tuned_xi|(test_)?(teacher|distilled)_risk|guarded)$"


def run(arguments: argparse.Namespace) -> None:
    a, options = arguments, read_options(arguments)
    check_outputs((a.save, a.curves, a.coefficients, a.report), (a.file, a.test_file, a.omega))
    checked_penalties([a.lam, *(a.lambdas or ())])
    choice = _model_choice(a)
    with progress_bar() as progress:
        table = read_table(a.file, a.file.name, options, progress=lambda s: progress(s, "Reading"))
        split = _split(a, table, options)
        plan = _plan(table, a, split.validation)
        prepared = prepare_table(table, plan, split, choice, progress)
        study = study_of(prepared, a.lambdas, progress, alone=True)
        study.path(a.method)  # refuses a method that the scheme rules out, before any output
        words = verdict(study, a.lam, task_is_given=a.task != "auto")

    texts = {}
    model = cache(study.model)
    if a.save:
        texts[a.save] = model().to_json()
    if a.coefficients:
        texts[a.coefficients] = safe_csv(model().coefficients())
    if a.curves:
        texts[a.curves] = safe_csv(curve_frame(study, a.method))
    if a.report:
        from sdlab.views.report import report  # Plotly is slow to import

        texts[a.report] = report(study, a.method, a.lam, words)
    for path, text in texts.items():
        write(path, text)
    if a.json:
        print(json.dumps(summary(study, a.method, a.lam, words), allow_nan=False))
    else:
        print(_readable(study, a.method, words))


def _plan(table: Table, a: argparse.Namespace, validation: Validation) -> Plan:
    def names(text: str | None) -> list[str]:
        return [text] if text and text in table.names else listed(text)

    roles = dict.fromkeys(names(a.categories), "category") | dict.fromkeys(
        names(a.numbers), "number"
    )
    return plan_columns(
        table,
        a.target,
        features=None if a.features is None else names(a.features),
        drop=names(a.drop),
        overrides=roles | validation.skipped(table, a.target),
        incomplete=a.incomplete,
        task=a.task,
    )


def _split(a: argparse.Namespace, table: Table, options: ReadOptions) -> Split:
    validation = Validation.of(
        a.sample_weight, **{kind: getattr(a, kind, None) for kind in SCHEMES}
    )
    split = Split(seed=a.seed, tune_rows=a.tune_rows, subsample=a.subsample, validation=validation)
    if a.test_file:
        if a.holdout is not None or a.split:
            raise InputError(
                "--test-file gives the held-out rows, so leave out --holdout and --split."
            )
        own = replace(options, sheet=a.test_sheet, member=a.test_member)
        return replace(
            split,
            kind="file",
            other=read_table(a.test_file, a.test_file.name, own, like=table.hints),
        )
    if a.test_sheet or a.test_member:
        raise InputError("--test-sheet and --test-member need the second file (--test-file).")
    if a.holdout is None and not a.split:
        return split
    share = 1 - split.train_share if a.holdout is None else a.holdout
    if not 0 < share < 1:
        raise InputError("--holdout is a share between 0 and 1, such as 0.3.")
    return replace(split, kind=a.split or "random", train_share=round(1 - share, 12))


def _model_choice(a: argparse.Namespace) -> ModelChoice:
    flags = {name: kind.setting for name, kind in KINDS.items() if kind.setting}
    implied = [kind for kind, flag in flags.items() if getattr(a, flag) is not None]
    kind = a.model or (implied[0] if implied else "ridge")
    if stray := [other for other in implied if other != kind]:
        raise InputError(
            f"--{flags[stray[0]]} belongs to --model {stray[0]}, not {kind}. Leave one out."
        )
    weights = []
    for item in listed(a.weights):
        name, _, value = item.rpartition("=")
        try:
            weights.append((name, float(value)))
        except ValueError:
            raise InputError(f"Write --weights as NAME=NUMBER, not {quote(item)}.") from None
    omega = read_table(a.omega, a.omega.name) if a.omega else None
    degree = ModelChoice.degree if a.degree is None else a.degree
    return ModelChoice(
        kind,
        tuple(weights),
        omega,
        a.bandwidth,
        degree,
        a.log_target,
        not a.no_scale,
        not a.no_intercept,
    )


def _readable(study: Study, method: str, words: Verdict) -> str:
    prepared = study.prepared
    notes = [*words.cautions, *prepared.notes]
    curve = curve_frame(study, method).filter(regex=_SHOWN)
    if not prepared.encoder.classes:
        risks = curve.columns[curve.columns.str.endswith("_risk")]
        curve[risks] = np.sqrt(curve[risks])
        curve.columns = curve.columns.str.replace("_risk", "_error")
    if len(curve) > _MOST_LINES:
        curve = curve.iloc[:: int(np.ceil(len(curve) / _MOST_LINES / 5)) * 5]
    curve = curve.assign(guarded=np.where(curve.guarded, "yes", ""))
    curve = curve if curve.guarded.any() else curve.drop(columns="guarded")
    width = max(map(len, words.board.Model))
    board = words.board.rename(columns={"Model": "Model".ljust(width)})

    how = prepared.validation_label if method == "loo" else method

    def filled(*lines: str) -> str:
        return "\n".join(textwrap.fill(line, 96, subsequent_indent="  ") for line in lines)

    paragraphs = [
        f"{words.headline}\n{filled(words.reason)}",
        filled(*(labelled(note) for note in notes if note.warning)),
        board.to_string(index=False, formatters={board.columns[0]: lambda name: name.ljust(width)})
        + f"\n{filled(words.legend)}",
        filled(*(f"{title}. {text}" for title, text in words.findings.items())),
        filled(
            f"Target: {quote(prepared.plan.target)}, with {prepared.plan.n_rows:,} rows.",
            f"Features: {listing(prepared.plan.features, 12)}.",
            *(labelled(note) for note in notes if not note.warning),
        ),
        f"Along λ{', for the logarithm' * prepared.scale.is_log}, by {how}:\n"
        + curve.to_string(index=False, float_format=lambda value: number(value, 4)),
    ]
    return "\n\n".join(filter(None, paragraphs))
