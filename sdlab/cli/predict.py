"""`sdlab predict`: one prediction for each row of a file."""

import argparse
import sys

from sdlab.cli.files import check_outputs, labelled, read_options, write
from sdlab.models.model_file import load_model
from sdlab.tables import safe_csv


def run(arguments: argparse.Namespace) -> None:
    check_outputs([arguments.output], [arguments.model, arguments.file])
    model = load_model(arguments.model)
    table = model.read(arguments.file, arguments.file.name, read_options(arguments))
    text = safe_csv(model.prediction_frame(table, arguments.interval))
    for note in model.notes(table):
        print(labelled(note), file=sys.stderr)
    if arguments.output:
        write(arguments.output, text)
    else:
        sys.stdout.write(text)
