"""Whatever a user does, and in whatever order, what they take away is one model."""

import contextlib
import shlex
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from sdlab.cli import main
from sdlab.errors import InputError
from sdlab.settings import Settings
from sdlab.settings.spelling import command, python_call
from sdlab.study.runner import Runner
from sdlab.verdict.advice import Advised
from sdlab.workspace import Workspace
from tests.conftest import AWKWARD

COLUMNS = ["site", "year", "size, in m", AWKWARD, "hour"]
EDITS = [
    {"model": "gaussian", "subsample": 40},
    {"model": "polynomial"},
    {"model": "flexible"},
    {"model": "weighted", "weights": {"hour": 3}},
    {"model": None},
    {"group": "site"},
    {"time": "year", "trend": True},
    {"ordered": True},
    {"independent": True},
    {"method": "gcv"},
    {"log_target": True},
    {"target": "size, in m"},
    {"target": "y"},
    {"holdout": 0.3},
    {"holdout": 0.4, "split": "last", "tune_rows": 10},
    {"lam": 0.03},
    {"lam": None},
    {"use_lam": True},
    {"missing": ["3"]},
]


def table(seed):
    """A small panel with a trend and a skewed column, so that there is advice to take."""
    rng = np.random.default_rng(seed)
    site, year = np.divmod(np.arange(72), 6)
    size, x, noise = rng.standard_normal((3, 72))
    y = 30 + 3 * rng.standard_normal(12)[site] + year + 4 * size + 0.3 * noise
    cells = [[f"S{n}x" for n in site], 2000 + year, np.exp(1.5 * size), x, rng.integers(0, 4, 72)]
    return pd.DataFrame(dict(zip(COLUMNS, cells, strict=True))).assign(y=y).round(4)


@dataclass(frozen=True)
class KeepsSteps(Runner):
    """As the dashboard's runner does, so that a stale step would show."""

    kept: dict = field(default_factory=dict)

    def step(self, name, key, compute):
        if name not in self.kept or self.kept[name][0] != key:
            self.kept[name] = key, compute()
        return self.kept[name][1]


class Session(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.exits = contextlib.ExitStack()
        self.exits.enter_context(
            contextlib.chdir(self.exits.enter_context(tempfile.TemporaryDirectory()))
        )
        for seed, name in enumerate(["first table.csv", "-other.csv", "second.csv"]):
            table(seed).to_csv(name, index=False)
        Path("unfit.csv").write_text("a,b\n1,2\n3,4\n")
        self.runner, self.workspace, self.checked = KeepsSteps(), None, None
        self.open_a_table("first table.csv")

    def teardown(self):
        self.exits.close()

    def step(self, action):
        """Anything that changes the settings can be undone, and a refusal changes nothing."""
        before = self.workspace.settings
        try:
            action()
        except InputError:
            assert self.workspace.settings == before
        if self.workspace.settings != before:
            self.undoable.append(before)

    @rule(name=st.sampled_from(["first table.csv", "-other.csv"]))
    def open_a_table(self, name):
        self.workspace = Workspace(Path(name), Settings(), after=self.workspace)
        self.workspace.table(self.runner)
        self.undoable = []
        assert self.workspace.settings == Settings(target="y")

    @precondition(lambda self: self.workspace.offer)
    @rule()
    def take_the_last_settings(self):
        self.step(self.workspace.take_offer)

    @rule(changes=st.sampled_from(EDITS))
    def edit(self, changes):
        self.step(lambda: self.workspace.change(**changes))

    @rule(setting=st.sampled_from(["drop", "features"]), names=st.sets(st.sampled_from(COLUMNS)))
    def list_columns(self, setting, names):
        names = sorted(names - {self.workspace.settings.target})
        self.step(lambda: self.workspace.change(**{setting: names or None}))

    @rule(
        column=st.sampled_from(COLUMNS),
        role=st.sampled_from(["skip", "number", "category", "logarithm"]),
    )
    def give_a_role(self, column, role):
        table = self.workspace.table(self.runner)
        self.step(lambda: self.workspace.give_role(table, column, role))

    @rule(place=st.integers(0, 2))
    def take_advice(self, place):
        with contextlib.suppress(InputError):
            advice = self.workspace.verdict(self.runner).advice
            if advice:
                self.step(lambda: self.workspace.change(**advice[place % len(advice)].settings))

    @rule(name=st.sampled_from(["second.csv", "unfit.csv", None]))
    def change_the_second_file(self, name):
        had_one = self.workspace.last_file("test_file")
        self.step(lambda: self.workspace.attach("test_file", name and Path(name)))
        if had_one:  # the steps that had the old file have been rewritten
            self.undoable = []

    @precondition(lambda self: self.undoable)
    @rule()
    def undo(self):
        self.workspace.undo()
        assert self.workspace.settings == self.undoable.pop()

    @invariant()
    def every_way_out_gives_one_model_without_the_columns_left_out(self):
        workspace, chosen = self.workspace, self.workspace.settings
        if self.checked == (workspace, chosen):
            return
        self.checked = workspace, chosen
        try:
            verdict = workspace.verdict(self.runner)
        except InputError as error:  # nothing is shown, and so nothing can be taken away
            assert "test_file" not in error.settings
            return
        model = verdict.model()
        used = set(model.encoder.sources)
        assert not used & set(chosen.drop)
        assert chosen.features is None or used <= set(chosen.features)
        (ticked,) = (entry for entry in verdict.entries() if entry.recommended)
        if ticked.student:
            assert (ticked.student.lam, ticked.student.xi) == (model.lam, model.xi)

        words = shlex.split(command(workspace.source, verdict.settings))[1:]
        scope = {}
        # The trials behind advice take most of the time, and have no bearing on the model.
        with patch("sdlab.verdict.verdict.advise", return_value=Advised([], [])):
            assert main([*words, "--save", "model.json"]) == 0
            exec(python_call(workspace.source, verdict.settings), scope)
        assert model.to_json() == Path("model.json").read_text() == scope["model"].to_json()


TestAnySession = Session.TestCase
TestAnySession.settings = settings(
    max_examples=12, stateful_step_count=12, derandomize=True, database=None, deadline=None
)
