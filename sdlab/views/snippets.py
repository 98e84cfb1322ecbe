"""Python that gives a theory view's numbers from the public interface."""

from collections.abc import Sequence

from sdlab.scenarios.scenario import Scenario
from sdlab.scenarios.shifts import SHIFTS
from sdlab.scenarios.simulated import SimulationPlan
from sdlab.views.risk import RiskView

SIMULATED_POINTS = 21
_IMPORTS = "import numpy as np\nimport sdcore\n"


def _model(scenario: Scenario) -> str:
    p, own = scenario.directions, scenario.own
    options = "".join(f", {name}={value!r}" for name, value in scenario.spectrum_options.items())
    aligned = f", fraction={scenario.fraction!r}, share={scenario.share!r}"
    spectrum = f'sdcore.spectrum("{scenario.covariance}", {p}{options})'
    aligned *= scenario.signal != "isotropic"
    profile = f'sdcore.signal_profile("{scenario.signal}", {p}{aligned})'
    if own:
        spectrum, profile = (
            f"np.array({values.tolist()})" for values in (scenario.eigenvalues, scenario.profile)
        )
    return f"eigenvalues = {spectrum}\nprofile = {profile}\n"


def _arguments(scenario: Scenario) -> str:
    """The model's keywords, without a shift."""
    noise = f", noise_variance={scenario.noise!r}" if scenario.table else ""
    energy = f"{scenario.snr} * profile"
    return f"gamma={scenario.gamma}, eigenvalues=eigenvalues, signal_energy={energy}{noise}"


def _floor(scenario: Scenario) -> str:
    return f"floor = sdcore.risk_floor(\n    {_arguments(scenario)}\n)"


def _path(lambdas: str, scenario: Scenario) -> str:
    if not scenario.shifted:
        return f"sdcore.asymptotic_path(\n    {lambdas}, {_arguments(scenario)}\n)"
    energy = f"{scenario.snr} * profile"
    size, kind = scenario.shift_size, SHIFTS[scenario.shift]
    kept, turned = map(float, kind.signal(size))
    lines = [f"{lambdas}, gamma={scenario.gamma}, covariance=eigenvalues, signal=np.sqrt({energy})"]
    if scenario.table:
        lines[0] += f", noise_variance={scenario.noise!r}"
    if towards := {"identity": "1", "reversed": "eigenvalues[::-1]"}.get(scenario.shift):
        lines.append(f"test_covariance=(1 - {size}) * eigenvalues + {size} * {towards}")
    else:
        lines.append(f"test_signal={kept} * np.sqrt({energy})")
    if turned:  # on average, the unrelated part of the signal is more noise
        lines.append(
            f"test_noise_variance={scenario.noise!r} + {turned**2} * eigenvalues @ ({energy})"
        )
    return "sdcore.shifted_path(\n" + "".join(f"    {line},\n" for line in lines) + ")"


def risk_snippet(
    scenarios: Sequence[Scenario], plans: Sequence[SimulationPlan], view: RiskView
) -> str:
    low, high = (f"{end:.12g}" for end in view.decades)
    lines = [
        f"{_IMPORTS}import sdlab\n",
        f"lambdas = np.logspace({low}, {high}, {len(view.lambdas())})",
    ]
    for index, scenario in enumerate(scenarios):
        lines += [
            "",
            _model(scenario) + f"path = {_path('lambdas', scenario)}",
            "print(path.teacher_risk, path.pure_risk, path.distilled_risk, path.gain, path.xi)",
        ]
        if view.constrained:
            lines.append("print(path.risk_at(np.clip(path.xi, 0, 1)))  # with ξ within [0, 1]")
        if scenario.shifted:
            lines.append(f"before = {_path('lambdas', scenario.unshifted)}")
            lines.append("print(path.risk_at(before.xi))  # with the ξ from before the shift")
        else:
            lines += [_floor(scenario), "print(floor)"]
        if plans and (scenario.shifted or scenario.table):
            lines.append("# sdcore.simulate draws no table's rows and no shift: see the CSV.")
        elif plans:
            s = plans[index].sampling
            lines += [
                "simulation = sdcore.simulate(",
                f"    np.logspace({low}, {high}, {SIMULATED_POINTS}), n={s.n}, "
                "eigenvalues=eigenvalues, signal_energy=profile,",
                f'    draws={s.draws}, seed={s.seed}, features="{s.features}", '
                f"nonlinear={s.nonlinear},\n)",
                f"exact = simulation.path(signal_scale={scenario.snr})",
                "# The mean over the draws of the distilled risk, and of the best ξ:",
                "print(exact.distilled_risk.mean(axis=0), exact.xi.mean(axis=0))",
            ]
            for method in ["gcv"] * view.corrected + ["gcv-paper"] * view.printed:
                lines += [
                    f'xi = simulation.path("{method}", signal_scale={scenario.snr}).xi',
                    "# The mean estimate of ξ, and the true risk that it gives:",
                    "print(xi.mean(axis=0), exact.risk_at(xi).mean(axis=0))",
                ]
    lines += [
        "",
        "# This draws the theory alone. A notebook shows it; in a script, add .show().",
        "sdlab.plot(path)",
    ]
    return "\n".join(lines) + "\n"


def cell_snippet(scenario: Scenario, lam: float) -> str:
    """One cell of a heatmap, with the best ridge found on a fine grid."""
    before = cost = ""
    taken = (
        f"{_floor(scenario)}\nif floor < 0.999999 * best_ridge:\n"
        "    print(100 * (best_ridge - path.distilled_risk.min()) / (best_ridge - floor))\n"
    )
    if scenario.shifted:
        taken = ""
        before = f"before = {_path(f'[{lam!r}]', scenario.unshifted)}\n"
        cost = '    "cost": 100 * (cell.risk_at(before.xi)[0] / cell.distilled_risk[0] - 1),\n'
    return (
        f"{_IMPORTS}\n{_model(scenario)}"
        f"cell = {_path(f'[{lam!r}]', scenario)}\n"
        f"path = {_path('np.logspace(-12, 12, 4801)', scenario)}\n"
        f"{before}"
        "best_ridge = path.teacher_risk.min()\n"
        "numbers = {\n"
        '    "gap": 100 * (cell.distilled_risk[0] / best_ridge - 1),\n'
        '    "teacher-gap": 100 * (cell.teacher_risk[0] / best_ridge - 1),\n'
        '    "gain": 100 * cell.gain[0] / cell.teacher_risk[0],\n'
        '    "xi": cell.xi[0],\n'
        '    "best": 100 * (path.distilled_risk.min() / best_ridge - 1),\n'
        f"{cost}}}\nprint(numbers)\n{taken}"
    )
