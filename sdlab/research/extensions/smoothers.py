"""The view of other teachers than plain ridge, each on an example."""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from sdlab.charts.panels import marked
from sdlab.charts.style import Chart, Size
from sdlab.datasets.examples import EXAMPLES, example_fit
from sdlab.recommendation import Automatic, recommend
from sdlab.research.extensions.params import PARAMS, SHOWCASES
from sdlab.research.view import Inert, View
from sdlab.scenarios.finding import Finding
from sdlab.study.study import Study, study_fit
from sdlab.views.study import curves_chart, marks_explained, score_chart
from sdlab.wording import number


@lru_cache(maxsize=8)
def _recommended(example: str, model: str) -> Automatic:
    fit = example_fit(example, model)
    return recommend(study_fit(fit, fit.decomposition.lambda_grid()))


class OtherSmoothers(View):
    function = "extension"
    params = PARAMS

    @property
    def data_query(self) -> dict[str, str]:
        """The link to the same example and model on the data page."""
        _, example, model = SHOWCASES[self["case"]]
        return {"example": example, "model": model}

    @property
    def _shown(self) -> Automatic:
        return _recommended(**self.data_query)

    @property
    def title(self) -> str:
        example = EXAMPLES[self.data_query["example"]]
        return f"{self._shown.study.fit.label}, on the example “{example.label}”"

    @property
    def _place(self) -> int:
        """Of a penalty that is far too large, on the study's grid."""
        lambdas = self._shown.study.curves.lambdas
        return int(np.argmax(lambdas > 30 * self._shown.finalists.ridge.lam))

    @cached_property
    def charts(self) -> dict[str, Chart]:
        lam = float(self._shown.study.curves.lambdas[self._place])
        curves = marked(curves_chart(self._shown, "loo", Size(420)), lam, "this λ")
        charts = {"transform": replace(curves, finding=self.finding.text)}
        if accuracy := score_chart(self._shown, Size(420)):
            charts["accuracy"] = accuracy
        return charts

    @cached_property
    def finding(self) -> Finding:
        """In the units of the study's chart."""
        study, at = self._shown.study, self._place
        target, path = study.design.target, study.evidence.path

        def height(risk: float) -> float:
            return float(target.height(np.array(risk)))

        def best(each: Study) -> float:
            return height(each.evidence.path.teacher_risk.min())

        lam, xi = path.lambdas[at], path.xi[at]
        before, after = height(path.teacher_risk[at]), height(study.evidence.fair_risk[at])
        found = Finding(
            f"**With too large a penalty, λ = {number(lam)}, distilling takes the "
            f"{target.height_name} from {number(before)} to {number(after)}**, with "
            f"ξ = {number(xi)}.",
            {"lam": lam, "xi": xi, "teacher_error": before, "distilled_error": after},
        )
        plain = _recommended(example=self.data_query["example"], model="ridge").study
        if plain is study:
            return found
        return found.then(
            Finding(
                f"Well tuned, this teacher has {number(best(study))}. "
                f"Ordinary ridge, not drawn, has {number(best(plain))}.",
                {"best_teacher_error": best(study), "best_plain_ridge_error": best(plain)},
            )
        )

    def notes(self, inert: Inert) -> list[str]:
        return [marks_explained(self._shown, "loo"), EXAMPLES[self.data_query["example"]].about]
