"""Telling a singular root from a point on a curve of solutions. Nothing here is a proof."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from optbook.core.types import Matrix, Vector
from optbook.polynomial.homotopy.equations import ComplexArray, Equations, phases

#: A relative residual that rounding errors can explain.
ROUNDING = 1e-13
#: The most that is allowed on a curve, since coefficients are often typed to twelve digits.
FLAT = 1e-10
# A coordinate below this counts as this large when the size of a term is judged. Otherwise the
# equation x*y = 0 would have a relative residual of one everywhere off the axes.
_SMALL = 0.05
# The most values of terms that are held at once.
_MOST_TERMS = 1_000_000


def evaluate(equations: Equations, x: NDArray) -> tuple[NDArray, NDArray]:
    """Return F and its Jacobian at each row of x, every equation divided by its terms' size."""
    coefficients, exponents, offsets = equations
    if len(x) > 1 and len(x) * len(coefficients) > _MOST_TERMS:
        (f, jacobian), (g, rest) = (evaluate(equations, half) for half in np.array_split(x, 2))
        return np.vstack([f, g]), np.vstack([jacobian, rest])
    x = np.where(abs(x) < 1e-40, 1e-40, x).astype(complex)
    terms = coefficients * np.exp(np.log(x) @ exponents.T)
    sizes = term_sizes(equations, x)
    values = np.add.reduceat(terms, offsets[:-1], axis=1)
    slopes = np.stack([terms[:, a:b] @ exponents[a:b] / x for a, b in pairwise(offsets)], axis=1)
    return values / sizes, slopes / sizes[:, :, None]


def term_sizes(equations: Equations, x: NDArray) -> Matrix:
    """Return the sum of the sizes of each equation's terms, at each row of x."""
    logs = np.log(np.maximum(abs(x), _SMALL))
    sizes = abs(equations.coefficients) * np.exp(logs @ equations.exponents.T)
    return np.add.reduceat(sizes, equations.offsets[:-1], axis=1)


def residuals(equations: Equations, x: NDArray) -> Vector:
    """Return the largest relative residual at each row of x."""
    return abs(evaluate(equations, x)[0]).max(axis=1, initial=0.0)


def project(
    equations: Equations, x: NDArray, tolerance: float | Vector, normals: ComplexArray | None = None
) -> tuple[NDArray, NDArray[np.bool_]]:
    """Move each row of x to a solution by Gauss-Newton steps, and say which ones got there.

    A real x stays real. With ``normals``, each row moves only at right angles to its unit normal,
    in coordinates relative to the point's own size.
    """
    x, units = x.copy(), np.maximum(1.0, abs(x))
    best, patience = np.full(len(x), np.inf), np.zeros(len(x), int)
    active = np.arange(len(x))
    for _ in range(80):
        values, slopes = evaluate(equations, x[active])
        sizes = abs(values).max(axis=1, initial=0.0)
        patience[active] = np.where(sizes < 0.8 * best[active], 0, patience[active] + 1)
        best[active] = np.fmin(best[active], sizes)
        going = (sizes > ROUNDING / 10) & (patience[active] < 4)
        going &= np.isfinite(slopes).all(axis=(1, 2))
        active, values, slopes = active[going], values[going], slopes[going]
        if len(active) == 0:
            break
        slopes = slopes * units[active, None]
        if normals is not None:
            normal = normals[active, :, None]
            slopes -= (slopes @ normal) * normal.conj().mT
        if not np.iscomplexobj(x):
            values = np.hstack([values.real, values.imag])
            slopes = np.hstack([slopes.real, slopes.imag])
        step = (np.linalg.pinv(slopes, rcond=1e-10) @ values[:, :, None])[:, :, 0]
        x[active] -= units[active] * step / np.maximum(1.0, abs(step).max(axis=1, keepdims=True))
    return x, residuals(equations, x) <= tolerance


def lies_on_curve(
    equations: Equations, x: ComplexArray, rng: np.random.Generator
) -> NDArray[np.bool_]:
    """Say from which rows of x one can walk a good way without leaving the solution set.

    The walk sets off in the Jacobian's null space. After each stride it must find a solution in
    the hyperplane across its way, which beside an isolated root, however flat, there is not.
    """
    on_curve = np.zeros(len(x), bool)
    if x.shape[1] == 1:
        return on_curve
    units = np.maximum(1.0, abs(x))
    residual, slopes = map(np.nan_to_num, evaluate(equations, x))
    allowed = np.clip(1000 * abs(residual).max(axis=1), ROUNDING, FLAT)
    _, values, vectors = np.linalg.svd(slopes * units[:, None])
    null = values < 1e-4
    for least_nullity in (1, 2, 2):  # A wider null space has other directions to try.
        rows = np.flatnonzero(~on_curve & (null.sum(axis=1) >= least_nullity))
        way = ((phases(rng, *null.shape) * null)[rows, None] @ vectors[rows].conj())[:, 0]
        here = x[rows]
        for stride in (0.02, 0.1, 0.4):
            if len(rows) == 0:
                break
            way /= np.linalg.norm(way, axis=1, keepdims=True)
            there, arrived = project(
                equations, here + stride * units[rows] * way, allowed[rows], way
            )
            moved = (there - here) / units[rows]
            arrived &= np.linalg.norm(moved, axis=1) < 20 * stride
            rows, here, way = rows[arrived], there[arrived], moved[arrived]
        on_curve[rows] = True
    return on_curve


def real_points_near(equations: Equations, x: ComplexArray) -> Matrix:
    """Return the real solutions that Gauss-Newton steps reach from beside complex ones."""
    points, arrived = project(equations, np.vstack([x.real, x.real + x.imag]), FLAT)
    return points[arrived]
