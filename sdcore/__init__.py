"""Self-distillation in ridge regression, on numpy alone.

The teacher minimises ‖y − Xβ‖²/n + λ‖β‖². The pure student is ridge refitted on the teacher's
fitted values. The student with weight ξ is (1 − ξ)·teacher + ξ·pure student.

Only the names below are public; the submodules serve sdlab and may change.
"""

from sdcore.path import RiskPath
from sdcore.theory.asymptotics import asymptotic_path
from sdcore.theory.floor import risk_floor
from sdcore.theory.fresh import fresh_path
from sdcore.theory.parts import risk_parts
from sdcore.theory.penalties import best_penalties
from sdcore.theory.rounds import rounds_path
from sdcore.theory.shift import shifted_path
from sdcore.theory.simulation import Simulation, simulate
from sdcore.theory.spectra import signal_profile, spectrum
from sdcore.validation.data_paths import estimate_path, holdout_path

__all__ = [
    "RiskPath",
    "Simulation",
    "asymptotic_path",
    "best_penalties",
    "estimate_path",
    "fresh_path",
    "holdout_path",
    "risk_floor",
    "risk_parts",
    "rounds_path",
    "shifted_path",
    "signal_profile",
    "simulate",
    "spectrum",
]
