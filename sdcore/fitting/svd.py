"""Singular values of a tall matrix: from its Gram matrix where that is accurate, else by SVD."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sdcore.checks import EPS, Array

# A solver's values are trusted down to this share of its largest: 11 digits are left there.
_TRUSTED = 1e-5


@dataclass(frozen=True, eq=False)
class Directions:
    """A = left·diag(sigma)·rightᵀ, without the directions that are zero to rounding."""

    sigma: Array
    right: Array
    weak_left: list[Array]
    """The last left vectors, which A·right/sigma would give inaccurately."""


def singular_directions(
    gram: Array,
    matrix: Callable[[], Array],
    *,
    centre: bool = False,
    known_null: int = 0,
    eigen: tuple[Array, Array] | None = None,
) -> Directions:
    """Decompose A given AᵀA. `matrix` gives A, and is called only if that is not enough.

    Squaring loses the weak directions, so those are taken from an SVD of what is left of A
    without the strong ones, level by level. That keeps columns 1e12 apart in scale.
    With `centre`, A is `matrix` less its column means, which must be small.
    `known_null` counts directions that are known to be exactly zero.
    `eigen` is the `eigh` of `gram`, if the caller has it.
    """
    values, vectors = eigen or np.linalg.eigh(gram)
    weak = int(np.count_nonzero(values <= _TRUSTED * max(values[-1], 0.0)))
    sigma, right, rest = np.sqrt(values[weak:]), vectors[:, weak:], vectors[:, :weak]
    weak_left: list[Array] = []
    if weak <= known_null or sigma.size == 0:
        return Directions(sigma, right, weak_left)

    A = matrix()

    def times(vectors: Array) -> Array:
        product = (vectors.T @ A.T).T  # by columns: twice as fast, here and in the QR below
        if centre:
            product -= product.mean(axis=0)
        return product

    norms = np.sqrt(np.maximum(np.diag(gram), 0.0))
    rounding = 32 * EPS * (norms @ np.abs(rest) + norms[norms > 0].min())
    # A second pass removes the rounding of the first, which matters only across scales.
    passes = 1 if centre and norms.max() < 1e3 * norms[norms > 0].min() else 2
    strong, strong_sigma = right, sigma
    image = times(rest)
    while rest.size:
        for _ in range(passes):
            overlap = strong @ (strong.T @ (A.T @ image) / strong_sigma[:, None] ** 2)
            rest = rest - overlap
            image -= times(overlap)
        if weak_left:
            found = np.hstack(weak_left)
            for _ in range(2):
                along = found.T @ image
                rest = rest - right[:, len(strong_sigma) :] @ (
                    along / sigma[len(strong_sigma) :, None]
                )
                image = image - found @ along
        _, level, rotation = np.linalg.svd(np.linalg.qr(image, mode="r"), full_matrices=False)
        rest, image = rest @ rotation.T, (rotation @ image.T).T
        rounding = np.sqrt(rotation**2 @ rounding**2) + 8 * EPS * level[0]
        real = level > rounding
        trusted = real & (level > _TRUSTED * level[0])
        sigma, right = np.append(sigma, level[trusted]), np.hstack([right, rest[:, trusted]])
        weak_left.append(image[:, trusted] / level[trusted])
        later = real & ~trusted
        rest, image, rounding = rest[:, later], image[:, later], rounding[later]
    return Directions(sigma, right, weak_left)


def gram_root(eigen: tuple[Array, Array], normal: Callable[[Array], Array]) -> Array:
    """A square R that can stand in for A: RᵀR = AᵀA, in the weak directions too.

    `eigen` is the `eigh` of AᵀA. `normal` gives Aᵀ(A·V), which keeps the digits that AᵀA has lost
    along the weak directions.
    """
    values, vectors = eigen
    weak = int(np.count_nonzero(values <= _TRUSTED * max(values[-1], 0.0)))
    rest, strong, sigma = vectors[:, :weak], vectors[:, weak:], np.sqrt(values[weak:, None])
    root = np.zeros(vectors.shape)
    root[weak:] = sigma * strong.T
    if weak and sigma.size:
        image = normal(rest)
        overlap = strong.T @ image / sigma
        level, rotation = np.linalg.eigh(rest.T @ image - overlap.T @ overlap)
        level[level < max(1e-22 * values[-1], 1e-13 * level[-1])] = 0.0
        root[weak:] += overlap @ rest.T
        root[:weak] = (rest @ rotation * np.sqrt(level)).T
    return root
