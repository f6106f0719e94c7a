"""Successes that rounding alone may have produced, where an equation's terms are huge."""

import sys

import numpy as np

from optbook.core import Status
from optbook.core.types import Matrix, Vector
from optbook.polynomial.descent.records import STATUS, Runs
from optbook.polynomial.exact import as_typed, value_at
from optbook.polynomial.kernels import (
    SystemTables,
    evaluate,
    evaluate_with_jacobian,
    kernel,
    tabulate_system,
)
from optbook.polynomial.system import PolynomialSystem

_EPSILON = sys.float_info.epsilon


def withdraw_lucky_successes(system: PolynomialSystem, runs: Runs, tol: float) -> None:
    """Let a success stand only if ``system(x)``, which rounds differently, confirms it.

    Both can vanish by luck, so the exact residual must also be no more than the last digits of x
    can explain.
    """
    errors = _errors_by_equation(system, runs.x)
    succeeded = runs.tally[:, [STATUS]] == Status.CONVERGED.value
    rows = np.flatnonzero((succeeded & (abs(runs.fun) + errors >= tol)).any(axis=1))
    # Even the nearest x to a true root leaves an exact residual, from its own last digits.
    allowances = tol + 100 * _EPSILON * _sensitivities(system, runs.x[rows])
    for run, allowed in zip(rows, allowances, strict=True):
        f = system(runs.x[run])
        if abs(f).max() < tol:
            for i in np.flatnonzero(abs(f) + errors[run] >= allowed).tolist():
                f[i] = _exact_residual(system, i, runs.x[run])
            if not (abs(f) >= allowed).any():
                continue
        runs.fun[run], runs.tally[run, STATUS] = f, Status.NO_PROGRESS


def rounding_errors(system: PolynomialSystem, points: Matrix) -> Vector:
    """Return the error to expect in ``max|F|`` at each point."""
    return _errors_by_equation(system, points).max(axis=1)


def _errors_by_equation(system: PolynomialSystem, points: Matrix) -> Matrix:
    tables = tabulate_system(system)
    positive = tables._replace(coefficients=abs(tables.coefficients))
    sizes = np.empty((len(points), tables.m))
    _evaluate_each(positive, abs(points), sizes, np.empty(len(tables.recipes)))
    return 4 * _EPSILON * np.fmin(sizes, np.inf)  # NaN, from zero times infinity, is infinity.


def _sensitivities(system: PolynomialSystem, points: Matrix) -> Matrix:
    """Return ``abs(J) @ abs(x)`` at each point."""
    tables = tabulate_system(system)
    sums, jacobian = np.empty((len(points), tables.m)), np.empty((tables.m, tables.n))
    _sum_slopes(tables, points, sums, jacobian, np.empty(len(tables.recipes)))
    return sums


def _exact_residual(system: PolynomialSystem, equation: int, x: Vector) -> float:
    terms = slice(system.offsets[equation], system.offsets[equation + 1])
    coefficients = map(as_typed, system.coefficients[terms].tolist())
    monomials = map(tuple, system.exponents[terms].tolist())
    return float(value_at(zip(coefficients, monomials, strict=True), x.tolist()))


@kernel
def _evaluate_each(tables: SystemTables, points: Matrix, values: Matrix, monomials: Vector) -> None:
    for k in range(len(points)):
        evaluate(tables, points[k], values[k], monomials)


@kernel
def _sum_slopes(
    tables: SystemTables, points: Matrix, sums: Matrix, jacobian: Matrix, monomials: Vector
) -> None:
    for k in range(len(points)):
        evaluate_with_jacobian(tables, points[k], sums[k], jacobian, monomials)
        for i in range(tables.m):
            sums[k, i] = 0.0
            for j in range(tables.n):
                sums[k, i] += abs(jacobian[i, j] * points[k, j])
