"""The homotopy ``H(x, t) = F(x) + t G(x)``, and the known roots of G from which its paths start.

As t falls from infinity to zero, the roots of G move to those of F. Dividing by 1 + t gives the
familiar ``(1 - tau) F + tau G``, with ``tau = t / (1 + t)``.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from optbook.polynomial.homotopy.equations import ComplexArray, Equations, IntArray, phases

# Unsigned, so that compiled code need not test each index for a negative value.
Indices = NDArray[np.uint32]


class Homotopy(NamedTuple):
    """H as a list of terms, each a coefficient times powers of some of x[0], ..., x[n-1] and t."""

    #: Equation i has the terms ``offsets[i]:offsets[i + 1]``.
    offsets: Indices
    #: Each term's coefficient.
    coefficients: ComplexArray
    #: A row a term: its first factor, the end of its factors, its power of t, and how far its
    #: degree is below its equation's.
    layout: Indices
    #: A row a factor: a variable and its power.
    factors: Indices
    #: The highest degree of an equation.
    degree: int
    #: The value of log t at which F is a small disturbance of t G.
    first_s: float


def total_degree_start(
    degrees: IntArray, rng: np.random.Generator
) -> tuple[Equations, ComplexArray]:
    """Return a start system with these degrees, and a row near each of its roots.

    It is ``G[i] = gamma[i] * (x[i]**d[i] - b[i] - tilt[i] @ x)``. Random complex constants keep
    the paths apart for every t > 0. The small tilt puts every variable in every equation; without
    it, a line of solutions parallel to an axis can be met only at infinity.
    """
    n = len(degrees)
    gamma, b, tilt = phases(rng, n), phases(rng, n), phases(rng, n, n) * (0.2 / n)
    coefficients = gamma[:, None] * np.column_stack([np.ones(n), -b, -tilt])
    exponents = np.zeros((n, n + 2, n), np.int64)
    exponents[:, 0], exponents[:, 2:] = np.diag(degrees), np.eye(n)
    start = Equations(coefficients.ravel(), exponents.reshape(-1, n), np.arange(n + 1) * (n + 2))
    return start, _binomial_roots(degrees, b)


def join(target: Equations, start: Equations) -> Homotopy:
    """Return the homotopy ``target + t * start`` of two square systems."""
    degrees = np.maximum(target.degrees, start.degrees)
    rows = np.concatenate([target.rows, start.rows])
    order = np.argsort(rows, kind="stable")
    exponents = np.concatenate([target.exponents, start.exponents])[order]
    terms, variables = np.nonzero(exponents)
    bounds = np.searchsorted(terms, np.arange(len(order) + 1))
    has_t = order >= len(target.coefficients)
    shortfall = degrees[rows[order]] - exponents.sum(axis=1)
    return Homotopy(
        offsets=(target.offsets + start.offsets).astype(np.uint32),
        coefficients=np.concatenate([target.coefficients, start.coefficients])[order],
        layout=_table(bounds[:-1], bounds[1:], has_t, shortfall),
        factors=_table(variables, exponents[terms, variables]),
        degree=int(degrees.max()),
        first_s=math.log(30.0 * np.diff(target.offsets).max()),
    )


def _table(*columns: NDArray) -> Indices:
    return np.array(columns, dtype=np.uint32).T.copy()


def _binomial_roots(degrees: IntArray, b: ComplexArray) -> ComplexArray:
    """Every solution of ``x[i]**degrees[i] = b[i]``, a row each."""
    strides = np.cumprod(degrees) // degrees
    turns = np.arange(degrees.prod())[:, None] // strides % degrees
    return np.exp(1j * (np.angle(b) + 2 * np.pi * turns) / degrees)
