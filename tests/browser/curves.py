"""The curve that a chart should show, and the wait for it."""

import numpy as np

from sdcore import asymptotic_path, signal_profile, spectrum

LAMBDAS = np.logspace(-3, 2, 121)


def theory(lambdas=LAMBDAS, snr=1, gamma=0.5, rho=0.25, strength=None):
    eigenvalues = spectrum("spiked", strength=strength) if strength else spectrum("ar1", rho=rho)
    energy = snr * signal_profile("top", share=0.9)
    return asymptotic_path(lambdas, gamma=gamma, eigenvalues=eigenvalues, signal_energy=energy)


def teacher_risk(*arguments, **model):
    return theory(*arguments, **model).teacher_risk


def shows(visitor, chart, expected):
    visitor.until(lambda: np.allclose(visitor.trace(chart, "Teacher"), expected, rtol=1e-6))
