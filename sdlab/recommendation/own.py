"""The user's own choice: the model that is distilled at their λ."""

from dataclasses import dataclass

from sdcore.validation.evidence import Student
from sdlab.recommendation.automatic import Automatic, OwnPenalty
from sdlab.recommendation.entries import Entry
from sdlab.recommendation.phrases import describe_student, student_text
from sdlab.recommendation.recommendation import Recommendation
from sdlab.study.measuring.ranking import Ranking
from sdlab.wording import percent, share_of


@dataclass(frozen=True, eq=False)
class AtOwnPenalty(Recommendation):
    declined: Automatic
    own: OwnPenalty

    title = "The model that you chose"

    @property
    def automatic(self) -> Automatic:
        return self.declined

    @property
    def student(self) -> Student:
        return self.own.student

    @property
    def entry(self) -> Entry:
        return self.own.entries[-1]

    def entries(self, own: OwnPenalty | None) -> list[Entry]:
        entries = self.declined.entries(self.own)
        if self.entry not in entries:
            entries.append(self.entry)
        return self._ticked(entries)

    def beats_the_mean(self) -> bool:
        return self.declined.beats_the_mean()

    @property
    def name(self) -> str:
        return f"the distilled model with {student_text(self.student)}"

    def sentences(self, but: str) -> tuple[str, str]:
        return f"You chose {self.name}: it {self.declined.result(self)}{but}.", self._instead()

    @property
    def saved_despite_luck(self) -> str:
        return ""

    @property
    def why_no_better(self) -> str:
        return ""

    @property
    def whose_choice(self) -> str:
        return f"You chose {self.name}, and that is what is saved. {self._instead()}"

    def description(self) -> str:
        return describe_student(self.study, self.student)

    def _instead(self) -> str:
        """What sdlab would have chosen, and what the user's choice costs."""
        declined, target = self.declined, self.study.design.target
        ours = declined.deciding_figures(declined.performance)
        theirs = declined.deciding_figures(self.performance)
        if ours.ranking and theirs.ranking:
            figure = f"AUC is {ours.ranking.auc:.2f}"
            cost = _cost_in_ranking(ours.ranking, theirs.ranking)
        else:
            figure = f"{target.score_name} is {target.show(ours.score)}"
            cost = self._cost_in_score(ours.score, theirs.score)
        return f"sdlab would have chosen {declined.name}, whose {figure}. Your choice {cost}."

    def _cost_in_score(self, ours: float, theirs: float) -> str:
        target = self.study.design.target
        if target.show(ours) == target.show(theirs):
            return "costs next to nothing"
        difference = f"{target.show(abs(theirs - ours))} in {target.score_name}"
        if not target.output_labels:
            difference += f", or {percent(share_of(abs(theirs - ours), ours))}"
        if target.is_worse(theirs, ours):
            return f"costs {difference}"
        return f"does better on these rows, by {difference}"


def _cost_in_ranking(ours: Ranking, theirs: Ranking) -> str:
    cost = round(ours.auc, 2) - round(theirs.auc, 2)
    if not cost:
        return "costs next to nothing"
    if cost > 0:
        return f"costs {cost:.2f} in AUC"
    return f"does better on these rows, by {-cost:.2f} in AUC"
