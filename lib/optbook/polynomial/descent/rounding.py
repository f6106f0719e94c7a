"""Successes that rounding alone may have produced, where an equation's terms are huge."""

import sys
from itertools import pairwise

import numpy as np

from optbook.core import Status
from optbook.core.types import Matrix, Vector
from optbook.polynomial.descent.records import STATUS, Runs
from optbook.polynomial.exact import as_typed, value_at
from optbook.polynomial.kernels import SystemTables, evaluate, kernel, max_norm, tabulate_system
from optbook.polynomial.system import PolynomialSystem

_EPSILON = sys.float_info.epsilon


def withdraw_lucky_successes(system: PolynomialSystem, runs: Runs, tol: float) -> None:
    """Let a success stand only if ``system(x)``, which rounds differently, confirms it.

    Both can vanish by luck far from any root, so exact arithmetic has the last word.
    """
    doubtful = abs(runs.fun).max(axis=1) + rounding_errors(system, runs.x) >= tol
    for run in np.flatnonzero(doubtful & (runs.tally[:, STATUS] == Status.CONVERGED)):
        f = _refutation(system, runs.x[run], tol)
        if f is not None:
            runs.fun[run], runs.tally[run, STATUS] = f, Status.NO_PROGRESS


@np.errstate(all="ignore")
def _refutation(system: PolynomialSystem, x: Vector, tol: float) -> Vector | None:
    """Return residuals that show x to be no root, if there are any."""
    f = system(x)
    if not abs(f).max() < tol:
        return f
    # Even the nearest x to a true root leaves an exact residual, from its own last digits.
    allowed = tol + 100 * _EPSILON * np.nan_to_num(abs(system.jacobian(x)) @ abs(x))
    sizes = abs(system.coefficients) * np.prod(abs(x) ** system.exponents, axis=1)
    for i, (first, end) in enumerate(pairwise(system.offsets)):
        if abs(f[i]) + 4 * _EPSILON * sizes[first:end].sum() >= allowed[i]:
            coefficients = map(as_typed, system.coefficients[first:end].tolist())
            monomials = map(tuple, system.exponents[first:end].tolist())
            f[i] = value_at(zip(coefficients, monomials, strict=True), x.tolist())
    return None if (abs(f) < allowed).all() else f


def rounding_errors(system: PolynomialSystem, points: Matrix) -> Vector:
    """Return the error to expect in ``max|F|`` at each point."""
    tables = tabulate_system(system)
    positive = tables._replace(coefficients=abs(tables.coefficients))
    sizes = np.empty(len(points))
    _largest_values(positive, abs(points), sizes, np.empty(tables.m), np.empty(len(tables.recipes)))
    return 4 * _EPSILON * sizes


@kernel
def _largest_values(
    tables: SystemTables, points: Matrix, sizes: Vector, f: Vector, monomials: Vector
) -> None:
    for k in range(len(points)):
        evaluate(tables, points[k], f, monomials)
        sizes[k] = max_norm(f)
