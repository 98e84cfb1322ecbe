"""What the reference needs beyond autodoc: the command's help, and a check that it is complete."""

import io
import os
from contextlib import redirect_stdout, suppress
from typing import Any
from unittest.mock import patch

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective
from sphinx.util.logging import getLogger

import sdcore
import sdlab
from sdlab.cli.arguments import parse

logger = getLogger(__name__)


def setup(app: Sphinx) -> None:
    app.add_directive("command-help", CommandHelp)
    app.connect("autodoc-skip-member", skip_inherited_from_scikit_learn)
    app.connect("env-check-consistency", check_every_export_is_listed)


class CommandHelp(SphinxDirective):
    """Shows what `sdlab COMMAND --help` prints, or with no argument `sdlab --help`."""

    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        printed = io.StringIO()
        with patch.dict(os.environ, COLUMNS="88"), redirect_stdout(printed), suppress(SystemExit):
            parse([*self.arguments, "--help"])
        return [nodes.literal_block(text=printed.getvalue().rstrip(), language="text")]


def skip_inherited_from_scikit_learn(
    app: Sphinx, kind: str, name: str, member: Any, *_: Any
) -> bool | None:
    """Their docstrings link into scikit-learn's own site. None leaves the choice to autodoc."""
    module = getattr(member, "__module__", None) or ""
    return True if module.startswith("sklearn.") else None


def check_every_export_is_listed(app: Sphinx, environment: BuildEnvironment) -> None:
    listed = environment.domains.python_domain.objects
    for package in (sdcore, sdlab):
        for name in (f"{package.__name__}.{export}" for export in package.__all__):
            if name not in listed:
                logger.warning("%s is public. List it here.", name, location="reference/index")
