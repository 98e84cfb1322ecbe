"""`sdlab predict`: one prediction for each row of a file."""

import argparse
import sys

from sdlab.cli.arguments import given_settings
from sdlab.cli.files import check_outputs, write
from sdlab.cli.streams import say
from sdlab.models.model_file import load_model
from sdlab.settings import Settings
from sdlab.settings.values import split_list
from sdlab.study.preparing.columns import column_names
from sdlab.tables import safe_csv
from sdlab.verdict.text import labelled


def run(arguments: argparse.Namespace) -> None:
    check_outputs([arguments.output], [arguments.model_file, arguments.file])
    model = load_model(arguments.model_file)
    options, wanted = Settings(**given_settings(arguments)).read_options, split_list(arguments.keep)
    table = model.read(
        arguments.file, options=options, keep=[*wanted, arguments.keep] if wanted else []
    )
    kept = column_names(table, wanted)
    predictions = model.prediction_frame(table, arguments.interval, arguments.probabilities, kept)
    notes = model.notes(table)
    if arguments.interval is not None:
        notes += model.target.interval_warnings
    for note in notes:
        say(labelled(note))
    if arguments.output:
        write(arguments.output, safe_csv(predictions))
    else:
        sys.stdout.write(safe_csv(predictions))
