"""A scenario's settings in one line of plain text, for a picture that must stand alone."""

from collections.abc import Collection

from sdlab.scenarios.scenario import Scenario, symbol
from sdlab.scenarios.shifts import SHIFTS
from sdlab.wording import number, percent


def settings_text(model: Scenario, varied: Collection[str] = ()) -> str:
    """`varied` names the fields that the picture itself varies, which are left out."""
    held = [
        f"{symbol(name, model.own)} = {number(getattr(model, name))}"
        for name in ("snr", "gamma")
        if name not in varied
    ]
    parts = [", ".join(held), *_population(model)]
    if model.shifted:
        parts.append(f"In the test rows, {SHIFTS[model.shift].words(model.shift_size)}")
    return " ".join(f"{part}." for part in parts if part)


def _population(model: Scenario) -> list[str]:
    if table := model.table:
        return [f"Σ, signal and noise: those of {table.name}, whose SNR is {number(table.snr)}"]
    directions = f"{model.p:,}·γ" if model.grows else f"{model.p:,}"
    return [
        f"Σ: {_covariance(model)}, {directions} directions",
        f"Signal: {_signal(model)}",
        "Noise variance: 1",
    ]


def _covariance(model: Scenario) -> str:
    if model.own:
        largest, smallest = map(number, model.own.eigenvalues[[0, -1]])
        return f"given eigenvalues from {smallest} to {largest}"
    spikes = "1 spike" if model.spikes == 1 else f"{model.spikes} spikes"
    return {
        "isotropic": "isotropic",
        "ar1": f"AR1 with ρ = {number(model.rho)}",
        "spiked": f"{spikes} of strength {number(model.strength)}",
        "power-law": f"a power law with decay {number(model.decay)}",
    }[model.covariance]


def _signal(model: Scenario) -> str:
    if model.own and model.own.energy is not None:
        return "as given"
    if model.signal == "isotropic":
        return "spread evenly"
    end = "strongest" if model.signal == "top" else "weakest"
    return f"{percent(model.share)} on the {end} {percent(model.fraction)} of the directions"
