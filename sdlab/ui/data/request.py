"""What the data page's controls and tabs work with during one run."""

from dataclasses import dataclass

from sdlab.recommendation import Recommendation
from sdlab.settings import Settings
from sdlab.study.runner import Runner
from sdlab.tables import Table
from sdlab.ui.data.controls import Controls
from sdlab.ui.data.opening import OpenTable
from sdlab.verdict.verdict import Verdict
from sdlab.workspace import Workspace


@dataclass(frozen=True)
class Request:
    opened: OpenTable
    controls: Controls
    runner: Runner

    @property
    def workspace(self) -> Workspace:
        return self.opened.workspace

    @property
    def settings(self) -> Settings:
        return self.workspace.settings

    @property
    def table(self) -> Table:
        return self.workspace.table(self.runner)

    def recommendation(self) -> Recommendation:
        return self.workspace.recommendation(self.runner)

    def verdict(self) -> Verdict:
        return self.workspace.verdict(self.runner)
