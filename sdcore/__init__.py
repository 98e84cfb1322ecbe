"""Self-distillation in ridge regression, on numpy alone.

The teacher minimises ‖y − Xβ‖²/n + λ‖β‖². The pure student is ridge refitted on the teacher's
fitted values. The student with weight ξ is (1 − ξ)·teacher + ξ·pure student.

Only the names below are public; the submodules serve sdlab and may change.
"""

from sdcore.asymptotics import asymptotic_path
from sdcore.data_paths import estimate_path, holdout_path
from sdcore.path import RiskPath
from sdcore.shift import shifted_path
from sdcore.simulation import Simulation, simulate
from sdcore.spectra import signal_profile, spectrum

__all__ = [
    "RiskPath",
    "Simulation",
    "asymptotic_path",
    "estimate_path",
    "holdout_path",
    "shifted_path",
    "signal_profile",
    "simulate",
    "spectrum",
]
