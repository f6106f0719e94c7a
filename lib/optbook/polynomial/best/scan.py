"""The deepest point of a line, from a scan of the slope of its sum of squares.

The thesis's methods find every root of that slope, which costs several times the rest of a step.
Here it is evaluated at fixed points, several at once, and only the valleys between those are
refined. So a valley is missed if it shares its gap with a crest.
"""

import math

import numpy as np

from optbook.core.types import Matrix, Vector
from optbook.polynomial.kernels import degree_of, inlined, kernel
from optbook.polynomial.kernels.euclidean import depth_at
from optbook.polynomial.kernels.univariate import bracketed_root, root_bound

SCAN_COUNT = 32
#: Zero, and points either side of it that are 0.25 apart at first, and then 28%, out to about 25.
POINTS = np.sinh((np.arange(SCAN_COUNT) - SCAN_COUNT // 2) / 4)


@kernel
def deepest_valley(lines: Matrix, slope: Vector, scan: Vector) -> float:
    """Return the t of the deepest valley found in the sum of squares of the polynomials ``lines``.

    It is 0 if the sum is constant or not finite. ``lines`` may be rescaled. ``slope`` and ``scan``
    are scratch, with twice as many entries as a line and with ``SCAN_COUNT``.
    """
    degree = differentiate_squares(lines, slope) if make_safe_to_square(lines) else 0
    count = find_valleys(slope[: degree + 1], scan) if degree > 0 else 0
    if count == 1:
        return scan[0]
    best, least = 0.0, math.inf
    for k in range(count):
        depth = depth_at(lines, scan[k])
        if depth < least:
            best, least = scan[k], depth
    return best


@inlined
def make_safe_to_square(lines: Matrix) -> bool:
    """Scale the coefficients if their products could overflow. Return whether they are finite."""
    total = 0.0
    for i in range(len(lines)):
        for k in range(lines.shape[1]):
            total += abs(lines[i, k])
    if total > 1e100:
        for i in range(len(lines)):
            for k in range(lines.shape[1]):
                lines[i, k] *= 1e100 / total
    return total < math.inf


@inlined
def differentiate_squares(lines: Matrix, slope: Vector) -> int:
    """Write half the derivative of the sum of squares into ``slope``, and return its degree."""
    for k in range(len(slope)):
        slope[k] = 0.0
    for k in range(1, lines.shape[1]):
        for j in range(k + 1):
            total = 0.0
            for i in range(len(lines)):
                total += lines[i, j] * lines[i, k]
            slope[j + k - 1] += (j + k if j < k else k) * total
    return degree_of(slope)


@inlined
def find_valleys(slope: Vector, scan: Vector) -> int:
    """Write into ``scan`` the points where the slope is seen to rise through 0, and count them."""
    for point in range(SCAN_COUNT):
        scan[point] = 0.0
    for k in range(len(slope) - 1, -1, -1):
        coefficient = slope[k]
        for point in range(SCAN_COUNT):
            scan[point] = scan[point] * POINTS[point] + coefficient
    count, before = 0, -1.0  # A sum of squares falls from minus infinity, and rises to infinity.
    for point in range(SCAN_COUNT + 1):
        after = scan[point] if point < SCAN_COUNT else 1.0
        if before < 0.0 <= after:  # It overwrites only values that have been read.
            if point == 0:
                scan[count] = bracketed_root(slope, -root_bound(slope), POINTS[0], 1.0)
            elif point == SCAN_COUNT:
                scan[count] = bracketed_root(slope, POINTS[-1], root_bound(slope), 1.0)
            else:
                share = before / (before - after) if before > -math.inf else 0.5
                scan[count] = refine(slope, POINTS[point - 1], POINTS[point], share)
            count += 1
        before = after
    return count


@inlined
def refine(slope: Vector, low: float, high: float, share: float) -> float:
    """Return a root in a narrow bracket by Newton's method, begun that share of the way across."""
    t = low + share * (high - low)
    for _ in range(20):
        value = rate = 0.0
        for k in range(len(slope) - 1, -1, -1):
            rate = rate * t + value
            value = value * t + slope[k]
        if value < 0.0:
            low = t
        else:
            high = t
        last, t = t, t - value / rate
        if not low <= t <= high:
            t = 0.5 * (low + high)
        if abs(t - last) <= 1e-3 * abs(last):  # A simple root then has about six digits.
            break
    return t
