"""The paper's printed estimate of ξ stays too large as n grows. Isotropic, γ = 2, SNR 2."""

import numpy as np

import sdcore

LAM, DRAWS = 0.01, 30


def run() -> None:
    limit = sdcore.asymptotic_path(LAM, gamma=2, eigenvalues=[1], signal_energy=[2])
    print(
        f"λ = {LAM}: in theory ξ* = {limit.xi[0]:.2f}. Mean ξ and (true risk) over {DRAWS} draws:"
    )
    print("| n | teacher | best for the draw | gcv-paper | gcv | loo |")
    for n in (100, 400, 1500):
        result = sdcore.simulate(
            LAM, n=n, eigenvalues=np.ones(2 * n), signal_energy=np.full(2 * n, 1 / n), draws=DRAWS
        )
        exact = result.path()
        weights = [0 * exact.xi, *(result.path(s).xi for s in ("exact", "gcv-paper", "gcv", "loo"))]
        cells = (f"{xi.mean():.1f} ({exact.risk_at(xi).mean():.3f})" for xi in weights)
        print(f"| {n:,} | {' | '.join(cells)} |", flush=True)
