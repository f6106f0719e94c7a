"""Following a whole path, and deciding where it ends."""

import math

import numpy as np

from optbook.core.types import Vector
from optbook.polynomial.homotopy.equations import ComplexArray
from optbook.polynomial.homotopy.start import Homotopy
from optbook.polynomial.homotopy.tracking import (
    Scratch,
    advance,
    estimate_noise,
    largest,
    newton_step,
    size,
    taylor_series,
)
from optbook.polynomial.kernels import kernel

#: How a path ended: at a point, at infinity, or where the tracker could not tell.
ARRIVED, DIVERGED, STALLED = range(3)
#: The most steps on one path, or round one circle of the endgame.
MAX_STEPS = 2000
#: A path still growing steadily at this size, in the scaled variables, is taken to diverge.
HORIZON = 1e30
#: The largest winding number that Cauchy's endgame looks for, and its samples in each turn.
MAX_WINDING, SAMPLES = 32, 8
#: Every path stops at this value of s, so that two that have merged can be noticed.
CHECKPOINT = -3.0
#: Below this value of s, t is about to underflow.
LAST_S = -600.0

# The circles of Cauchy's endgame, as fractions of the value of s at which the path stalled.
# A large circle may enclose other branch points, and a small one is slow and inaccurate.
_DEPTHS = np.array([0.6, 0.5, 0.7, 0.8, 0.9, 0.4, 0.3, 0.2])
# The changes of s that lead from a promising circle to those that may confirm it.
_NEIGHBOURS = np.array([-1.0, 1.0])
_MOST_CIRCLES = 12


@kernel
def settle(homotopy: Homotopy, x: ComplexArray, s: float, work: Scratch) -> bool:
    """Put a point that is near a path onto it, and expand the path there, if that can be done."""
    for _ in range(12):
        length, residual = newton_step(homotopy, x, complex(math.exp(s)), work)
        if length == math.inf:
            return False
        if length < 1e-10 or residual < 1e-15:
            break
    taylor_series(homotopy, work)
    return True


@kernel
def motion(x: ComplexArray, series: ComplexArray) -> tuple[float, float]:
    """Return the size of dx/ds, and that of d2x/ds2 - dx/ds, which is zero if x is linear in t."""
    speed = bend = 0.0
    for j in range(len(x)):
        weight, rate = min(1.0, size(x[j])), series[1, j]
        speed = max(speed, weight * size(rate))
        bend = max(bend, weight * size(rate * rate + 2 * series[2, j] - rate))
    return speed, bend


@kernel
def is_diverging(x: ComplexArray, series: ComplexArray) -> bool:
    """Whether some coordinate has settled into growing as a negative power of t."""
    for j in range(len(x)):
        power, drift = series[1, j], 2 * size(series[2, j])
        steady = drift < 0.2 * power.real**2 and abs(power.imag) < 0.2 * abs(power.real)
        if steady and power.real < -0.01 and size(x[j]) > 1.0:
            return True
    return False


@kernel
def is_drowned(x: ComplexArray, speed: float, work: Scratch) -> bool:
    """Whether rounding errors rival the motion of one of the fastest coordinates.

    Beyond that point they split a singular root, and the path would end at one of the pieces.
    """
    estimate_noise(work)
    for j in range(len(x)):
        rate = size(work.series[1, j])
        if min(1.0, size(x[j])) * rate > speed / 2 and size(work.noise[j]) > 0.01 * rate:
            return True
    return False


@kernel
def land(homotopy: Homotopy, x: ComplexArray, work: Scratch) -> bool:
    """Jump to t = 0 by Newton's method. Unless that converges fast, leave x alone and say so."""
    end, step = work.trial, work.series[0]
    for j in range(len(x)):
        end[j] = x[j]
    first = last = math.inf
    for iteration in range(8):
        if newton_step(homotopy, end, 0j, work)[0] == math.inf:
            return False
        length = 0.0
        for j in range(len(x)):  # Absolute in small coordinates, since the root's may be zero.
            before = size(end[j]) / max(size(1.0 - step[j]), 1e-17)
            length = max(length, size(step[j]) * min(1.0, before))
        if iteration == 0:
            first = length
        if not length < last / 8:
            last = max(last, length)
            break
        last = length
        if length < 1e-15:
            break
    if estimate_noise(work) == math.inf:
        return False
    for j in range(len(x)):
        last = max(last, size(work.noise[j]) * min(1.0, size(end[j])))
    converged = last < max(1e-5 * min(first, 100.0), 1e-14)
    # From far out, Newton's method may fall back to a root that belongs to another path.
    if not converged or largest(x) > 2 * largest(end) + 1.0:
        return False
    for j in range(len(x)):
        x[j] = end[j]
    return True


@kernel
def follow(
    homotopy: Homotopy, x: ComplexArray, tolerance: float, trail: ComplexArray, work: Scratch
) -> tuple[int, int, int]:
    """Carry x from its start to the end of its path.

    Each point passed becomes a row of ``trail``, with its s in the last column. Return how the
    path ended, the number of rows, and the row at the checkpoint or the last one before it.
    """
    n, s, stride = len(x), homotopy.first_s, 2.0
    settled = settle(homotopy, x, s, work)
    next_landing, straight, rows, checkpoint = 0.05, False, 0, 0
    while True:
        for j in range(n):
            trail[rows, j] = x[j]
        trail[rows, n] = s
        checkpoint = rows if s >= CHECKPOINT else checkpoint
        rows += 1
        if not settled:
            return STALLED, rows, checkpoint
        speed, bend = motion(x, work.series)
        was_straight, straight = straight, bend < 0.2 * speed
        if not (straight and was_straight) and speed < 1e-3 and is_drowned(x, speed, work):
            return STALLED, rows, checkpoint
        if straight and speed < next_landing and s <= CHECKPOINT:
            if land(homotopy, x, work):
                return ARRIVED, rows, checkpoint
            next_landing = speed / 10
        if speed < 1e-24:
            return ARRIVED, rows, checkpoint
        if n > 1 and largest(x) > HORIZON and is_diverging(x, work.series):
            return DIVERGED, rows, checkpoint
        if rows == len(trail) or s <= LAST_S:
            break
        goal = max(s - stride, CHECKPOINT if s > CHECKPOINT else LAST_S)
        covered = advance(homotopy, x, complex(s), complex(goal - s), tolerance, work)
        if covered * stride < 1e-9:
            break
        if covered == 1.0:
            s, stride = goal, max(stride, 2 * (s - goal))
        else:
            s, stride = s + covered * (goal - s), 2 * covered * (s - goal)
    if land(homotopy, x, work):
        return ARRIVED, rows, checkpoint
    return (DIVERGED if is_diverging(x, work.series) else STALLED), rows, checkpoint


@kernel
def circle(
    homotopy: Homotopy, point: ComplexArray, tolerance: float, samples: ComplexArray, work: Scratch
) -> int:
    """Follow a path round t = 0 until it closes, from a row of its trail.

    Write evenly spaced points into ``samples``, and return their number: 0 if it did not close.
    """
    n, arc = len(point) - 1, 2 * math.pi / SAMPLES
    s, steps, widest = point[n], 0, 0.0
    for count in range(len(samples)):
        x = samples[count]
        for j in range(n):
            x[j] = samples[count - 1, j] if count else point[j]
        if count == 0 and not settle(homotopy, x, s.real, work):
            return 0
        left = arc
        while left > 0:
            taken = left * advance(homotopy, x, s, 1j * left, tolerance, work)
            s, left, steps = s + 1j * taken, left - taken, steps + 1
            if taken == 0 or steps > MAX_STEPS + len(samples):
                return 0
        gap = 0.0
        for j in range(n):
            gap = max(gap, size(x[j] - point[j]) / size(point[j]))
        widest = max(widest, gap)
        if (count + 1) % SAMPLES == 0 and gap < min(1e-4, 1e-2 * widest + 1e-9):
            return count + 1
    return 0


def cauchy_endgame(
    homotopy: Homotopy, trail: ComplexArray, tolerance: float, work: Scratch
) -> tuple[int, ComplexArray]:
    """Find the end of a stalled path from circles round t = 0. Return how it ended, and where.

    Near its end a path is a power series in ``t**(1/c)``. So it closes after c turns, and by
    Cauchy's integral formula its mean is its value at zero. The mean is believed when two circles
    agree. A circle round several distinct ends would give their centre, but then the mean of the
    squares would not be the square of the mean.
    """
    last, s = trail[-1, :-1], trail[:, -1].real
    chart = np.argmax(abs(np.append(last, 1.0)))
    samples = np.empty((SAMPLES * max(MAX_WINDING, homotopy.degree), len(last)), complex)
    waiting = _rows_at(s, s[-1] * _DEPTHS)
    tried: set[int] = set()
    circles: list[tuple[float, ComplexArray]] = []
    while waiting and len(tried) < _MOST_CIRCLES:
        row = waiting.pop(0)
        count = 0 if row in tried else circle(homotopy, trail[row], tolerance, samples, work)
        tried.add(row)
        if count == 0:
            continue
        spread, mean = _spread_and_mean(samples[:count], chart)
        if spread < 1e-8:
            for other_spread, other in circles:
                if (error := abs(mean - other).max()) < 1e-7:
                    end = mean if spread <= other_spread else other
                    if abs(end[-1]) < 100 * error + 1e-12:
                        return DIVERGED, last
                    return ARRIVED, end[:-1] / end[-1]
            # The good circles can lie in a narrow band, between other branch points and the noise.
            waiting[:0] = _rows_at(s, s[row] + _NEIGHBOURS)
        circles.append((spread, mean))
    return STALLED, last


def _rows_at(s: Vector, wanted: Vector) -> list[int]:
    """Return the first row of a trail at or beyond each wanted value of s."""
    return np.searchsorted(-s, -wanted).clip(max=len(s) - 1).tolist()


def _spread_and_mean(samples: ComplexArray, chart: np.intp) -> tuple[float, ComplexArray]:
    """Average a circle in homogeneous coordinates, of which the one at ``chart`` is held at 1."""
    points = np.ones((len(samples), samples.shape[1] + 1), complex)
    points[:, :-1] = samples
    points /= points[:, [chart]]
    mean = points.mean(axis=0)
    return abs(((points - mean) ** 2).mean(axis=0)).max(), mean
