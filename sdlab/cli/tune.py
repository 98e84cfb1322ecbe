"""`sdlab tune`: a table in, curves and a verdict out."""

import argparse
import json

from sdlab.cli.arguments import given_settings
from sdlab.cli.files import check_outputs, write
from sdlab.cli.streams import say
from sdlab.models.sharing import rows_in_file
from sdlab.result import tune
from sdlab.tables import safe_csv


def run(arguments: argparse.Namespace) -> None:
    outputs = arguments.save, arguments.curves, arguments.coefficients, arguments.report
    check_outputs(outputs, (arguments.file, arguments.test_file, arguments.omega))
    result = tune(arguments.file, **given_settings(arguments))

    texts = {}  # all are made before any is written, so that a refusal leaves no file behind
    if arguments.save:
        texts[arguments.save] = result.model.to_json()
    if arguments.coefficients:
        texts[arguments.coefficients] = safe_csv(result.model.coefficients())
    if arguments.curves:
        texts[arguments.curves] = safe_csv(result.curves)
    if arguments.report:
        texts[arguments.report] = result.to_html()
    for path, text in texts.items():
        write(path, text)
    is_unsaid = arguments.save and not arguments.json  # the JSON's notes say it
    if is_unsaid and (held := rows_in_file(result.model.kernel, result.model.basis)):
        say(f"Warning: {held}")
    print(json.dumps(result.to_dict(), allow_nan=False) if arguments.json else result)
