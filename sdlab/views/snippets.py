"""Python that gives a theory view's numbers from the public interface."""

from collections.abc import Sequence

from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.views.risk import RiskView

SIMULATED_POINTS = 21
_IMPORTS = "import numpy as np\nimport sdcore\n"


def _model(scenario: Scenario) -> str:
    options = "".join(f", {name}={value!r}" for name, value in scenario.spectrum_options.items())
    aligned = f", fraction={scenario.fraction!r}, share={scenario.share!r}"
    return (
        f'eigenvalues = sdcore.spectrum("{scenario.covariance}", {scenario.p}{options})\n'
        f'profile = sdcore.signal_profile("{scenario.signal}", {scenario.p}'
        f"{aligned * (scenario.signal != 'isotropic')})\n"
    )


def _path(lambdas: str, gamma: object, snr: object) -> str:
    arguments = f"gamma={gamma}, eigenvalues=eigenvalues, signal_energy={snr} * profile"
    return f"sdcore.asymptotic_path(\n    {lambdas}, {arguments}\n)"


def risk_snippet(
    scenarios: Sequence[Scenario], plans: Sequence[SimulationPlan], view: RiskView
) -> str:
    low, high = view.decades
    lines = [_IMPORTS, f"lambdas = np.logspace({low}, {high}, {len(view.lambdas())})"]
    for index, scenario in enumerate(scenarios):
        lines += [
            "",
            _model(scenario) + f"path = {_path('lambdas', scenario.gamma, scenario.snr)}",
            "print(path.teacher_risk, path.pure_risk, path.distilled_risk, path.gain, path.xi)",
        ]
        if view.constrained:
            lines.append("print(path.risk_at(np.clip(path.xi, 0, 1)))")
        if plans:
            s = plans[index].sampling
            lines += [
                "simulation = sdcore.simulate(",
                f"    np.logspace({low}, {high}, {SIMULATED_POINTS}), n={s.n}, "
                "eigenvalues=eigenvalues, signal_energy=profile,",
                f'    draws={s.draws}, seed={s.seed}, features="{s.features}", '
                f"nonlinear={s.nonlinear},\n)",
                f"exact = simulation.path(signal_scale={scenario.snr})",
                "print(exact.distilled_risk.mean(axis=0), exact.xi.mean(axis=0))",
            ]
            for method in ["gcv"] * view.corrected + ["gcv-paper"] * view.printed:
                lines += [
                    f'xi = simulation.path("{method}", signal_scale={scenario.snr}).xi',
                    "print(xi.mean(axis=0), exact.risk_at(xi).mean(axis=0))",
                ]
    return "\n".join(lines) + "\n"


def cell_snippet(scenario: Scenario, lam: float) -> str:
    """One cell of a heatmap, with the best ridge found on a fine grid."""
    return (
        f"{_IMPORTS}\n{_model(scenario)}"
        f"cell = {_path(f'[{lam!r}]', scenario.gamma, scenario.snr)}\n"
        f"path = {_path('np.logspace(-12, 12, 4801)', scenario.gamma, scenario.snr)}\n"
        "best_ridge = path.teacher_risk.min()\n"
        "numbers = {\n"
        '    "gap": 100 * (cell.distilled_risk[0] / best_ridge - 1),\n'
        '    "teacher-gap": 100 * (cell.teacher_risk[0] / best_ridge - 1),\n'
        '    "gain": 100 * cell.gain[0] / cell.teacher_risk[0],\n'
        '    "xi": cell.xi[0],\n'
        '    "best": 100 * (path.distilled_risk.min() / best_ridge - 1),\n'
        "}\nprint(numbers)\n"
    )
