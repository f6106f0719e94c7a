"""Krawczyk's test: a proof that a box holds exactly one root, and that the root is regular.

A box is a disc for each coordinate. For any matrix Y, the map ``x - Y F(x)`` takes the box X with
centre c into ``K = c - Y F(c) + (I - Y J(X)) (X - c)``. If K lies strictly inside X, the map is a
contraction of X, and Y and every Jacobian on X are invertible. So F has one root in X and no other.
"""

from typing import NamedTuple

import numpy as np

from optbook.core.types import Matrix, Vector
from optbook.polynomial.homotopy.discs import Disc, add, modulus, multiply, reach, up
from optbook.polynomial.homotopy.equations import ComplexArray, Equations, IntArray
from optbook.polynomial.kernels import kernel, lu_factor, lu_solve


class Enclosures(NamedTuple):
    """One thread's arrays."""

    #: Row i holds the centres of the discs round equation i's gradient, and then round its value.
    centres: ComplexArray
    #: The radii of those discs.
    radii: Matrix
    #: Y, transposed.
    inverse: ComplexArray
    pivots: IntArray
    #: Room for the LU factors of the Jacobian.
    factors: ComplexArray
    #: Row 0 bounds ``abs(Y F(c))``, and row 1 the distance of K from c.
    bounds: Matrix


def make_enclosures(n: int) -> Enclosures:
    """Return arrays for a system in n variables."""
    return Enclosures(
        centres=np.zeros((n, n + 1), complex),
        radii=np.zeros((n, n + 1)),
        inverse=np.zeros((n, n), complex),
        pivots=np.zeros(n, np.int64),
        factors=np.zeros((n, n), complex),
        bounds=np.zeros((2, n)),
    )


@kernel
def enclose(
    equations: Equations,
    errors: Vector,
    centre: ComplexArray,
    radius: Vector,
    column: int,
    work: Enclosures,
) -> None:
    """Enclose one column of the Jacobian over a box. Column n is F itself."""
    n = len(centre)
    for i in range(n):
        total = (0j, 0.0)
        for m in range(equations.offsets[i], equations.offsets[i + 1]):
            if column < n and equations.exponents[m, column] == 0:
                continue
            term = (equations.coefficients[m], errors[m])
            for j in range(n):
                power = equations.exponents[m, j]
                if j == column:
                    term, power = multiply(term, (complex(power), 0.0)), power - 1
                for _ in range(power):
                    term = multiply(term, (centre[j], radius[j]))
            total = add(total, term)
        work.centres[i, column], work.radii[i, column] = total


@kernel
def invert(work: Enclosures) -> bool:
    """Take for Y an approximate inverse of the Jacobian's centre. Its errors harm no proof."""
    n = len(work.pivots)
    for i in range(n):
        total = 0.0
        for j in range(n):
            total += modulus(work.centres[i, j])
        for j in range(n):
            work.factors[i, j] = work.centres[i, j] * (1.0 / total)
            work.inverse[i, j] = 1.0 / total if i == j else 0.0
    done = lu_factor(work.factors, work.pivots)
    for i in range(n):
        done = done and lu_solve(work.factors, work.pivots, work.inverse[i])
    return done


@kernel
def times_inverse(i: int, column: int, work: Enclosures) -> Disc:
    """Enclose row i of Y times a column of the enclosures."""
    total = (0j, 0.0)
    for k in range(len(work.pivots)):
        entry = (work.centres[k, column], work.radii[k, column])
        total = add(total, multiply((work.inverse[k, i], 0.0), entry))
    return total


@kernel
def krawczyk(
    equations: Equations, errors: Vector, centre: ComplexArray, radius: Vector, work: Enclosures
) -> bool:
    """Look for a box round ``centre`` that passes the test, and write its radii into ``radius``.

    The proof holds for every system whose coefficients are within ``errors`` of the given ones.
    """
    n, newton, image = len(centre), work.bounds[0], work.bounds[1]
    for j in range(n):
        radius[j] = 0.0
    for column in range(n + 1):
        enclose(equations, errors, centre, radius, column, work)
    if not invert(work):
        return False
    for i in range(n):
        newton[i] = image[i] = reach(times_inverse(i, n, work))
    for _ in range(6):
        for j in range(n):
            radius[j] = 2 * image[j] + 1e-100
        for column in range(n):
            enclose(equations, errors, centre, radius, column, work)
        inside = True
        for i in range(n):
            image[i] = newton[i]
            for j in range(n):
                entry = add(times_inverse(i, j, work), (complex(-1.0 if i == j else 0.0), 0.0))
                image[i] = up(image[i] + reach(entry) * radius[j])
            inside = inside and image[i] < radius[i]
        if inside:
            return True
    return False


@kernel
def polish_and_prove(
    equations: Equations, errors: Vector, centre: ComplexArray, radius: Vector, work: Enclosures
) -> bool:
    """Run the test, and again from Newton's next point while that would shrink the box a lot.

    A path is followed to an absolute error in its small coordinates, so it may end with no correct
    digit of a tiny one.
    """
    n, proved = len(centre), krawczyk(equations, errors, centre, radius, work)
    for _ in range(8):
        if not proved:
            break
        is_loose = False
        for j in range(n):
            step = abs(times_inverse(j, n, work)[0])
            is_loose = is_loose or (step > 0.4 * radius[j] and radius[j] > 1e-13 * abs(centre[j]))
        if not is_loose:
            break
        for j in range(n):
            centre[j] -= times_inverse(j, n, work)[0]
        proved = krawczyk(equations, errors, centre, radius, work)
    return proved
