"""How often the 95% band on ξ holds the weight that is truly best for the fitted teacher."""

import numpy as np

from sdcore import signal_profile, spectrum
from sdcore.theory.simulation import Setup
from sdcore.validation.estimates import LeaveOneOut
from sdcore.validation.evidence import weigh_evidence
from sdlab.study.measuring.curves import Z_95

DRAWS = 500
LAMBDAS = np.array([0.001, 0.03, 0.3, 3, 100])
_CASES = (
    (40, 8, "ar1", "bottom", 1, "gaussian"),
    (1000, 10, "ar1", "top", 5, "heavy-tailed"),
    (160, 80, "ar1", "top", 1, "gaussian"),
    (400, 200, "isotropic", "isotropic", 10, "gaussian"),
    (100, 90, "isotropic", "isotropic", 2, "gaussian"),
    (80, 160, "ar1", "top", 1, "gaussian"),
    (60, 400, "power-law", "top", 2, "heavy-tailed"),
)


def run() -> None:
    print(f"| n × p | Σ, signal, SNR, features | {' | '.join(f'λ = {lam:g}' for lam in LAMBDAS)} |")
    for n, p, covariance, signal, snr, features in _CASES:
        model = spectrum(covariance, p, rho=0.5), snr * signal_profile(signal, p)
        setup, covered = Setup(n, *model, seed=1, features=features), np.zeros(len(LAMBDAS))
        for draw in range(DRAWS):
            exact = setup.fit(draw, np.ones((2, 1)))
            found = weigh_evidence(LeaveOneOut(exact.fit), LAMBDAS)
            covered += np.abs(found.path.xi - exact.path(LAMBDAS).xi) < Z_95 * found.xi_error
        shares = " | ".join(f"{share:.0%}" for share in covered / DRAWS)
        print(f"| {n} × {p} | {covariance}, {signal}, {snr}, {features} | {shares} |", flush=True)
